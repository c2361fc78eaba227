"""Reads numbers that were written as text, with either decimal mark."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from pooldesk.files.cells import Cell

_EXPONENT = r"(?:[eE][-+]?\d{1,3})?"
_PLAIN = re.compile(rf"[-+]?(?:\d+(?:([.,])\d*)?|([.,])\d+){_EXPONENT}", re.ASCII)
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2}([., '’\xa0\u202f])\d{3}(?:\1\d{3})*(?:(?!\1)([.,])\d+)?", re.ASCII)
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_TO_ASCII = str.maketrans("−－＋．，０１２３４５６７８９", "--+.,0123456789")
_OTHER_MARK = {".": ",", ",": "."}
# Beside values this large, 1,234 may well be a count with its thousands marked.
_COUNT_LIKE = 100


@dataclass(frozen=True, slots=True)
class Number:
    value: float
    # The decimal mark that the spelling proves, if it proves one.
    mark: str | None = None


@dataclass(frozen=True, slots=True)
class TwoWays:
    """A spelling such as 1,234, whose mark is either a decimal mark or a thousands mark."""

    mark: str
    as_decimal: float
    as_thousands: float


def number_in(cell: Cell) -> Number | TwoWays | None:
    if not isinstance(cell, str):
        if isinstance(cell, int | float) and not isinstance(cell, bool) and math.isfinite(cell):
            return Number(float(cell))
        return None
    text = (cell if cell.isascii() else cell.translate(_TO_ASCII)).removeprefix("'")
    if match := _EITHER_WAY.fullmatch(text):
        return TwoWays(match[1], float(text.replace(",", ".")), float(text.replace(match[1], "")))
    if match := _PLAIN.fullmatch(text):
        value, mark = float(text.replace(",", ".")), match[1] or match[2]
    elif match := _GROUPED.fullmatch(text):
        value = float(text.replace(match[1], "").replace(",", "."))
        mark = match[2] or _OTHER_MARK.get(match[1])
    else:
        return None
    return Number(value, mark) if math.isfinite(value) else None


@dataclass(frozen=True)
class Neighbours:
    """What the clearly spelt numbers of a block say about the others."""

    marks: frozenset[str]
    has_counts: bool

    @classmethod
    def of(cls, numbers: Iterable[object]) -> "Neighbours":
        clear = [number for number in numbers if isinstance(number, Number)]
        marks = frozenset(number.mark for number in clear if number.mark)
        return cls(marks, any(abs(number.value) >= _COUNT_LIKE for number in clear))

    def settle(self, number: TwoWays, separator: str | None, is_ct: bool) -> float | None:
        """The value meant, or None when it cannot be told."""
        if is_ct or self.marks == {number.mark}:
            return number.as_decimal
        if self.marks:
            return number.as_thousands if len(self.marks) == 1 and self.has_counts else None
        if number.mark == ".":
            return number.as_decimal if separator == "," or not self.has_counts else None
        return number.as_decimal if separator == ";" and not self.has_counts else None
