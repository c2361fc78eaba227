"""Finds tables that have one row for each well."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from pooldesk.files.cells import Cell, Row, Sheet, cell_text, filled, is_blank, plain_words
from pooldesk.files.readers.block import filled_rows, row_in, well_in, whole_number_in
from pooldesk.files.readers.values import is_value
from pooldesk.files.readers.vocabulary import (
    COLUMN_HEADING,
    ROW_HEADING,
    TARGET_HEADING,
    WELL_HEADINGS,
    is_ct,
    is_curve_table,
)
from pooldesk.lab.wells import MOST_COLUMNS, Well

# Lines of units or averages may come under the header or between the wells.
_MOST_OTHER_LINES = 5
_FEWEST_WELLS_WITHOUT_HEADING = 3
_PLATE_SIZE = re.compile(r"(?<!\d)(48|96|384)[- ]?well", re.IGNORECASE)
_WIDTHS = {48: 8, 96: 12, 384: 24}

Entry = tuple[int, Well]
WellFinder = Callable[[int], Well | None]


@dataclass(frozen=True)
class Table:
    top: int
    headings: Sequence[str]
    well_columns: tuple[int, ...]
    entries: Sequence[Entry]
    note: str = ""
    problem: str | None = None

    def column(self, heading: re.Pattern[str]) -> int | None:
        return next(iter(self.columns(heading)), None)

    def columns(self, heading: re.Pattern[str]) -> list[int]:
        return [at for at, text in enumerate(self.headings) if heading.fullmatch(plain_words(text))]


def headed_tables(sheet: Sheet, taken: set[int]) -> list[Table]:
    """Tables whose header names the well column. Their rows are added to `taken`."""
    tables: list[Table] = []
    resume = 0
    for header, row in enumerate(sheet.rows):
        if header < resume or header in taken or not _is_header(row):
            continue
        headings = [cell_text(cell) for cell in row]
        if is_curve_table(headings):
            resume = next((at for at in filled_rows(sheet, header + 1) if _ends_curves(sheet, at)), len(sheet.rows))
        elif found := _tables_under(sheet, header, headings):
            resume = found[0].entries[-1][0] + 1
            tables += found
        taken.update(range(header, resume))
    return _rejoined(tables)


def unheaded_tables(sheet: Sheet, taken: set[int]) -> Iterator[Table]:
    """Columns of well names under some other heading, or none. Their rows are added to `taken`."""
    for start, row in enumerate(sheet.rows):
        if start in taken:
            continue
        options = {
            column: _entries(sheet, start, _well_column(sheet, column), taken)
            for column, cell in enumerate(row[:MOST_COLUMNS])
            if well_in(cell)
        }
        if not options:
            continue
        column, *others = sorted(options, key=lambda at: -_spread(options[at]))
        entries = options[column]
        if len(entries) < min(_FEWEST_WELLS_WITHOUT_HEADING, len(sheet.rows) - 1):
            continue
        problem = None
        if others and options[others[0]] != entries and _spread(options[others[0]]) == _spread(entries):
            problem = (
                f"both {sheet.place(start, column)} and {sheet.place(start, others[0])} begin a column "
                'of wells. Put the heading "Well" above the one that was measured.'
            )
        header = _header_above(sheet, start, column, taken)
        headings = [] if header is None else [cell_text(cell) for cell in sheet.rows[header]]
        taken.update(range(start, entries[-1][0] + 1))
        yield Table(start if header is None else header, headings, tuple(options), entries, problem=problem)


def _is_header(row: Row) -> bool:
    return any(isinstance(cell, str) and cell[:1].isalpha() and _heads_wells(cell) for cell in row)


def _heads_wells(text: str) -> bool:
    words = plain_words(text)
    return words in WELL_HEADINGS or bool(ROW_HEADING.fullmatch(words))


def _ends_curves(sheet: Sheet, row: int) -> bool:
    first = next(cell for cell in sheet.rows[row] if cell != "")
    return isinstance(first, str) and (first.startswith("[") or _heads_wells(first))


def _tables_under(sheet: Sheet, header: int, headings: list[str]) -> list[Table]:
    table = Table(header, headings, (), ())
    words = [plain_words(heading) for heading in headings]
    named = [at for heading in WELL_HEADINGS for at, word in enumerate(words) if word == heading]
    for column in named:
        if entries := _entries(sheet, header + 1, _well_column(sheet, column)):
            twins = [at for at in named if words[at] == words[column]]
            return _side_by_side(sheet, table, twins) if twins[1:] else [Table(header, headings, (column,), entries)]
    rows, columns = table.column(ROW_HEADING), table.column(COLUMN_HEADING)
    if rows is not None and columns is not None:
        entries = _entries(sheet, header + 1, lambda at: split_well(sheet.cell(at, rows), sheet.cell(at, columns)))
        return [Table(header, headings, (rows, columns), entries)] if entries else []
    return list(_numbered_tables(sheet, table, named[0])) if named and any(map(is_ct, headings)) else []


def _side_by_side(sheet: Sheet, table: Table, well_columns: list[int]) -> list[Table]:
    """Several lists under one header row, each owning the columns up to the next list."""
    lead = well_columns[0] - filled(table.headings)[0]
    starts = [column - lead for column in well_columns]
    tables = []
    for column, start, stop in zip(well_columns, starts, [*starts[1:], len(table.headings)], strict=True):
        foreign = tuple(at for at in range(len(table.headings)) if not start <= at < stop)
        if entries := _entries(sheet, table.top + 1, _well_column(sheet, column)):
            own = ["" if at in foreign else text for at, text in enumerate(table.headings)]
            tables.append(Table(table.top, own, (column, *foreign), entries))
    return sorted(tables, key=lambda found: -found.entries[-1][0])


def split_well(row_cell: Cell, column_cell: Cell) -> Well | None:
    """The well named by a row (a letter, or a number from 1) and a column in two cells."""
    row, column = row_in(row_cell), whole_number_in(column_cell)
    if row is None and (number := whole_number_in(row_cell)) and 0 < number <= 32:
        row = number - 1
    return Well(row, column - 1) if row is not None and column and 0 < column <= MOST_COLUMNS else None


def _numbered_tables(sheet: Sheet, table: Table, column: int) -> Iterator[Table]:
    """qPCR wells are numbered along the rows. If the plate's size is not given, both are offered."""

    def in_one_line(row: int) -> Well | None:
        number = whole_number_in(sheet.cell(row, column))
        return Well(0, number - 1) if number and 0 < number <= max(_WIDTHS) else None

    entries = _entries(sheet, table.top + 1, in_one_line)
    if not entries:
        return
    highest = max(filter(None, map(in_one_line, range(len(sheet.rows))))).column + 1
    preamble = " ".join(cell_text(cell) for row in sheet.rows[: min(table.top, 60)] for cell in row)
    stated = {int(size) for size in _PLATE_SIZE.findall(preamble) if int(size) >= highest}
    sizes = sorted(stated) if len(stated) == 1 else [size for size in (96, 384) if size >= highest]
    for size in sizes:
        wells = [(row, Well(*divmod(well.column, _WIDTHS[size]))) for row, well in entries]
        note = f"as a {size}-well plate" if len(sizes) > 1 else ""
        yield replace(table, well_columns=(column,), entries=wells, note=note)


def _well_column(sheet: Sheet, column: int) -> WellFinder:
    return lambda row: well_in(sheet.cell(row, column))


def _entries(sheet: Sheet, start: int, well_of: WellFinder, taken: set[int] | None = None) -> list[Entry]:
    entries: list[Entry] = []
    other_lines = 0
    for row in filled_rows(sheet, start):
        if taken and row in taken:
            break
        if well := well_of(row):
            entries.append((row, well))
            other_lines = 0
            continue
        other_lines += 1
        follows_gap = bool(entries) and is_blank(sheet.rows[row - 1])
        if follows_gap or other_lines > _MOST_OTHER_LINES or _is_header(sheet.rows[row]):
            break
    return entries


def _spread(entries: Sequence[Entry]) -> int:
    """How much a column looks like wells. Names such as S1, S2 and S3 stay in one row, and an unusual one."""
    is_one_odd_row = len({well.row for _, well in entries}) == 1 and entries[0][1].row > 7
    return len(entries) - is_one_odd_row


def _header_above(sheet: Sheet, start: int, column: int, taken: set[int]) -> int | None:
    """The top line of the few that are as wide as the table. Tecan puts times and temperatures under it."""
    header = None
    for row in islice(filled_rows(sheet, start - 1, -1, 8), 3):
        cells = [sheet.cell(row, at) for at in filled(sheet.rows[start]) if at != column]
        if row in taken or is_blank(cells):
            break
        header = row
        if sheet.cell(row, column) != "" and not plain_words(sheet.text(row, column)).startswith(("temp", "time")):
            break
        if not any(is_value(cell) or cell_text(cell)[:1].isdigit() for cell in cells):
            break
    return header


def _rejoined(tables: list[Table]) -> list[Table]:
    """SDS repeats its header for each detector, although the rows are all of one plate."""
    joined: list[Table] = []
    latest: dict[tuple[str, ...], list[Entry]] = {}
    for table in tables:
        key = (table.note, *table.headings)
        if table.column(TARGET_HEADING) is not None and key in latest:
            latest[key] += table.entries
        else:
            latest[key] = list(table.entries)
            joined.append(replace(table, entries=latest[key]))
    return joined
