"""Pages that name their run, and blocks that flow down them."""

import io
import threading
from collections import deque
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.units import mm
from reportlab.pdfgen.canvas import Canvas

from pooldesk.errors import PoolDeskError
from pooldesk.experiment.run import Experiment
from pooldesk.files.sheets.options import Paper
from pooldesk.files.sheets.pdf.fonts import Style, abridged, base_font, draw_text, printable, width_of
from pooldesk.version import __version__

BLACK, RULE, SHADE, WHITE = 0.0, 0.55, 0.86, 1.0
GUTTER = 6 * mm
_MARGIN = 13 * mm
_NAME, _SMALL = Style(11, bold=True), Style(8.5)
# reportlab's fonts are shared between documents, and embedding one moves its place in the file.
_SAVING = threading.Lock()


class Block(NamedTuple):
    """Something that is never split. `draw` takes its left and top edges."""

    height: float
    draw: Callable[[float, float], None]


def stacked(blocks: Sequence[Block]) -> Block:
    def draw(x: float, top: float) -> None:
        for block in blocks:
            block.draw(x, top)
            top -= block.height

    return Block(sum(block.height for block in blocks), draw)


def space(height: float) -> Block:
    return Block(height, lambda x, top: None)


NOTHING = space(0)


class Pages:
    """`section` is printed at the top of each new page."""

    def __init__(self, run: Experiment, paper: Paper, footnote: str = "") -> None:
        self._content = io.BytesIO()
        self._size = A4 if paper == Paper.A4 else LETTER
        # The type stubs take this font's name for a number.
        self.canvas = Canvas(self._content, self._size, initialFontName=base_font())  # type: ignore[arg-type]
        self.canvas.setTitle(printable(run.name))
        self.canvas.setAuthor("")
        self.canvas.setSubject(run.plan.fingerprint)
        self.canvas.setCreator(f"PoolDesk {__version__}")
        self.canvas.setViewerPreference("PrintScaling", "None")
        self.run = run
        self.width = self._size[0] - 2 * _MARGIN
        self.section = ""
        self.count = 0
        self._footnote = footnote
        self._name = abridged(run.name, _NAME, self.width - 62 * mm, 2)
        self._top = self._size[1] - _MARGIN - max(2, len(self._name)) * _NAME.leading - 2 * mm
        self._bottom = _MARGIN + 8 * mm
        self._y = self._bottom

    def text(self, x: float, y: float, text: str, style: Style, align: float = 0, grey: float = BLACK) -> None:
        """`align` is 0 to start at x, 0.5 to centre on it, and 1 to end there."""
        if grey != BLACK:
            self.canvas.setFillGray(grey)
        draw_text(self.canvas, x - align * width_of(text, style) if align else x, y, text, style)
        if grey != BLACK:
            self.canvas.setFillGray(BLACK)

    def lines(
        self, x: float, top: float, lines: Iterable[str], style: Style, align: float = 0, grey: float = BLACK
    ) -> None:
        for number, line in enumerate(lines):
            if line:
                self.text(x, top - style.size * 0.98 - number * style.leading, line, style, align, grey)

    def pen(self, thickness: float, grey: float = BLACK) -> None:
        self.canvas.setLineWidth(thickness)
        self.canvas.setStrokeGray(grey)

    def rule(self, x: float, y: float, width: float, thickness: float = 0.4, grey: float = RULE) -> None:
        self.pen(thickness, grey)
        self.canvas.line(x, y, x + width, y)

    def fill(self, x: float, top: float, width: float, height: float, grey: float) -> None:
        self.canvas.setFillGray(grey)
        self.canvas.rect(x, top - height, width, height, stroke=0, fill=1)
        self.canvas.setFillGray(BLACK)

    def tick_box(self, x: float, top: float, side: float, ticked: bool = False) -> None:
        self.pen(0.8)
        self.canvas.rect(x, top - side, side, side)
        if ticked:
            self.text(x + side / 2, top - side * 0.85, "✓", Style(side, bold=True), 0.5)

    def column_width(self, columns: int) -> float:
        return (self.width - GUTTER * (columns - 1)) / columns

    def end_page(self) -> None:
        """Make whatever comes next start a page."""
        self._y = self._bottom

    def keep_free(self, height: float) -> None:
        if self._y - height < self._bottom:
            self.end_page()

    def gap(self, height: float) -> None:
        self._y -= height

    def flow(
        self, blocks: Iterable[Block], columns: int = 1, heading: Block = NOTHING, column_heading: Block = NOTHING
    ) -> None:
        """Fill each column in turn, and repeat the headings on every page."""
        source = iter(blocks)
        waiting: deque[Block] = deque()
        overhead = heading.height + column_heading.height
        while True:
            # Only a page's worth is ever measured ahead, which keeps memory flat.
            ahead = sum(block.height for block in waiting)
            while ahead <= columns * self._size[1] and (block := next(source, None)):
                waiting.append(block)
                ahead += block.height
            if not waiting:
                return
            # A heading needs more than one line under it to be worth starting at the foot of a page.
            least = max(waiting[0].height, min(ahead / columns, 12 * mm) if overhead else 0)
            if self._y - overhead - least < self._bottom:
                self._new_page()
            if self._y - overhead - waiting[0].height < self._bottom:
                raise PoolDeskError("A name is too long to fit on a page. Shorten it.")
            heading.draw(_MARGIN, self._y)
            top = self._y - heading.height
            room = top - column_heading.height - self._bottom
            for column in range(columns):
                if waiting:
                    # On the last page the columns share what is left evenly.
                    share = sum(block.height for block in waiting) / (columns - column)
                    taken = stacked([column_heading, *_take(waiting, room, share)])
                    taken.draw(_MARGIN + column * (self.column_width(columns) + GUTTER), top)
                    self._y = min(self._y, top - taken.height)
            if waiting:
                self.end_page()

    def _new_page(self) -> None:
        if self.count:
            self.canvas.showPage()
        self.count += 1
        right, top = _MARGIN + self.width, self._size[1] - _MARGIN
        self.lines(_MARGIN, top, self._name, _NAME)
        if len(self._name) == 1:
            self.lines(_MARGIN, top - _NAME.leading, [self.section], _SMALL)
        self.lines(right, top - 2, [f"Design {self.run.plan.fingerprint}", f"Run {self.run.run_id}"], _SMALL, 1)
        self.rule(_MARGIN, self._top + 2 * mm, self.width, 0.9, BLACK)
        self.text(_MARGIN, _MARGIN, "Initials __________   Date ______________", _SMALL)
        self.text(_MARGIN + 68 * mm, _MARGIN, self._footnote, Style(8))
        self.canvas.doForm(f"page{self.count}")
        self._y = self._top

    def finish(self) -> bytes:
        self.canvas.showPage()
        # The number of pages is known only now, so each page refers ahead to its own number.
        for number in range(1, self.count + 1):
            self.canvas.beginForm(f"page{number}")
            self.text(_MARGIN + self.width, _MARGIN, f"Page {number} of {self.count}", _SMALL, 1)
            self.canvas.endForm()
        with _SAVING:
            self.canvas.save()
        return self._content.getvalue()


def _take(waiting: deque[Block], room: float, share: float) -> list[Block]:
    taken: list[Block] = []
    used = 0.0
    while waiting and used < share - 0.01 and used + waiting[0].height <= room + 0.01:
        used += waiting[0].height
        taken.append(waiting.popleft())
    return taken
