"""Previews the sheets' PDF, and prints that same PDF at its true size."""

from collections.abc import Callable

from PySide6.QtCore import QBuffer, QByteArray, QObject, QRectF, QSize
from PySide6.QtGui import QPageLayout, QPageSize, QPainter
from PySide6.QtPdf import QPdfDocument
from PySide6.QtPdfWidgets import QPdfView
from PySide6.QtPrintSupport import QPrintDialog, QPrinter
from PySide6.QtWidgets import QWidget

from pooldesk.codes.design import Progress
from pooldesk.errors import Cancelled, PoolDeskError
from pooldesk.gui.dialogs.dialog import Dialog
from pooldesk.gui.tasks import Tasks
from pooldesk.gui.widgets.basics import label, named
from pooldesk.phrases import counted

_DOTS_PER_INCH = 300
_POINTS_PER_INCH = 72


def _load(pdf: bytes, parent: QObject) -> QPdfDocument:
    document = QPdfDocument(parent)
    buffer = QBuffer(document)
    buffer.setData(QByteArray(pdf))
    buffer.open(QBuffer.OpenModeFlag.ReadOnly)
    document.load(buffer)
    return document


def print_pdf(pdf: bytes, printer: QPrinter, progress: Progress) -> None:
    owner = QObject()
    document, painter = _load(pdf, owner), QPainter()
    pages = range(max(printer.fromPage(), 1) - 1, min(printer.toPage() or document.pageCount(), document.pageCount()))
    # Scaling to fit the margins would spoil the templates that go under a plate.
    printer.setFullPage(True)
    try:
        for page in pages:
            progress(pages.index(page) / len(pages), f"Printing page {page + 1}")
            inches = document.pagePointSize(page) / _POINTS_PER_INCH
            wide = inches.width() > inches.height()
            printer.setPageOrientation(QPageLayout.Orientation.Landscape if wide else QPageLayout.Orientation.Portrait)
            if not (printer.newPage() if painter.isActive() else painter.begin(printer)):
                raise PoolDeskError("The printer did not accept the sheets. Save them as a PDF, and print that.")
            dots = QSize(round(inches.width() * _DOTS_PER_INCH), round(inches.height() * _DOTS_PER_INCH))
            size = inches * printer.resolution()
            painter.drawImage(QRectF(0, 0, size.width(), size.height()), document.render(page, dots))
    except Cancelled:
        printer.abort()
        raise
    finally:
        if painter.isActive():
            painter.end()
        document.close()


class PrintPreview(Dialog):
    def __init__(self, parent: QWidget, pdf: bytes, tasks: Tasks, printed: Callable[[], None]) -> None:
        super().__init__(parent, "Print preview")
        self._pdf, self._tasks, self._printed = pdf, tasks, printed
        self.pages = _load(pdf, self)
        view = named(QPdfView(self), "The sheets")
        view.setDocument(self.pages)
        view.setPageMode(QPdfView.PageMode.MultiPage)
        view.setZoomMode(QPdfView.ZoomMode.FitToWidth)
        self.lay_out("Print…", label(counted(self.pages.pageCount(), "page")), (view, 1))
        self.resize(820, min(900, self.screen().availableGeometry().height() - 60))

    def accept(self) -> None:
        printer = QPrinter(QPrinter.PrinterMode.HighResolution)
        printer.setPageSize(
            QPageSize(
                self.pages.pagePointSize(0), QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.FuzzyOrientationMatch
            )
        )
        dialog = QPrintDialog(printer, self)
        dialog.setMinMax(1, self.pages.pageCount())
        if dialog.exec():
            self._printed()
            self.ok_button.setEnabled(False)
            self.messages.post("refused", "Printing…", "info")
            self._tasks.start(
                "print",
                lambda progress: print_pdf(self._pdf, printer, progress),
                self._finished,
                self._failed,
                "Printing",
            )

    def reject(self) -> None:
        self._tasks.abandon("print")
        super().reject()

    def _finished(self, _: None) -> None:
        super().accept()

    def _failed(self, error: PoolDeskError) -> None:
        self.ok_button.setEnabled(True)
        self.messages.post("refused", str(error))
