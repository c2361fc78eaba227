"""Reads a list of samples, finding its columns from the header or, with none, from what they hold."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, cell_text, filled, plain_words
from pooldesk.files.readers.block import filled_rows, well_in, whole_number_in
from pooldesk.files.readers.tables import split_well
from pooldesk.files.readers.vocabulary import COLUMN_HEADING, ROW_HEADING, WELL_HEADINGS
from pooldesk.files.sample_list.entry import Entry
from pooldesk.files.sample_list.first_line import require_name_first, require_only_titles
from pooldesk.lab.wells import Well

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
    headers = [
        header for row in filled_rows(sheet, 0, reach=_HEADER_REACH) if (header := _header_at(sheet, row))
    ]
    return max(headers, key=lambda header: _strength(sheet, header), default=None)


def list_entries(sheet: Sheet) -> list[Entry]:
    rows = list(filled_rows(sheet, 0))
    header = find_header(sheet)
    if header is None:
        header = _guessed_header(sheet, rows)
    elif header.name is not None and not header.well:
        require_only_titles(sheet, rows, header.row, header.name)
    body = [row for row in rows if row > header.row]
    name = _name_column(sheet, header, body) if header.name is None else header.name
    entries = []
    plate = None
    for row in body:
        if header.row >= 0 and sheet.rows[row] == sheet.rows[header.row] and len(sheet.rows[row]) > 1:
            continue
        _require_no_extra_cell(sheet, header, row)
        # A plate's name may be written once, in a merged cell.
        plate = None if header.plate is None else sheet.text(row, header.plate) or plate
        if sheet.cell(row, name) != "":
            entries.append(Entry(sheet, row, name, plate, _well(sheet, row, header.well)))
    if any(entry.well is not None for entry in entries):
        for entry in entries:
            if entry.well is None:
                raise PoolDeskError(
                    f"{sheet.quote(entry.row, name)} has no well, although other samples have."
                )
    return entries


def well_columns(sheet: Sheet, rows: Sequence[int]) -> list[int]:
    """The columns in which most of the rows name a well."""
    sample = rows[:200]
    return [
        column
        for column in range(min(sheet.width, 50))
        if 2 * sum(_is_usual_well(sheet, row, column) for row in sample) >= max(len(sample), 1)
    ]


def is_numbering(sheet: Sheet, rows: Sequence[int], column: int) -> bool:
    """Whether a column merely counts the rows."""
    numbers = [whole_number_in(sheet.cell(row, column)) for row in rows]
    return len(rows) > 1 and any(numbers == list(range(first, first + len(rows))) for first in (0, 1, 2))


def _is_usual_well(sheet: Sheet, row: int, column: int) -> bool:
    well = well_in(sheet.cell(row, column))
    return well is not None and well.row < _ROWS_OF_384


def _header_at(sheet: Sheet, row: int) -> Header | None:
    words = [plain_words(cell_text(cell)) for cell in sheet.rows[row][:200]]

    def first(*patterns: re.Pattern[str]) -> int | None:
        return next(
            (at for pattern in patterns for at, word in enumerate(words) if pattern.fullmatch(word)), None
        )

    name, rows, columns = first(*_NAME_HEADINGS), first(ROW_HEADING), first(COLUMN_HEADING)
    places = [word.removeprefix("source ").removeprefix("sample ") for word in words]
    below = list(filled_rows(sheet, row + 1, reach=_HEADER_REACH))
    named = [(at, heading) for heading in WELL_HEADINGS for at, word in enumerate(places) if word == heading]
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


def _guessed_header(sheet: Sheet, rows: list[int]) -> Header:
    """Stands in for a header, just above the first sample."""
    used = sorted({column for row in rows for column in filled(sheet.rows[row])})
    wide = [row for row in rows if len(filled(sheet.rows[row])) > 1]
    wells = well_columns(sheet, wide)
    if len(wells) > 1:
        # Names such as P1, P2 and P3 look like wells, but keep to one row.
        spread = [at for at in wells if len({sheet.text(row, at)[:1] for row in wide[:200]}) > 1]
        wells = spread if len(spread) == 1 else wells
    if len(wells) == 1:
        return _header_beside_wells(sheet, rows, wells[0])
    if len(used) == 2 and is_numbering(sheet, rows, used[0]):
        return Header(-1, used[1])
    if len(used) > 1:
        raise _unclear_columns(sheet, wide[0] if wide else rows[0])
    require_name_first(sheet, rows, used[0])
    return Header(-1, used[0])


def _header_beside_wells(sheet: Sheet, rows: list[int], well: int) -> Header:
    start = next(row for row in rows if well_in(sheet.cell(row, well)))
    body = [row for row in rows if row >= start]
    for row in rows[: rows.index(start)]:
        if len(filled(sheet.rows[row])) > 1 and re.search(r"\d", sheet.text(row, well)):
            _well(sheet, row, (well,))
    others = sorted({column for row in body for column in filled(sheet.rows[row])} - {well})
    plates = [at for at in others if 2 * len({sheet.text(row, at) for row in body} - {""}) <= len(body)]
    plates = [at for at in plates if sheet.cell(start, at) != ""] if len(others) == 2 else []
    return Header(start - 1, None, plates[0] if len(plates) == 1 else None, (well,))


def _name_column(sheet: Sheet, header: Header, body: list[int]) -> int:
    used = {column for row in body for column in filled(sheet.rows[row])}
    others = sorted(used - {header.plate, *header.well})
    if len(others) > 1:
        others = [column for column in others if not is_numbering(sheet, body, column)]
    if len(others) != 1:
        raise _unclear_columns(sheet, body[0] if body else header.row)
    return others[0]


def _unclear_columns(sheet: Sheet, row: int) -> PoolDeskError:
    return PoolDeskError(
        f"it is not clear which column holds the names, from {sheet.place(row, filled(sheet.rows[row])[0])} "
        'on. Put the heading "Sample" above the names, and "Plate" and "Well" above any such columns.'
    )


def _require_no_extra_cell(sheet: Sheet, header: Header, row: int) -> None:
    if sheet.separator == "," and header.name is not None and header.row >= 0:
        width = len(sheet.rows[header.row])
        if sheet.cell(row, width) != "":
            raise PoolDeskError(
                f"{sheet.quote(row, width)} has no heading. Put quotation marks around a name with a comma."
            )


def _well(sheet: Sheet, row: int, columns: tuple[int, ...]) -> Well | None:
    cells = [sheet.cell(row, column) for column in columns]
    if all(cell == "" for cell in cells):
        return None
    well = well_in(cells[0]) if len(cells) == 1 else split_well(*cells)
    if well is None:
        raise PoolDeskError(f"{sheet.quote(row, columns[0])} is not a well, such as B7.")
    return well
