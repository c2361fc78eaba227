"""A plate drawn as a plate, which can be walked with the arrow keys."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QSizePolicy, QToolTip, QWidget

from pooldesk.gui.theme import colours
from pooldesk.gui.widgets.basics import column, combo, label, row, tooltip
from pooldesk.lab.plates import A1
from pooldesk.lab.wells import Position, Well, row_letters

_MOVES = {Qt.Key.Key_Up: (-1, 0), Qt.Key.Key_Down: (1, 0), Qt.Key.Key_Left: (0, -1), Qt.Key.Key_Right: (0, 1)}


class Look(NamedTuple):
    """Colour is never the only signal: a well that stands out also has a sign, or a heavy ring."""

    fill: QColor | str
    sign: str = ""
    about: str = ""
    ringed: bool = False


class PlateView(QWidget):
    moved = Signal(object)  # the cursor went to a well
    pressed = Signal(object)  # a click, Space or Enter

    def __init__(self, name: str) -> None:
        super().__init__()
        self.looks: Mapping[Well, Look] = {}
        self.cursor_well = A1
        self._rows, self._columns = 8, 12
        self.setAccessibleName(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setMinimumSize(230, 150)

    def show_wells(self, rows: int, columns: int, looks: Mapping[Well, Look]) -> None:
        if (rows, columns) != (self._rows, self._columns):
            self.cursor_well = A1
        self._rows, self._columns, self.looks = rows, columns, looks
        self.update()

    def _geometry(self) -> tuple[float, float, float]:
        """The distance between wells, and the corner of A1."""
        margin = self.fontMetrics().height() + 2
        pitch = min((self.width() - margin - 4) / self._columns, (self.height() - margin - 4) / self._rows)
        return pitch, (self.width() + margin - pitch * self._columns) / 2 - 1, margin

    def centre_of(self, well: Well) -> QPointF:
        pitch, left, top = self._geometry()
        return QPointF(left + (well.column + 0.5) * pitch, top + (well.row + 0.5) * pitch)

    def _well_at(self, point: QPointF) -> Well | None:
        pitch, left, top = self._geometry()
        well = Well(int((point.y() - top) // pitch), int((point.x() - left) // pitch))
        return well if 0 <= well.row < self._rows and 0 <= well.column < self._columns else None

    def paintEvent(self, event: QPaintEvent) -> None:
        scheme, (pitch, left, top) = colours(), self._geometry()
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(scheme.line))
            painter.drawRoundedRect(QRectF(left - 2, top - 2, pitch * self._columns + 4, pitch * self._rows + 4), 6, 6)
            font = self.font()
            font.setPixelSize(max(7, min(self.fontMetrics().ascent(), int(pitch * 0.62))))
            painter.setFont(font)
            painter.setPen(QColor(scheme.muted))
            centred = Qt.AlignmentFlag.AlignCenter
            for index in range(self._columns):
                painter.drawText(QRectF(left + index * pitch, 0, pitch, top - 2), centred, str(index + 1))
            for index in range(self._rows):
                painter.drawText(QRectF(left - top - 1, top + index * pitch, top, pitch), centred, row_letters(index))
            for index in range(self._rows * self._columns):
                self._paint_well(painter, Well(*divmod(index, self._columns)), pitch, left, top)
            if self.hasFocus():
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.setPen(QPen(QColor(scheme.text), 1.2, Qt.PenStyle.DashLine))
                corner = self.centre_of(self.cursor_well) - QPointF(pitch, pitch) / 2
                painter.drawRect(QRectF(corner.x(), corner.y(), pitch, pitch))

    def _paint_well(self, painter: QPainter, well: Well, pitch: float, left: float, top: float) -> None:
        look = self.looks.get(well)
        box = QRectF(left + (well.column + 0.07) * pitch, top + (well.row + 0.07) * pitch, pitch * 0.86, pitch * 0.86)
        palette = self.palette()
        if look and look.ringed:
            painter.setPen(QPen(palette.text().color(), max(2.0, pitch / 12)))
        else:
            painter.setPen(QPen(palette.placeholderText().color(), 0.8 if look else 0.25))
        fill = QColor(look.fill if look else Qt.GlobalColor.transparent)
        painter.setBrush(fill)
        painter.drawEllipse(box)
        share = 0.6 if look and not look.sign[:1].isalnum() else 0.42
        if look and look.sign and (size := int(pitch * min(share, 1.1 / len(look.sign)))) >= 6:
            font = painter.font()
            font.setPixelSize(size)
            painter.setFont(font)
            brightness = 0.3 * fill.red() + 0.59 * fill.green() + 0.11 * fill.blue()
            painter.setPen(QColor("#10161a" if brightness > 135 else "#ffffff"))
            painter.drawText(box, Qt.AlignmentFlag.AlignCenter, look.sign)

    def _describe(self, well: Well) -> str:
        return f"{well}: {self.looks[well].about}" if well in self.looks else f"{well}: empty"

    def _move_to(self, well: Well) -> None:
        self.cursor_well = well
        self.setAccessibleDescription(self._describe(well))
        self.update()
        self.moved.emit(well)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (well := self._well_at(event.position())):
            self._move_to(well)
            self.pressed.emit(well)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = Qt.Key(event.key())
        if key in _MOVES:
            down, across = _MOVES[key]
            well = self.cursor_well
            self._move_to(Well((well.row + down) % self._rows, (well.column + across) % self._columns))
        elif key in (Qt.Key.Key_Space, Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self._move_to(self.cursor_well)
            self.pressed.emit(self.cursor_well)
        else:
            super().keyPressEvent(event)

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            well = self._well_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), tooltip(self._describe(well) if well else ""), self)
            return True
        return super().event(event)


class PlateStack(QWidget):
    """Any number of plates, one on show. `look_at` is asked only about that one's wells."""

    moved = Signal(object)
    pressed = Signal(object)

    def __init__(self, title: str) -> None:
        super().__init__()
        self.view = PlateView(title)
        self.chooser = combo(f"{title}: which plate")
        self._title = label(title, "heading", wrap=False)
        self._plates: Sequence[str] = ()
        self._shape = (8, 12)
        self._look_at: Callable[[Position], Look | None] = lambda position: None
        self.setLayout(column(row(self._title, None, self.chooser), (self.view, 1)))
        self.chooser.activated.connect(self._draw)
        self.view.moved.connect(lambda well: self.moved.emit(Position(self.plate, well)))
        self.view.pressed.connect(lambda well: self.pressed.emit(Position(self.plate, well)))

    @property
    def plate(self) -> str:
        return self.chooser.currentText()

    def show_plates(
        self,
        plates: Sequence[str],
        rows: int,
        columns: int,
        look_at: Callable[[Position], Look | None],
        wanted: Sequence[str] = (),
    ) -> None:
        """If the plate on show is not among `wanted`, turn to the first that is."""
        if plates != self._plates:
            self._plates = plates
            self.chooser.clear()
            self.chooser.addItems(plates)
            self.chooser.setEnabled(len(plates) > 1)
        if wanted and self.plate not in wanted:
            self.chooser.setCurrentIndex(plates.index(wanted[0]))
        self._shape, self._look_at = (rows, columns), look_at
        self._draw()

    def _draw(self) -> None:
        plate, (rows, columns) = self.plate, self._shape
        wells = (Well(*divmod(index, columns)) for index in range(rows * columns))
        looks = {well: look for well in wells if (look := self._look_at(Position(plate, well)))}
        self.view.show_wells(rows, columns, looks)
