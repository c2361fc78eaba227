"""Turns cells into values: numbers, the words that instruments write instead, and calls."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Cell, Sheet, cell_text
from pooldesk.files.readers.block import Block, Place
from pooldesk.files.readers.numbers import Neighbours, Number, TwoWays, number_in
from pooldesk.files.readers.truncation import require_whole
from pooldesk.lab.readings import Flag, Value
from pooldesk.lab.wells import Well

_SPELLINGS = {
    Flag.OVER: "over|ovrflw|overflow|ovfl|ovf|#sat|sat|saturated|over range|overrange|+++++",
    Flag.UNDER: "under|underflow|undrflw|#low|under range|underrange",
    Flag.NO_SIGNAL: "undetermined|undet|undet.|no ct|no cq|no cp|noct|nocq|no amp|no_amp|no signal|no_signal",
    Flag.INVALID: "invalid|missed|range?|masked|nofit|path?|error|err|failed|inconclusive|equivocal",
    Flag.POSITIVE: "+|pos|pos.|positive|positiv|yes|true|detected|reactive",
    Flag.NEGATIVE: "neg|neg.|negative|negativ|no|false|not detected|undetected|non-reactive|nonreactive",
}
_WORDS = {word: flag for flag, words in _SPELLINGS.items() for word in words.split("|")}
_NO_NUMBER = {"nan", "n/a", "na", "n. def.", "n.def."}
_DASHES = {"-", "−", "–", "—"}
_INVALID = re.compile(r"\?+|\*+|\*.+\*|#[a-z/0]+[!?]?")
CALLS = (Flag.POSITIVE, Flag.NEGATIVE)


def is_dash(cell: Cell) -> bool:
    return cell in _DASHES


def flag_in(cell: Cell, is_ct: bool = False) -> Flag | None:
    """What a word in a value's place means. A dash is a negative call here."""
    word = " ".join(cell_text(cell).casefold().removeprefix("'").split())
    if word in _WORDS:
        return _WORDS[word]
    if word in _DASHES:
        return Flag.NEGATIVE
    if word in _NO_NUMBER:
        return Flag.NO_SIGNAL if is_ct else Flag.INVALID
    if word.startswith((">", "<")) and number_in(word[1:].lstrip("= ")):
        return Flag.OVER if word[0] == ">" else Flag.UNDER
    return Flag.INVALID if _INVALID.fullmatch(word) else None


def is_value(cell: Cell) -> bool:
    return cell != "" and bool(number_in(cell) or flag_in(cell))


class ValueReader:
    """Reads the values of one sheet, whose blocks are taken to share one decimal mark."""

    def __init__(self, sheet: Sheet, blocks: Iterable[Block] = ()) -> None:
        self._sheet = sheet
        self._blocks = blocks
        self._numbers: dict[str, Number | TwoWays | None] = {}

    def read_block(self, block: Block) -> dict[Well, Value]:
        """The block's values, or none if it mostly holds other things. An unknown word is invalid."""
        if not self.holds_values(block):
            return {}
        if block.problem:
            raise PoolDeskError(block.problem)
        places = list(block.places.values())
        found = self.read(places, block.is_ct)
        has_numbers = block.is_ct or any(isinstance(value, float) for value in found)
        values: dict[Well, Value] = {}
        for well, place, value in zip(block.places, places, found, strict=True):
            if value is None and self._sheet.cell(*place) == "":
                if not (block.is_ct and well in block.listed):
                    continue
                value = Flag.NO_SIGNAL
            elif value is Flag.NEGATIVE and has_numbers and is_dash(self._sheet.cell(*place)):
                # Among numbers, a dash stands for a number that is missing.
                value = Flag.NO_SIGNAL if block.is_ct else Flag.INVALID
            values[well] = Flag.INVALID if value is None or well in block.omitted else value
        return values

    def holds_values(self, block: Block) -> bool:
        cells = [cell for place in block.places.values() if (cell := self._sheet.cell(*place)) != ""]
        if not cells:
            return block.is_ct and bool(block.listed)
        return 2 * sum(bool(self._number(cell) or flag_in(cell)) for cell in cells) > len(cells)

    def read(self, places: Sequence[Place], is_ct: bool) -> list[Value | None]:
        """The value at each place, with None for an empty cell or an unknown word."""
        require_whole(self._sheet, places)
        cells = [self._sheet.cell(*place) for place in places]
        numbers = [self._number(cell) for cell in cells]
        neighbours = None
        values: list[Value | None] = []
        for place, cell, number in zip(places, cells, numbers, strict=True):
            if isinstance(number, Number):
                values.append(number.value)
            elif number is None:
                values.append(None if cell == "" else flag_in(cell, is_ct))
            else:
                neighbours = neighbours or self._neighbours(numbers)
                values.append(self._settle(number, neighbours, place, is_ct))
        return values

    def _number(self, cell: Cell) -> Number | TwoWays | None:
        if not isinstance(cell, str):
            return number_in(cell)
        if cell not in self._numbers:
            self._numbers[cell] = number_in(cell)
        return self._numbers[cell]

    def _neighbours(self, numbers: Sequence[object]) -> Neighbours:
        own = Neighbours.of(numbers)
        return own if own.marks else Neighbours(self._sheet_marks, own.has_counts)

    @cached_property
    def _sheet_marks(self) -> frozenset[str]:
        cells = (self._sheet.cell(*place) for block in self._blocks for place in block.places.values())
        return Neighbours.of(map(self._number, cells)).marks

    def _settle(self, number: TwoWays, neighbours: Neighbours, place: Place, is_ct: bool) -> float:
        value = neighbours.settle(number, self._sheet.separator, is_ct)
        if value is None:
            raise PoolDeskError(
                f"{self._sheet.quote(*place)} could be {number.as_decimal:g} or {number.as_thousands:.0f}. "
                "Save the file as an Excel workbook with numbers in its cells, or without thousands marks."
            )
        return value
