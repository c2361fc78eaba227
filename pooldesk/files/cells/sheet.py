"""A sheet of cells, numbered as a spreadsheet shows them."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property, lru_cache

# Text has no space at either end, and an empty cell is "".
Cell = str | float | int | bool | datetime.date | datetime.time | datetime.timedelta
Row = Sequence[Cell]


class ShownNumber(float):
    """A number whose cell format makes a label of it, such as 7 shown as 007."""

    text: str

    @classmethod
    def of(cls, value: float, text: str) -> "ShownNumber":
        number = cls(value)
        number.text = text
        return number


@dataclass(frozen=True)
class Sheet:
    """Rows may differ in length. A text file is one sheet with no name."""

    name: str
    rows: Sequence[Row] = field(repr=False)
    separator: str | None = None
    # A text file whose last line has no line break, as after an interrupted copy.
    ends_abruptly: bool = False
    hidden: bool = False

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    def cell(self, row: int, column: int) -> Cell:
        """The cell, or "" beyond the edge of the sheet."""
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return ""

    def text(self, row: int, column: int) -> str:
        return cell_text(self.cell(row, column))

    def place(self, row: int, column: int) -> str:
        """Words for a message: 'cell B3 of sheet "Results"'."""
        return f"cell {cell_name(row, column)}" + (f' of sheet "{self.name}"' if self.name else "")

    def quote(self, row: int, column: int) -> str:
        """Words for a message: '"abc" in cell B3'."""
        text = self.text(row, column)
        return f'"{text if len(text) <= 60 else text[:60] + "…"}" in {self.place(row, column)}'


def cell_text(cell: Cell) -> str:
    """The cell as a person reads it: 7, never 7.0."""
    if isinstance(cell, str):
        return cell
    if isinstance(cell, ShownNumber):
        return cell.text
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e16 else f"{cell:.15g}"
    return str(cell)


def column_letters(column: int) -> str:
    """column_letters(27) is "AB"."""
    letters, rest = "", column + 1
    while rest > 0:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def cell_name(row: int, column: int) -> str:
    """cell_name(2, 27) is "AB3"."""
    return f"{column_letters(column)}{row + 1}"


def is_blank(row: Row) -> bool:
    return row.count("") == len(row)


def filled(row: Row) -> list[int]:
    """The columns in which a row holds something."""
    return [column for column, cell in enumerate(row) if cell != ""]


@lru_cache(maxsize=4096)
def plain_words(text: str) -> str:
    """A heading without its case, punctuation and joins: "Well_Position:" and "WellPosition" are alike."""
    parted = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text[:200])
    return " ".join(re.findall(r"[^\W_]+|[%#]", parted.casefold()))
