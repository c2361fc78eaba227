"""What a sheet says, apart from how a PDF or a workbook shows it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from typing import NamedTuple

from pooldesk.lab.plates import PlateType
from pooldesk.lab.wells import Well

RESEARCH_USE = "PoolDesk is for research use, not a diagnostic device."

Cell = str | float


class Tone(Enum):
    TITLE = auto()
    LEAD = auto()
    HEADING = auto()
    BODY = auto()
    WARNING = auto()


class Mark(Enum):
    """How a well or a row stands out. The marks differ in black and white."""

    PLAIN = auto()
    SHADED = auto()
    SOLID = auto()


@dataclass(frozen=True)
class Text:
    text: str
    tone: Tone = Tone.BODY


@dataclass(frozen=True)
class Facts:
    rows: Sequence[tuple[str, str]]


class Row(NamedTuple):
    cells: Sequence[Cell]
    mark: Mark = Mark.PLAIN


@dataclass(frozen=True)
class Table:
    """`columns` gives each heading a width in characters. `rows` may be read only once."""

    title: str
    columns: Sequence[tuple[str, int]]
    rows: Iterable[Row]


class Entry(NamedTuple):
    name: str
    detail: str = ""
    mark: Mark = Mark.PLAIN


@dataclass(frozen=True)
class PlateMap:
    name: str
    plate: PlateType
    entries: Mapping[Well, Entry]

    @property
    def title(self) -> str:
        return f"{self.name} · {self.plate.label}"


Item = Text | Facts | Table | PlateMap


@dataclass(frozen=True)
class Section:
    """One sheet of a workbook."""

    name: str
    items: Sequence[Item]


def code_point(character: str) -> str:
    """What stands in for a character that cannot be shown: code_point("🧪") is "[U+1F9EA]"."""
    return f"[U+{ord(character):04X}]"
