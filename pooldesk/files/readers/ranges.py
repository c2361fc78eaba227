"""Reads the range of cells that the user pointed at."""

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, cell_name, is_blank
from pooldesk.files.readers.block import Block, Place, Rank, column_numbers, counts_up, row_in, well_in
from pooldesk.files.readers.values import ValueReader, is_value
from pooldesk.files.readers.vocabulary import is_ct
from pooldesk.lab.readings import Reading
from pooldesk.lab.wells import MOST_COLUMNS, MOST_ROWS, Well

_FIRST_WELL = Well(0, 0)
_FEWEST_BARE_COLUMN_NUMBERS = 6


def read_range(sheet: Sheet, top: int, left: int, bottom: int, right: int, first_well: Well = _FIRST_WELL) -> Reading:
    """Read a block of values, with or without its labels, or a column of wells and a column of values.

    The bounds count from 0 and are inclusive. `first_well` places a block where it has no labels.
    """
    name = f"{cell_name(top, left)}:{cell_name(bottom, right)}"
    rows = range(max(top, 0), min(bottom + 1, len(sheet.rows)))
    columns = range(max(left, 0), min(right + 1, sheet.width))
    block = _well_list(sheet, rows, columns) or _grid(sheet, rows, columns, first_well)
    values = ValueReader(sheet).read_block(block)
    if not values:
        raise PoolDeskError(f"The range {name} holds no readings: select cells with numbers or calls in them.")
    return Reading(f"{sheet.name} {name}".strip(), values, block.is_ct)


def _well_list(sheet: Sheet, rows: range, columns: range) -> Block | None:
    """The wells are at one edge of the range, and the values at the other."""
    if len(columns) < 2:
        return None
    for well_column, value_column in ((columns[0], columns[-1]), (columns[-1], columns[0])):
        entries = [(row, well) for row in rows if (well := well_in(sheet.cell(row, well_column)))]
        if not entries or 2 * len(entries) < sum(sheet.cell(row, well_column) != "" for row in rows):
            continue
        places: dict[Well, Place] = {}
        for row, well in entries:
            if well in places:
                raise PoolDeskError(
                    f"Well {well} is in both {sheet.place(places[well][0], well_column)} and "
                    f"{sheet.place(row, well_column)}. Select the rows of one plate and one target."
                )
            places[well] = (row, value_column)
        above = (sheet.cell(row, value_column) for row in range(entries[0][0] - 1, -1, -1))
        heading = next((cell for cell in above if cell != "" and not is_value(cell)), "")
        return Block("", "list", Rank.RAW, places, is_ct(str(heading)), frozenset(places))
    return None


def _grid(sheet: Sheet, rows: range, columns: range, first_well: Well) -> Block:
    rows, columns = _from_labels(sheet, rows, columns)
    if not rows or not columns:
        return Block("", "grid", Rank.RAW, {})
    letters = _letters(sheet, rows, columns[0])
    body = columns[1:] if letters else columns
    numbers = column_numbers(sheet.rows[rows[0]][: columns.stop], body.start)
    if letters:
        has_numbers = rows[0] not in letters and bool(numbers)
    else:
        _require_only_values(sheet, rows, columns)
        has_numbers = len(numbers) == len(body) >= _FEWEST_BARE_COLUMN_NUMBERS and counts_up(numbers)
        letters = {row: first_well.row + at for at, row in enumerate(rows[1:] if has_numbers else rows)}
    if not has_numbers:
        numbers = {column: first_well.column + at for at, column in enumerate(body)}
    if len(set(letters.values())) < len(letters):
        raise PoolDeskError("A row letter comes twice in the range. Select one plate.")
    for row in rows[1:]:
        if row not in letters and not is_blank(sheet.rows[row][body.start : body.stop]):
            raise PoolDeskError(f"There is no row letter in {sheet.place(row, columns[0])}. Select one read.")
    if max(letters.values(), default=0) >= MOST_ROWS or max(numbers.values(), default=0) >= MOST_COLUMNS:
        raise PoolDeskError(
            f"From well {first_well}, the range runs off the largest plate "
            f"({MOST_ROWS} rows and {MOST_COLUMNS} columns). Select one plate."
        )
    places = {
        Well(letter, number): (row, column) for row, letter in letters.items() for column, number in numbers.items()
    }
    return Block("", "grid", Rank.RAW, places)


def _letters(sheet: Sheet, rows: range, column: int) -> dict[int, int]:
    """The plate row that each sheet row is labelled with, if the column holds row letters."""
    if any(is_value(sheet.cell(row, column)) for row in rows[1:]):
        return {}
    return {row: letter for row in rows if (letter := row_in(sheet.cell(row, column))) is not None}


def _from_labels(sheet: Sheet, rows: range, columns: range) -> tuple[range, range]:
    """Leave out the margin that a generous selection has above and left of a grid's labels."""
    for column in columns[:MOST_COLUMNS]:
        if letters := _letters(sheet, rows, column):
            above = [row for row in range(rows.start, min(letters)) if not is_blank(sheet.rows[row])]
            return range(above[-1] if above else min(letters), rows.stop), range(column, columns.stop)
    return rows, columns


def _require_only_values(sheet: Sheet, rows: range, columns: range) -> None:
    """With no labels to go by, a title or a heading in the range would shift every well."""
    edge = [(row, column) for row in rows[:1] for column in columns] + [(row, columns[0]) for row in rows]
    for place in edge:
        if sheet.cell(*place) != "" and not is_value(sheet.cell(*place)):
            raise PoolDeskError(f"{sheet.quote(*place)} is not a value. Select only the wells.")
