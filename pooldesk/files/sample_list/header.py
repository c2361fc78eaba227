"""Finds the header of a sample list, and the columns that it names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pooldesk.files.cells import Sheet, cell_text, filled, plain_words
from pooldesk.files.readers.block import filled_rows, well_in
from pooldesk.files.readers.vocabulary import COLUMN_HEADING, ROW_HEADING, WELL_HEADINGS

# Best first, for a list that has several of them.
_NAME_HEADINGS = [
    re.compile(pattern)
    for pattern in (
        r"samples? ?names?",
        r"samples? ?(ids?|identifier|code|label|barcode)",
        r"samples?|probe|probenname|échantillon|muestra",
        r"names?|nom|nombre",
        r"(specimen|patient|subject|donor|participant|accession|animal|clone|strain)s?"
        r" ?(ids?|name|no|number|#)?",
        r"(tube|lab) ?(id|name|barcode|label)|barcodes?|ids?|identifier|label",
        r"(sample|tube) ?(no|nr|number|#)",
    )
]
_PLATE_HEADING = re.compile(r"(source |sample )?(plate|rack|box) ?(name|id|no|nr|number|barcode|#)?")
_PLACE_WORD = re.compile(r"\b(well|pos|position|location|coordinates?)\b")
_HEADER_REACH = 60
# Beyond row P, a name such as S1 is far likelier than a well.
_ROWS_OF_384 = 16


@dataclass(frozen=True)
class Header:
    row: int
    name: int | None
    plate: int | None = None
    # One column of wells, or a column of rows and one of columns.
    well: tuple[int, ...] = ()


def find_header(sheet: Sheet) -> Header | None:
    """The first row with a known heading, unless a fuller header follows it, as under "Name: Ada"."""
    headers = [header for row in filled_rows(sheet, 0, reach=_HEADER_REACH) if (header := _header_at(sheet, row))]
    best = max(headers, key=lambda header: _strength(sheet, header), default=None)
    if best is None or len(filled(sheet.rows[best.row])) > 1:
        return best
    # A lone word such as "Samples" may be a title, above the real header or above names and wells.
    below = list(filled_rows(sheet, best.row + 1, reach=_HEADER_REACH))
    wide = [row for row in below if len(filled(sheet.rows[row])) > 1]
    if 2 * len(wide) > len(below) and well_columns(sheet, wide):
        return None
    return next((header for header in headers if [header.row] == below[:1]), best)


def well_columns(sheet: Sheet, rows: Sequence[int]) -> list[int]:
    """The columns in which most of the rows name a well."""
    sample = rows[:200]
    return [
        column
        for column in range(min(sheet.width, 50))
        if 2 * sum(_is_usual_well(sheet, row, column) for row in sample) >= max(len(sample), 1)
    ]


def _is_usual_well(sheet: Sheet, row: int, column: int) -> bool:
    well = well_in(sheet.cell(row, column))
    return well is not None and well.row < _ROWS_OF_384


def _header_at(sheet: Sheet, row: int) -> Header | None:
    words = [plain_words(cell_text(cell)) for cell in sheet.rows[row][:200]]

    def first(*patterns: re.Pattern[str]) -> int | None:
        return next((at for pattern in patterns for at, word in enumerate(words) if pattern.fullmatch(word)), None)

    name, rows, columns = first(*_NAME_HEADINGS), first(ROW_HEADING), first(COLUMN_HEADING)
    places = [word.removeprefix("source ").removeprefix("sample ") for word in words]
    below = list(filled_rows(sheet, row + 1, reach=_HEADER_REACH))
    named = [(at, heading) for heading in WELL_HEADINGS for at, word in enumerate(places) if word == heading]
    named += [(at, "") for at, word in enumerate(words) if _PLACE_WORD.search(word)]
    # "Location" may as well be a freezer or a town.
    well = tuple(at for at, _ in named if any(well_in(sheet.cell(line, at)) for line in below))[:1]
    if not well and rows is not None and columns is not None:
        well = (rows, columns)
    well = well or tuple(at for at, heading in named if heading.startswith("well"))[:1]
    if name is None and not (well and len(filled(sheet.rows[row])) > 1):
        return None
    if any(well_in(cell) for cell in sheet.rows[row]):
        return None
    return Header(row, name, first(_PLATE_HEADING), well)


def _strength(sheet: Sheet, header: Header) -> tuple[int, bool]:
    known = (header.name is not None) + (header.plate is not None) + bool(header.well)
    is_setting = sheet.text(header.row, header.name or 0).endswith(":")
    return known, not is_setting
