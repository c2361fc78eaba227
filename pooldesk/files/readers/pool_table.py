"""Reads a `pool,value` table, of which the results sheet is one."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, cell_text, filled, is_blank, plain_words
from pooldesk.files.csv_text import from_csv_text
from pooldesk.files.readers.block import filled_rows, well_in
from pooldesk.files.readers.table_blocks import overlong_row
from pooldesk.files.readers.values import ValueReader, is_value
from pooldesk.files.readers.vocabulary import (
    DYE_HEADING,
    PLATE_HEADING,
    TARGET_HEADING,
    WELL_HEADINGS,
    heading_rank,
    is_ct,
    names_measurement,
    names_outcome,
)
from pooldesk.lab.readings import NamedValue, Reading, Value
from pooldesk.lab.wells import Well
from pooldesk.phrases import listed

_POOL_HEADING = re.compile(r"pools? ?(name|id|no|nr|number|label|#)?")
_POOL_NAME = re.compile(r"pool ?\d+")
_HEADER_REACH = 200


@dataclass(frozen=True)
class PoolTable:
    sheet: Sheet
    first_row: int
    headings: Sequence[str]
    name_column: int
    value_columns: Sequence[int]
    plate_column: int | None = None
    well_column: int | None = None

    @property
    def is_ct(self) -> bool:
        return bool(self.headings) and is_ct(self.headings[self.value_columns[0]])


def find_pool_table(sheets: Sequence[Sheet]) -> PoolTable | None:
    tables = [table for sheet in sheets if (table := _table_on(sheet))]
    tables = [table for table in tables if table.sheet.name.lower() == "results"] or tables
    if len(tables) > 1:
        names = listed([f'"{table.sheet.name}"' for table in tables])
        raise PoolDeskError(f'sheets {names} each hold a table of pools. Name the one to read "Results".')
    return tables[0] if tables else None


def labelled_text(sheets: Sequence[Sheet], label: str) -> str | None:
    """The text beside a label such as "Run ID", near the top of a sheet."""
    for sheet in sheets:
        for index, row in enumerate(sheet.rows[:_HEADER_REACH]):
            for column, cell in enumerate(row[:8]):
                if isinstance(cell, str) and plain_words(cell) == label:
                    return from_csv_text(sheet.text(index, column + 1)) or None
    return None


def named_values(table: PoolTable) -> tuple[NamedValue, ...]:
    sheet, column = table.sheet, table.value_columns[0]
    if len(table.value_columns) > 1:
        options = listed([sheet.quote(table.first_row - 1, at) for at in table.value_columns])
        raise PoolDeskError(f'{options} could each head the values. Name the one to read "Value".')
    rows = _table_rows(table)
    if not rows:
        raise PoolDeskError(f"there are no pools under {sheet.place(table.first_row - 1, table.name_column)}.")
    if problem := overlong_row(sheet, table.headings or ["pool", "value"], rows):
        raise PoolDeskError(problem)
    values = ValueReader(sheet).read([(row, column) for row in rows], table.is_ct)
    return tuple(_named_value(table, row, value) for row, value in zip(rows, values, strict=True))


def plate_readings(values: Sequence[NamedValue], are_ct: bool) -> tuple[Reading, ...]:
    plates: dict[str, dict[Well, Value]] = {}
    for entry in values:
        if entry.well is not None and entry.value is not None:
            wells = plates.setdefault(entry.plate or "Results", {})
            if wells.setdefault(entry.well, entry.value) != entry.value:
                raise PoolDeskError(f"row {entry.row_number} gives well {entry.well} a second, different value.")
    return tuple(Reading(name, wells, are_ct) for name, wells in plates.items())


def _table_on(sheet: Sheet) -> PoolTable | None:
    for row in filled_rows(sheet, 0, reach=_HEADER_REACH):
        headings = [cell_text(cell) for cell in sheet.rows[row]]
        words = [plain_words(heading) for heading in headings]
        name = next((at for at, word in enumerate(words) if _POOL_HEADING.fullmatch(word)), None)
        if name is not None and (table := _headed_table(sheet, row, headings, name)):
            return table
    return _unheaded_table(sheet)


def _headed_table(sheet: Sheet, row: int, headings: list[str], name: int) -> PoolTable | None:
    words = [plain_words(heading) for heading in headings]
    plate = next((at for at, word in enumerate(words) if PLATE_HEADING.fullmatch(word)), None)
    well = next((at for at, word in enumerate(words) if word.removeprefix("pool ") in WELL_HEADINGS), None)
    if well is not None and any(TARGET_HEADING.fullmatch(word) or DYE_HEADING.fullmatch(word) for word in words):
        return None
    others = [at for at in filled(headings) if at not in (name, plate, well)]
    if any(is_value(heading) or well_in(heading) for heading in headings):
        # A fact such as "Pools, 16", or a row of data in which a sample is called "Pool".
        return None
    values = [at for at in others if words[at] == "value"] or [
        at for at in others if names_measurement(headings[at]) or names_outcome(headings[at])
    ]
    if not values and len(others) == 1 and _holds_values(sheet, row, others[0]):
        values = others
    if not values or (len(values) > 1 and well is not None):
        return None
    return PoolTable(sheet, row + 1, headings, name, values, plate, well)


def _holds_values(sheet: Sheet, header: int, column: int) -> bool:
    """Whether a column under an unfamiliar heading can be taken for the values."""
    heading = sheet.text(header, column)
    below = list(filled_rows(sheet, header + 1, reach=_HEADER_REACH))
    return (
        (heading_rank(heading) is not None or plain_words(heading) == "status")
        and any(is_value(sheet.cell(row, column)) for row in below)
        and all(is_blank(sheet.rows[row][len(sheet.rows[header]) + 1 :]) for row in below)
        and not any(plain_words(sheet.text(row, 0)) in ("pool", "well", "a") for row in below)
    )


def _unheaded_table(sheet: Sheet) -> PoolTable | None:
    """Nothing but lines such as "Pool 1, 0.52", perhaps under a title or unknown headings."""
    rows = list(filled_rows(sheet, 0, reach=_HEADER_REACH))
    pools = [row for row in rows if _POOL_NAME.fullmatch(plain_words(sheet.text(row, 0)))]
    if len(pools) < max(2, len(rows) / 2) or any(not is_blank(sheet.rows[row][2:]) for row in pools):
        return None
    has_values = any(is_value(sheet.cell(row, 1)) for row in pools)
    first = next((row for row in rows if row in pools or is_value(sheet.cell(row, 1))), 0)
    return PoolTable(sheet, first, (), 0, (1,)) if has_values else None


def _table_rows(table: PoolTable) -> list[int]:
    sheet = table.sheet
    rows = []
    for row in filled_rows(sheet, table.first_row):
        name = sheet.text(row, table.name_column)
        has_value = sheet.cell(row, table.value_columns[0]) != ""
        if has_value and not name:
            raise PoolDeskError(f"{sheet.quote(row, table.value_columns[0])} has no pool name beside it.")
        is_note = (
            len(filled(sheet.rows[row])) == 1
            and is_blank(sheet.rows[row - 1])
            and not _POOL_NAME.fullmatch(plain_words(name))
        )
        if name and not is_note and [cell_text(cell) for cell in sheet.rows[row]] != table.headings:
            rows.append(row)
    return rows


def _named_value(table: PoolTable, row: int, value: Value | None) -> NamedValue:
    sheet = table.sheet
    if value is None and sheet.cell(row, table.value_columns[0]) != "":
        raise PoolDeskError(
            f"{sheet.quote(row, table.value_columns[0])} is not a number or a call. "
            "Write a number, + or -, or leave the cell empty if the pool was not read."
        )
    plate = None if table.plate_column is None else from_csv_text(sheet.text(row, table.plate_column))
    well = None
    if table.well_column is not None and (cell := sheet.cell(row, table.well_column)) != "":
        well = well_in(cell)
        if well is None:
            raise PoolDeskError(f"{sheet.quote(row, table.well_column)} is not a well, such as B7.")
    return NamedValue(from_csv_text(sheet.text(row, table.name_column)), value, row + 1, plate or None, well)
