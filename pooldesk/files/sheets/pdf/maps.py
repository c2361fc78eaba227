"""Plate maps with a name in each well."""

from collections.abc import Sequence
from typing import NamedTuple

from reportlab.lib.units import mm

from pooldesk.files.sheets.content import Entry, Mark, PlateMap, Row, Table
from pooldesk.files.sheets.pdf.fonts import Style, width_of, words_of, wrap
from pooldesk.files.sheets.pdf.pages import BLACK, RULE, WHITE, Block, Pages
from pooldesk.files.sheets.pdf.prose import FILLS, STRONG, draw_table, heading
from pooldesk.lab.wells import Well, row_letters

# A wider plate is drawn in parts, since names in narrower wells could not be read.
_MOST_COLUMNS = 12
_EDGE = 5.5 * mm
_SIZES = (10, 9, 8, 7, 6)
_LISTED = "see list"


class Fitted(NamedTuple):
    lines: list[str]
    style: Style


def fit(texts: Sequence[str], width: float, height: float, sizes: Sequence[float], bold: bool = False) -> Fitted | None:
    """The largest size at which the texts fit a box. Only at the smallest may a word be broken."""
    for size in sizes:
        style = Style(size, bold)
        if size == sizes[-1] or all(width_of(w.rstrip(), style) <= width for text in texts for w in words_of(text)):
            lines = [line for text in texts if text for line in wrap(text, style, width)]
            if len(lines) * style.leading <= height and all(width_of(line, style) <= width for line in lines):
                return Fitted(lines, style)
    return None


def draw_fitted(pages: Pages, x: float, y: float, fitted: Fitted, grey: float = BLACK) -> None:
    """Centre the text on a point."""
    pages.lines(x, y + len(fitted.lines) * fitted.style.leading / 2, fitted.lines, fitted.style, 0.5, grey)


def draw_map(pages: Pages, plate_map: PlateMap) -> None:
    plate, entries = plate_map.plate, plate_map.entries
    width = min((pages.width - _EDGE) / min(plate.columns, _MOST_COLUMNS), 40 * mm)
    roomy = any(entry.detail or len(entry.name) > 12 for entry in entries.values())
    height = (11.5 if roomy else 9) * mm if plate.rows <= 8 else min(9.5 * mm if roomy else 6.2 * mm, 500 / plate.rows)

    # Alike wells get alike type: the size that suits the longest name is tried first.
    def fit_entry(entry: Entry, sizes: Sequence[float]) -> Fitted | None:
        return fit([entry.name, entry.detail], width - 3, height + 0.5, sizes)

    typical = sorted(entries.values(), key=lambda entry: len(entry.name))[len(entries) * 3 // 4]
    largest = fitted.style.size if (fitted := fit_entry(typical, _SIZES)) else 8
    sizes = [size for size in _SIZES if size <= largest]
    texts = {well: fit_entry(entry, sizes) for well, entry in entries.items()}
    listed = [well for well, text in texts.items() if text is None]
    for well in listed:
        texts[well] = fit_entry(entries[well]._replace(name=_LISTED), sizes) or Fitted([_LISTED], Style(6))

    for first in range(0, plate.columns, _MOST_COLUMNS):
        columns = range(first, min(first + _MOST_COLUMNS, plate.columns))
        if any(well.column in columns for well in entries):
            part = f" · columns {first + 1} to {columns.stop}" if plate.columns > _MOST_COLUMNS else ""
            grid = _grid(pages, plate_map, texts, columns, width, height)
            pages.flow([grid], heading=heading(pages, plate_map.title + part))
    if listed:
        rows = (Row((str(well), entries[well].name), entries[well].mark) for well in listed)
        draw_table(pages, Table(f"{plate_map.name} · names too long for the map", (("Well", 6), ("Name", 44)), rows))


def _grid(
    pages: Pages, plate_map: PlateMap, texts: dict[Well, Fitted | None], columns: range, width: float, height: float
) -> Block:
    rows = plate_map.plate.rows

    def draw(x: float, top: float) -> None:
        xs = [x + _EDGE + number * width for number in range(len(columns) + 1)]
        ys = [top - _EDGE - number * height for number in range(rows + 1)]
        for column, left in zip(columns, xs, strict=False):
            pages.text(left + width / 2, ys[0] + 1.4 * mm, str(column + 1), STRONG, 0.5)
        for row in range(rows):
            pages.text(x + _EDGE / 2 - 1, ys[row] - height / 2 - 3.5, row_letters(row), STRONG, 0.5)
        for well, text in texts.items():
            if text and well.column in columns:
                left, mark = xs[well.column - columns.start], plate_map.entries[well].mark
                if mark is not Mark.PLAIN:
                    pages.fill(left, ys[well.row], width, height, FILLS[mark])
                ink = WHITE if mark is Mark.SOLID else BLACK
                draw_fitted(pages, left + width / 2, ys[well.row] - height / 2, text, ink)
        pages.pen(0.4, RULE)
        pages.canvas.grid(xs, ys)
        pages.pen(1)
        pages.canvas.rect(xs[0], ys[-1], xs[-1] - xs[0], ys[0] - ys[-1])

    return Block(_EDGE + rows * height + 1 * mm, draw)
