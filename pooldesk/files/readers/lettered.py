"""Finds plate grids that have row letters down the side and column numbers along the top."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from itertools import islice

from pooldesk.files.cells import Sheet, is_blank
from pooldesk.files.readers.block import (
    PLATE_HEIGHTS,
    Place,
    column_numbers,
    counts_up,
    filled_rows,
    row_in,
    whole_number_in,
)
from pooldesk.files.readers.values import is_value
from pooldesk.lab.wells import MOST_ROWS, Well, row_letters

_LETTERS = frozenset(case(row_letters(row)) for row in range(MOST_ROWS) for case in (str.upper, str.lower))
_MOST_LINES_PER_ROW = 100


@dataclass(frozen=True)
class Layer:
    """One line of each plate row. A grid has several layers when reads are interleaved."""

    label: str
    places: Mapping[Well, Place]


@dataclass(frozen=True)
class Grid:
    rows: range
    left: int
    corner: str
    layers: tuple[Layer, ...]
    problem: str | None = None


@dataclass(frozen=True)
class _Frame:
    sheet: Sheet
    header: int
    letter_column: int
    columns: Mapping[int, int]

    def label(self, row: int) -> str:
        """Bio-Rad labels a line before its first column, and Gen5 after its last."""
        before = [self.sheet.text(row, column) for column in range(self.letter_column + 1, min(self.columns))]
        after = max(self.columns) + 1
        is_headed = self.sheet.cell(self.header, after) != ""
        trailing = "" if is_headed or row_in(self.sheet.cell(row, after)) is not None else self.sheet.text(row, after)
        return " ".join(filter(None, before)) or trailing

    def has_cells(self, row: int) -> bool:
        return not is_blank(self.sheet.rows[row][min(self.columns) : max(self.columns) + 1])


def find_grids(sheet: Sheet) -> list[Grid]:
    grids: list[Grid] = []
    busy_until: dict[int, int] = {}
    for index, row in enumerate(sheet.rows):
        if _LETTERS.isdisjoint(row):
            continue
        for column, cell in enumerate(row):
            if cell not in _LETTERS or busy_until.get(column, 0) > index:
                continue
            if frame := _frame_above(sheet, index, column) or _frame_without_header(sheet, index, column):
                found = list(_stacked_grids(frame, index))
                grids += found
                if found:
                    span = range(column, max(frame.columns) + 1)
                    busy_until.update(dict.fromkeys(span, found[-1].rows.stop))
            elif turned := _turned_grid(sheet, index, column):
                grids.append(turned)
                busy_until.update(dict.fromkeys(range(column, len(row)), turned.rows.stop))
    return grids


def _frame_above(sheet: Sheet, row: int, letter_column: int) -> _Frame | None:
    header = next(filled_rows(sheet, row - 1, -1, 6), None)
    if header is None or row_in(sheet.cell(header, letter_column)) is not None:
        return None
    cells = sheet.rows[header]
    from_corner = column_numbers(cells, letter_column)
    if counts_up(from_corner) and from_corner[letter_column] == 0:
        # The empty corner cell was lost, as when a paste is trimmed, so each number is one cell early.
        return _Frame(sheet, header, letter_column, {at + 1: number for at, number in from_corner.items()})
    for start in range(letter_column + 1, letter_column + 4):
        if columns := column_numbers(cells, start):
            is_adjacent = start == letter_column + 1
            is_plain = sheet.cell(header, letter_column) in ("", "<>")
            runs_on = is_value(sheet.cell(header, max(columns) + 1))
            if (counts_up(columns) and len(columns) > 2) or (is_adjacent and is_plain and not runs_on):
                return _Frame(sheet, header, letter_column, columns)
            return None
    return None


def _frame_without_header(sheet: Sheet, row: int, letter_column: int) -> _Frame | None:
    """Lettered rows that are exactly a whole plate need no column numbers."""
    if row_in(sheet.cell(row, letter_column)) != 0:
        return None
    height = 0
    while row_in(sheet.cell(row + height, letter_column)) == height:
        height += 1
    widths = {
        max((at for at, cell in enumerate(cells) if cell != ""), default=0) - letter_column
        for cells in sheet.rows[row : row + height]
    }
    if height < 8 or PLATE_HEIGHTS.get(max(widths)) != height:
        return None
    if sum(cell != "" for cell in sheet.rows[row - 1]) > height and row > 0:
        return None
    columns = {letter_column + 1 + number: number for number in range(max(widths))}
    return _Frame(sheet, row - 1, letter_column, columns)


def _stacked_grids(frame: _Frame, start: int) -> Iterator[Grid]:
    """Usually one grid, but the letters may start again under the same column numbers."""
    sheet, top = frame.sheet, max(frame.header, 0)
    lines: dict[int, list[int]] = {}
    current: list[int] = []
    problem = None
    for row in filled_rows(sheet, start):
        cell = sheet.cell(row, frame.letter_column)
        letter = row_in(cell)
        if letter is None:
            numbers = column_numbers(sheet.rows[row], min(frame.columns))
            is_header = counts_up(numbers) and not frame.label(row)
            if cell != "" and _letters_go_on(frame, row, lines):
                problem = f"{sheet.quote(row, frame.letter_column)} should be a row letter."
            elif cell != "" or is_header or row - current[0] > _MOST_LINES_PER_ROW:
                break
            else:
                current.append(row)
        elif letter not in lines:
            current = lines[letter] = [row]
        elif current is lines[letter] and _is_another_read(frame, row, current):
            current.append(row)
        elif letter == next(iter(lines)) and len(lines) > 1:
            yield _grid(frame, top, lines, problem)
            top, current, problem = row, [row], None
            lines = {letter: current}
        else:
            problem = f"row {cell} comes a second time in {sheet.place(row, frame.letter_column)}."
    yield _grid(frame, top, lines, problem)


def _is_another_read(frame: _Frame, row: int, earlier: list[int]) -> bool:
    return len(earlier) < _MOST_LINES_PER_ROW and frame.label(row) not in map(frame.label, earlier)


def _letters_go_on(frame: _Frame, row: int, lines: Mapping[int, list[int]]) -> bool:
    """Whether a row with a mistyped letter is followed by more of the same grid."""
    following = row_in(frame.sheet.cell(row + 1, frame.letter_column))
    is_header = bool(column_numbers(frame.sheet.rows[row], min(frame.columns)))
    return following is not None and following > max(lines) and frame.has_cells(row) and not is_header


def _grid(frame: _Frame, top: int, lines: Mapping[int, list[int]], problem: str | None) -> Grid:
    sheet = frame.sheet
    groups = list(lines.values())
    labels = [[frame.label(row) for row in group] for group in groups]
    is_labelled = bool(labels[0][0]) and (len(groups) == 1 or labels[0][0] == labels[1][0])
    depth = max((group[-1] - group[0] for group in groups[:-1]), default=0)
    layers: dict[tuple[str, int], dict[Well, Place]] = {}
    bottom = top
    for (letter, group), group_labels in zip(lines.items(), labels, strict=True):
        seen: Counter[str] = Counter()
        is_last = group is groups[-1]
        for row, label in zip(group, group_labels, strict=True):
            if is_labelled:
                if row != group[0] and (not label or (is_last and label not in labels[0])):
                    continue
                label = label or labels[0][0]
                key = (label, seen[label])
                seen[label] += 1
            elif row == group[0] or (frame.has_cells(row) and row - group[0] <= depth):
                key = ("", row - group[0])
            else:
                continue
            layer = layers.setdefault(key, {})
            layer.update({Well(letter, number): (row, column) for column, number in frame.columns.items()})
            bottom = row
    problem = problem or (None if is_labelled else _overlong_row(frame, groups))
    is_padded = whole_number_in(sheet.cell(frame.header, frame.letter_column)) is not None
    corner = "" if is_padded else sheet.text(frame.header, frame.letter_column)
    found = tuple(Layer(label, places) for (label, _), places in layers.items())
    grid = Grid(range(top, bottom + 1), frame.letter_column, corner.replace("<>", ""), found, problem)
    return replace(grid, problem=problem or _split_numbers(frame, groups)) if is_labelled else grid


def _overlong_row(frame: _Frame, groups: list[list[int]]) -> str | None:
    """In a text file, a value past the last column means that the row has slipped."""
    after = max(frame.columns) + 1
    if frame.sheet.separator and frame.sheet.cell(frame.header, after) == "":
        for row, *_ in groups:
            if is_value(frame.sheet.cell(row, after)):
                return _too_many_values(frame.sheet, row, after)
    return None


def _split_numbers(frame: _Frame, groups: list[list[int]]) -> str | None:
    """What looks like a label is a value when more values follow it."""
    row, after = groups[0][0], max(frame.columns) + 1
    extra = frame.sheet.rows[row][after : after + 3]
    if frame.sheet.separator == "," and len(extra) == 3 and all(map(is_value, extra)):
        return _too_many_values(frame.sheet, row, after)
    return None


def _too_many_values(sheet: Sheet, row: int, column: int) -> str:
    return (
        f"{sheet.quote(row, column)} lies past the last numbered column, so the row cannot be matched to "
        "wells. A comma inside a number can cause this: save the file with semicolons or as a workbook."
    )


def _turned_grid(sheet: Sheet, header: int, left: int) -> Grid | None:
    """A grid with the letters along the top and the numbers down the side."""
    letters = [row_in(cell) for cell in sheet.rows[header][left : left + MOST_ROWS]]
    height = next((at for at, letter in enumerate(letters) if letter != at), len(letters))
    if height < 4:
        return None
    rows = list(islice(filled_rows(sheet, header + 1), 48))
    numbers = column_numbers([sheet.cell(row, left - 1) for row in rows], 0)
    if not counts_up(numbers):
        return None
    places = {
        Well(letter, number): (rows[at], left + letter) for letter in range(height) for at, number in numbers.items()
    }
    return Grid(range(header, rows[max(numbers)] + 1), left - 1, "", (Layer("", places),))
