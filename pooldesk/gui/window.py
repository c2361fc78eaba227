"""The main window: the start page, or four steps down the side."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QIcon
from PySide6.QtWidgets import QListWidget, QMainWindow, QProgressBar, QStackedWidget, QWidget

from pooldesk.files.project.storage import SUFFIX
from pooldesk.files.readers import Export, read_export
from pooldesk.gui.document import Document
from pooldesk.gui.filing import Filing
from pooldesk.gui.menus import Menus
from pooldesk.gui.start_page import StartPage
from pooldesk.gui.steps.design import DesignStep
from pooldesk.gui.steps.pipette import PipetteStep
from pooldesk.gui.steps.plates import PlatesStep
from pooldesk.gui.steps.results import ResultsStep
from pooldesk.gui.tasks import Tasks
from pooldesk.gui.widgets.basics import button, column, combo, holder, label, named, row
from pooldesk.gui.widgets.messages import Messages
from pooldesk.lab.readings import Flag
from pooldesk.paths import resource

STEP_NAMES = ("Design", "Plates", "Pipette", "Results")


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.setWindowIcon(QIcon(str(resource("icon.svg"))))
        self.setAcceptDrops(True)
        self.document, self.tasks, self.messages = Document(self), Tasks(self), Messages()
        self.filing = Filing(self, self.document, self.tasks, self.messages)
        self.start_page = StartPage(self.filing)
        self.design, self.plates = DesignStep(self.document, self.tasks), PlatesStep(self.document, self.tasks)
        self.pipette, self.results = PipetteStep(self.document, self.tasks), ResultsStep(self.document, self.tasks)
        self.steps = QStackedWidget()
        for step in (self.design, self.plates, self.pipette, self.results):
            self.steps.addWidget(step)
        self.pages = QStackedWidget()
        self.pages.addWidget(self.start_page)
        self.pages.addWidget(holder(row(self._build_side(), (self.steps, 1))))
        self.setCentralWidget(holder(column(self.messages, (self.pages, 1), margin=10)))
        self._build_status_bar()
        self.menus = Menus(
            self, self.document, self.filing, self.design, self.pipette, self.results, self.go_to, STEP_NAMES
        )
        self.document.changed.connect(self._refresh)
        self.document.saved.connect(self._refresh)
        self.filing.opened.connect(self._show_opened)
        self.results.followed.connect(self._show_follow_up)
        self._refresh()
        room = self.screen().availableGeometry()
        self.resize(min(1340, room.width()), min(800, room.height() - 30))

    def _build_side(self) -> QWidget:
        self.step_list = named(QListWidget(), "Steps")
        self.step_list.setObjectName("steps")
        self.step_list.addItems([f"{number}   {name}" for number, name in enumerate(STEP_NAMES, 1)])
        self.step_list.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.step_list.currentRowChanged.connect(self._show_step)
        self.rounds = combo("Round")
        self.rounds.setMinimumContentsLength(6)
        self.rounds.activated.connect(self.document.show_round)
        self.next_button = button("Next step →", lambda: self.go_to(self.steps.currentIndex() + 1))
        side = holder(column(self.rounds, (self.step_list, 1), self.next_button))
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("4   Results") * 2 + 10)
        return side

    def _build_status_bar(self) -> None:
        self.status = label(role="muted", wrap=False)
        self.activity = label(wrap=False)
        self._bar = named(QProgressBar(textVisible=False), "Progress")
        self._bar.setMaximumSize(160, 12)
        self.stop_button = button("Stop", self.tasks.stop)
        self.stop_button.setStyleSheet("padding: 0 12px;")
        self._busy = holder(row(self.activity, self._bar, self.stop_button))
        self._busy.hide()
        self.statusBar().addWidget(self.status, 1)
        self.statusBar().addPermanentWidget(self._busy)
        self.tasks.progressed.connect(self._show_progress)

    def _show_progress(self, share: float, text: str) -> None:
        self._busy.setVisible(bool(text))
        self.activity.setText(text[:100])
        self._bar.setRange(0, 100 if share >= 0 else 0)
        self._bar.setValue(round(100 * share))

    def go_to(self, step: int) -> None:
        if self.document.run or step == 0:
            self.pages.setCurrentIndex(1)
            self.step_list.setCurrentRow(step)

    def _show_step(self, step: int) -> None:
        self.steps.setCurrentIndex(step)
        self._refresh()

    def _show_opened(self) -> None:
        run = self.document.run
        self.go_to(3 if run and run.results else 2 if run and (run.has_begun or run.plan.round > 1) else 0)
        if not run:
            self.design.form.samples.setFocus()
            self.design.form.samples.selectAll()

    def _show_follow_up(self, text: str) -> None:
        self.go_to(2)
        self.pipette.messages.post("round", text, "info")

    def _refresh(self) -> None:
        document, run = self.document, self.document.run
        name = document.file.path.name if document.file else document.whole.name if document.whole else ""
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – PoolDesk" if name else "PoolDesk[*]")
        self.setWindowModified(document.is_modified)
        usable = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
        for step in range(1, len(STEP_NAMES)):
            self.step_list.item(step).setFlags(usable if run else Qt.ItemFlag.NoItemFlags)
        self.next_button.setEnabled(bool(run) and self.steps.currentIndex() < len(STEP_NAMES) - 1)
        rounds = len(document.whole.rounds) if document.whole else 0
        if rounds != self.rounds.count():
            self.rounds.clear()
            self.rounds.addItems([f"Round {number + 1}" for number in range(rounds)])
        self.rounds.setCurrentIndex(document.round_index)
        self.rounds.setVisible(rounds > 1)
        saved = "Saved" if document.file and not document.is_modified else "Not saved"
        self.status.setText(f"Design {run.plan.fingerprint}    {saved}" if run else "")

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if any(url.isLocalFile() for url in event.mimeData().urls()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        paths = [Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile()]
        if len(paths) == 1:
            self.take_file(paths[0])
        else:
            self.messages.post("drop", "Drop one file at a time, so that each goes to the right plate.", "warning")

    def take_file(self, path: Path) -> None:
        """A run is opened. Any other file is results, or while the run is being designed, perhaps names."""
        if path.suffix.lower() == SUFFIX:
            self.filing.open(path)
        else:
            failed = self.messages.on_error("drop")
            self.tasks.start(
                "drop",
                lambda _: read_export(path),
                lambda export: self._route(path, export),
                failed,
                f"Reading {path.name}",
            )

    def _route(self, path: Path, export: Export) -> None:
        run = self.document.run
        # Whole numbers beside wells may well be sample numbers.
        values = (value for reading in export.readings for value in reading.values.values())
        measured = bool(export.named_values) or any(isinstance(value, Flag) or value % 1 for value in values)
        if run and (measured or run.has_begun or self.steps.currentWidget() is not self.design):
            self.go_to(3)
            self.results.take(export)
        elif measured:
            self.messages.post(
                "drop", f"{path.name} holds results. Open the run that they belong to, then drop it again.", "warning"
            )
        else:
            self.go_to(0)
            self.design.load_samples(path)

    def closeEvent(self, event: QCloseEvent) -> None:
        if not self.filing.release():
            event.ignore()
            return
        self.hide()
        self.tasks.join()
        self.document.load(None)
