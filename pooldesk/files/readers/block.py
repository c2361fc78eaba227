"""The cells that may make up one reading, before their values are read."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import IntEnum
from functools import lru_cache

from pooldesk.files.cells import Cell, Row, Sheet, is_blank
from pooldesk.lab.wells import MOST_COLUMNS, Well, find_row, find_well

Place = tuple[int, int]

# Rows for each number of columns, from 6 to 1,536 wells.
PLATE_HEIGHTS = {3: 2, 4: 3, 6: 4, 8: 6, 12: 8, 24: 16, 48: 32}
# R puts an X before a heading that is a number.
_COLUMN_PREFIX = re.compile(r"^(x|col(umn)?[ ._]?)", re.IGNORECASE)
_UNSIGNED_NUMBER = re.compile(r"\d{1,9}([.,]\d{1,20})?([eE]\+\d\d)?")


class Rank(IntEnum):
    """How likely a block is to be the raw measurement. The lowest rank in a file is suggested."""

    CT = 0
    RAW = 1
    # A mean, or a part or repeat of another block: the measurement when the file has nothing rawer.
    SECONDARY = 2
    DERIVED = 3
    # What was put in the wells, rather than measured there.
    LAYOUT = 4


@dataclass(frozen=True)
class Block:
    name: str
    shape: str
    rank: Rank
    places: Mapping[Well, Place]
    is_ct: bool = False
    # Wells that the instrument reports on, so that an empty Ct there is a result.
    listed: frozenset[Well] = field(default_factory=frozenset)
    omitted: frozenset[Well] = field(default_factory=frozenset)
    # Why the block cannot be trusted. It stops the file only when the block would have been suggested.
    problem: str | None = None


_well_named = lru_cache(maxsize=8192)(find_well)


def well_in(cell: Cell) -> Well | None:
    return _well_named(cell) if isinstance(cell, str) and 1 < len(cell) < 8 else None


def row_in(cell: Cell) -> int | None:
    return find_row(cell) if isinstance(cell, str) and 0 < len(cell) < 3 else None


def whole_number_in(cell: Cell) -> int | None:
    """1, 1.0, "1", "01", "1,00" and "1.00E+00" are all 1."""
    if isinstance(cell, str):
        if not _UNSIGNED_NUMBER.fullmatch(cell):
            return None
        cell = float(cell.replace(",", "."))
    if isinstance(cell, int | float) and not isinstance(cell, bool) and float(cell).is_integer():
        return int(cell)
    return None


def column_numbers(row: Row, start: int) -> dict[int, int]:
    """The rising plate column numbers that begin at `start`, as sheet column -> plate column from 0."""
    columns: dict[int, int] = {}
    last = 0
    for column in range(start, len(row)):
        cell = row[column]
        number = whole_number_in(_COLUMN_PREFIX.sub("", cell) if isinstance(cell, str) else cell)
        if number is None or not last < number <= MOST_COLUMNS:
            break
        columns[column], last = number - 1, number
    return columns


def counts_up(columns: Mapping[int, int]) -> bool:
    """Whether there are several column numbers, with no gap between them."""
    return len(columns) > 1 and max(columns.values()) - min(columns.values()) == len(columns) - 1


def filled_rows(sheet: Sheet, start: int, step: int = 1, reach: int | None = None) -> Iterator[int]:
    """The rows that hold anything, going down (or up) from `start` for at most `reach` rows."""
    rows = range(start, len(sheet.rows) if step > 0 else -1, step)
    return (row for row in rows[:reach] if not is_blank(sheet.rows[row]))
