"""Reads a list of samples, finding its columns from the header or, with none, from what they hold."""

import re
from collections.abc import Sequence

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, filled
from pooldesk.files.readers.block import filled_rows, well_in, whole_number_in
from pooldesk.files.readers.tables import split_well
from pooldesk.files.sample_list.entry import Entry
from pooldesk.files.sample_list.first_line import require_name_first, require_only_titles
from pooldesk.files.sample_list.header import Header, find_header, well_columns
from pooldesk.lab.wells import Well


def list_entries(sheet: Sheet) -> list[Entry]:
    rows = list(filled_rows(sheet, 0))
    header = find_header(sheet)
    if header is None:
        header = _guessed_header(sheet, rows)
    elif header.name is not None and not header.well:
        require_only_titles(sheet, rows, header.row, header.name)
    body = [row for row in rows if row > header.row]
    name = _name_column(sheet, header, body) if header.name is None else header.name
    _require_no_unclaimed_wells(sheet, header, body)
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
                raise PoolDeskError(f"{sheet.quote(entry.row, name)} has no well, although other samples have.")
    return entries


def is_numbering(sheet: Sheet, rows: Sequence[int], column: int) -> bool:
    """Whether a column merely counts the rows."""
    numbers = [whole_number_in(sheet.cell(row, column)) for row in rows]
    return len(rows) > 1 and any(numbers == list(range(first, first + len(rows))) for first in (0, 1, 2))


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


def _require_no_unclaimed_wells(sheet: Sheet, header: Header, body: list[int]) -> None:
    """Passing over the wells in silence would have the wrong samples pipetted."""
    for column in [] if header.well else well_columns(sheet, body):
        texts = [sheet.text(row, column) for row in body[:48]]
        if column not in (header.name, header.plate) and len(set(texts)) == len(texts):
            raise PoolDeskError(
                f"{sheet.quote(body[0], column)} begins a column that looks like wells. "
                'Put the heading "Well" above it, or delete it.'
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
