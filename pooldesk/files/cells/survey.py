"""What a first pass over a worksheet finds: its extent, and what calamine leaves out."""

import re
from dataclasses import dataclass, field

from pooldesk.files.cells.sheet import Cell, ShownNumber

Place = tuple[int, int]

_FORMAT_PIECE = re.compile(r'"([^"]*)"|\\(.)|([0#])|([- ()])')


@dataclass(frozen=True)
class Survey:
    height: int = 0
    width: int = 0
    # calamine returns an error such as #N/A as an empty cell, and an empty Ct would count as negative.
    errors: dict[Place, str] = field(default_factory=dict)
    label_formats: dict[Place, str] = field(default_factory=dict)

    def restore(self, rows: list[list[Cell]]) -> None:
        for (row, column), error in self.errors.items():
            rows.extend([] for _ in range(row + 1 - len(rows)))
            rows[row] += [""] * (column + 1 - len(rows[row]))
            rows[row][column] = rows[row][column] or error
        for (row, column), code in self.label_formats.items():
            cell = rows[row][column] if row < len(rows) and column < len(rows[row]) else ""
            if isinstance(cell, int | float) and cell >= 0 and float(cell).is_integer():
                rows[row][column] = ShownNumber.of(cell, _formatted(int(cell), code))


def is_label_format(code: str) -> bool:
    """Whether a number format only pads or decorates whole numbers, as 000 and "S-"0 do."""
    return len(code) > 1 and "0" in code and not _FORMAT_PIECE.sub("", code)


def _formatted(number: int, code: str) -> str:
    pieces = _FORMAT_PIECE.findall(code)
    places = sum(bool(piece[2]) for piece in pieces)
    digits, shown = str(number), ""
    for quoted, escaped, place, literal in reversed(pieces):
        if place:
            places -= 1
            taken = digits[-1:] if places else digits
            digits = digits.removesuffix(taken)
            shown = (taken or place.strip("#")) + shown
        else:
            shown = quoted + escaped + literal + shown
    return shown.strip()
