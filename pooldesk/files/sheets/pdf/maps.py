"""Plate maps with a name in each well."""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from reportlab.lib.units import mm

from pooldesk.files.sheets.content import Entry, Mark, PlateMap, Row, Table
from pooldesk.files.sheets.pdf.fonts import Style, width_of, words_of, wrap
from pooldesk.files.sheets.pdf.pages import BLACK, RULE, SHADE, WHITE, Block, Pages
from pooldesk.files.sheets.pdf.prose import STRONG, draw_table, heading
from pooldesk.lab.wells import Well, row_letters

# A wider plate is drawn in parts, since names in narrower wells could not be read.
_MOST_COLUMNS = 12
_EDGE = 5.5 * mm
_TALLEST_ROW, _TALLEST_MAP = 13 * mm, 180 * mm
_SIZES = (9, 8, 7, 6)
_LISTED = "see list"


class _Fitted(NamedTuple):
    lines: list[str]
    style: Style

    @property
    def height(self) -> float:
        return len(self.lines) * self.style.leading


def _fit(entry: Entry, width: float, height: float, sizes: Sequence[float]) -> _Fitted | None:
    """The largest size at which an entry fits a well. Only at the smallest may a word be broken."""
    texts = [text for text in (entry.name, entry.detail) if text]
    for style in map(Style, sizes):
        widest = max(width_of(word.rstrip(), style) for text in texts for word in words_of(text))
        if widest <= width or style.size == sizes[-1]:
            fitted = _Fitted([line for text in texts for line in wrap(text, style, width)], style)
            if fitted.height <= height:
                return fitted
    return None


def draw_map(pages: Pages, plate_map: PlateMap) -> None:
    plate, entries = plate_map.plate, plate_map.entries
    width = min((pages.width - _EDGE) / min(plate.columns, _MOST_COLUMNS), 40 * mm)
    room = (width - 3, min(_TALLEST_ROW, _TALLEST_MAP / plate.rows))
    # Wells look alike where they can: none is set larger than a typical name allows.
    typical = _fit(sorted(entries.values(), key=lambda entry: len(entry.name))[len(entries) * 3 // 4], *room, _SIZES)
    largest = min(typical.style.size if typical else 8, 7 if plate.rows > 8 else _SIZES[0])
    sizes = [size for size in _SIZES if size <= largest]
    fitted = {well: _fit(entry, *room, sizes) for well, entry in entries.items()}
    texts = {
        well: text or _Fitted([_LISTED, *filter(None, [entries[well].detail])], Style(7))
        for well, text in fitted.items()
    }
    for first in range(0, plate.columns, _MOST_COLUMNS):
        columns = range(first, min(first + _MOST_COLUMNS, plate.columns))
        if shown := {well: text for well, text in texts.items() if well.column in columns}:
            part = f" · columns {first + 1} to {columns.stop}" if plate.columns > _MOST_COLUMNS else ""
            pages.flow([_grid(pages, plate_map, shown, columns, width)], heading=heading(pages, plate_map.title + part))
    rows = [Row((str(well), entries[well].name), entries[well].mark) for well, text in fitted.items() if not text]
    draw_table(pages, Table(f"{plate_map.name} · names too long for the map", (("Well", 7), ("Name", 44)), rows))


def _grid(pages: Pages, plate_map: PlateMap, texts: dict[Well, _Fitted], columns: range, width: float) -> Block:
    heights = [(6.2 if plate_map.plate.rows > 8 else 8) * mm] * plate_map.plate.rows
    for well, text in texts.items():
        heights[well.row] = max(heights[well.row], text.height - 0.4)

    def draw(x: float, top: float) -> None:
        xs = [x + _EDGE + number * width for number in range(len(columns) + 1)]
        ys = [top - down for down in accumulate(heights, initial=_EDGE)]
        for column, left in zip(columns, xs, strict=False):
            pages.text(left + width / 2, ys[0] + 1.4 * mm, str(column + 1), STRONG, 0.5)
        for row, height in enumerate(heights):
            pages.text(x + _EDGE / 2 - 1, ys[row] - height / 2 - 3.5, row_letters(row), STRONG, 0.5)
        for well, text in texts.items():
            left, height, mark = xs[well.column - columns.start], heights[well.row], plate_map.entries[well].mark
            if mark is not Mark.PLAIN:
                pages.fill(left, ys[well.row], width, height, BLACK if mark is Mark.SOLID else SHADE)
            ink = WHITE if mark is Mark.SOLID else BLACK
            pages.lines(left + width / 2, ys[well.row] - (height - text.height) / 2, text.lines, text.style, 0.5, ink)
        pages.pen(0.4, RULE)
        pages.canvas.grid(xs, ys)
        pages.pen(1)
        pages.canvas.rect(xs[0], ys[-1], xs[-1] - xs[0], ys[0] - ys[-1])

    return Block(_EDGE + sum(heights) + 1 * mm, draw)
