"""Runs every layout's finder over the sheets, and picks the likeliest raw measurements."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from pooldesk.errors import PoolDeskError
from pooldesk.files.cells import Sheet, cell_name
from pooldesk.files.readers.block import Block, Rank
from pooldesk.files.readers.grid_blocks import grid_blocks
from pooldesk.files.readers.lettered import find_grids
from pooldesk.files.readers.sideways import sideways_lists
from pooldesk.files.readers.softmax import plate_sections
from pooldesk.files.readers.table_blocks import table_blocks
from pooldesk.files.readers.tables import headed_tables, unheaded_tables
from pooldesk.files.readers.titles import joined
from pooldesk.files.readers.unlettered import bare_grids, numbered_grids
from pooldesk.files.readers.values import ValueReader, is_dash
from pooldesk.files.readers.vocabulary import sheet_rank
from pooldesk.lab.readings import Flag, Reading, Value
from pooldesk.lab.wells import Well

MOST_READINGS = 20_000
_SETTINGS_ROWS = 30


@dataclass(frozen=True)
class _Found:
    sheet: Sheet
    block: Block
    rank: Rank
    values: dict[Well, Value]
    problem: str | None = None


def detect(sheets: Sequence[Sheet]) -> tuple[tuple[Reading, ...], tuple[int, ...]]:
    """Every reading, and the indices of those that could be the raw measurement, likeliest first."""
    found = [entry for sheet in sheets for entry in _read_sheet(sheet) if entry.rank < Rank.LAYOUT]
    if not found:
        return (), ()
    if any(entry.rank == Rank.CT for entry in found):
        # A Ct outranks the other columns of a qPCR export, but a grid may well be another plate.
        found = [
            replace(entry, rank=Rank.CT) if entry.rank == Rank.RAW and entry.block.shape != "list" else entry
            for entry in found
        ]
    best = min(entry.rank for entry in found)
    for entry in found:
        if entry.problem and entry.rank == best:
            raise PoolDeskError(entry.problem)
    found = [entry for entry in found if not entry.problem]
    readings = tuple(
        Reading(name, entry.values, entry.block.is_ct) for name, entry in zip(_names(found), found, strict=True)
    )
    return readings, _plausible(found, best)


def _blocks(sheet: Sheet) -> Iterator[Block]:
    """The surest layouts go first, and take their rows away from the vaguer ones."""
    taken: set[int] = set()
    for grid in find_grids(sheet):
        taken.update(grid.rows)
        yield from grid_blocks(sheet, grid)
    for table in headed_tables(sheet, taken):
        yield from table_blocks(sheet, table)
    sections = plate_sections(sheet)
    yield from numbered_grids(sheet, sections, taken)
    yield from sideways_lists(sheet, sections, taken)
    for table in unheaded_tables(sheet, taken):
        yield from table_blocks(sheet, table)
    yield from bare_grids(sheet, taken)


def _read_sheet(sheet: Sheet) -> Iterator[_Found]:
    best = sheet_rank(sheet.name)
    if any(sheet.text(row, 0).startswith("Source step:") for row in range(_SETTINGS_ROWS)):
        # A SkanIt step that calculates from other steps, under any name the user gave it.
        best = max(best, Rank.DERIVED)
    if best == Rank.LAYOUT:
        return
    blocks = [block for block in islice(_blocks(sheet), MOST_READINGS + 1) if block.places]
    if len(blocks) > MOST_READINGS:
        raise PoolDeskError(f"it holds more than the limit of {MOST_READINGS:,} readings on one sheet.")
    blocks.sort(key=_top)
    reader = ValueReader(sheet, blocks)
    has_calls = any("+" in row for row in sheet.rows)
    for block in blocks:
        rank = max(block.rank, best)
        try:
            values = reader.read_block(block)
        except PoolDeskError as error:
            yield _Found(sheet, block, rank, {}, str(error))
            continue
        if all(value is Flag.INVALID for value in values.values()) and (rank > Rank.RAW or not values):
            continue
        if not block.is_ct and all(is_dash(sheet.cell(*block.places[well])) for well in values):
            # An empty plate map looks just like a plate of negative calls.
            rank = rank if has_calls else max(rank, Rank.LAYOUT if len(blocks) > 1 else Rank.DERIVED)
        yield _Found(sheet, block, rank, values)


def _top(block: Block) -> int:
    return next(iter(block.places.values()))[0]


def _plausible(found: Sequence[_Found], best: Rank) -> tuple[int, ...]:
    """Some exports show the same values twice, as a grid and as a list. That is one choice, not two."""
    indices = [index for index, entry in enumerate(found) if entry.rank == best]
    if len({found[index].block.shape for index in indices}) == 1:
        return tuple(indices)
    first_shapes: dict[frozenset[tuple[Well, Value]], str] = {}
    return tuple(
        index
        for index in indices
        if first_shapes.setdefault(frozenset(found[index].values.items()), found[index].block.shape)
        == found[index].block.shape
    )


def _names(found: Sequence[_Found]) -> list[str]:
    several_sheets = len({entry.sheet.name for entry in found}) > 1
    names = [joined([entry.sheet.name if several_sheets else ""]) + ": " + entry.block.name for entry in found]
    names = [name.strip(": ") or "Plate" for name in names]
    counts = Counter(names)
    names = [
        f"{name} (from {cell_name(*min(entry.block.places.values()))})" if counts[name] > 1 else name
        for name, entry in zip(names, found, strict=True)
    ]
    counts = Counter(names)
    return [f"{name} #{index}" if counts[name] > 1 else name for index, name in enumerate(names)]
