"""Finds lists with the wells along the top, and one row for each read or time point."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from pooldesk.files.cells import Row, Sheet, is_blank, plain_words
from pooldesk.files.readers.block import Block, Rank, filled_rows, well_in
from pooldesk.files.readers.softmax import PlateSection
from pooldesk.files.readers.titles import joined, titles_above
from pooldesk.files.readers.vocabulary import heading_rank, is_ct, title_rank
from pooldesk.lab.wells import Well

_FEWEST_WELLS = 3


def sideways_lists(sheet: Sheet, sections: Mapping[int, PlateSection], taken: set[int]) -> list[Block]:
    """The rows of the lists are added to `taken`."""
    blocks: list[Block] = []
    latest: dict[str, int] = {}
    for header, row in enumerate(sheet.rows):
        if header in taken or not (runs := _well_runs(row)):
            continue
        for block in _list_blocks(sheet, header, runs, sections.get(header), taken):
            # A long list may be wrapped, with the same reads under each stretch of wells.
            earlier = blocks[latest[block.name]] if block.name in latest else None
            if earlier and block.name and earlier.places.keys().isdisjoint(block.places):
                places = {**earlier.places, **block.places}
                blocks[latest[block.name]] = replace(earlier, places=places, listed=frozenset(places))
            else:
                latest[block.name] = len(blocks)
                blocks.append(block)
    return blocks


def _well_runs(row: Row) -> list[dict[Well, int]]:
    """The wells named along a row, with their columns. A new run begins where the first well comes again."""
    cells = [cell for cell in row if cell != ""]
    if len(cells) < _FEWEST_WELLS or not any(map(well_in, cells[-3:])):
        return []
    runs: list[dict[Well, int]] = []
    for column, cell in enumerate(row):
        if well := well_in(cell):
            if not runs or well in runs[-1]:
                runs.append({})
            runs[-1][well] = column
    is_header = len(runs[0]) >= _FEWEST_WELLS and 2 * sum(map(len, runs)) >= len(cells)
    return runs if is_header else []


def _list_blocks(
    sheet: Sheet, header: int, runs: list[dict[Well, int]], section: PlateSection | None, taken: set[int]
) -> Iterator[Block]:
    first = min(runs[0].values())
    titles = titles_above(sheet, header)
    is_reduced = section is not None and header != next(filled_rows(sheet, section.rows.start))
    best = Rank.DERIVED if is_reduced else Rank.RAW if section else title_rank(titles.nearest)
    headings = {column: sheet.text(header, column) for column in range(first)}
    label_columns = [at for at, heading in headings.items() if not _is_temperature(heading)]
    taken.add(header)
    for row in filled_rows(sheet, header + 1):
        cells = sheet.rows[row]
        is_new_list = _well_runs(cells) and plain_words(sheet.text(row, first - 1)) not in (
            "well id",
            "sample",
        )
        if row in taken or is_new_list or (is_blank(cells[first:]) and is_blank(sheet.rows[row - 1])):
            break
        if sheet.cell(row, 0) == "~End":
            break
        taken.add(row)
        label = joined(_label(headings[at], sheet.text(row, at)) for at in label_columns)
        rank = heading_rank(joined(sheet.text(row, at) for at in label_columns))
        if rank is None or is_blank(cells[first:]):
            continue
        for index, run in enumerate(runs):
            if section:
                kind = "reduced" if is_reduced else section.wavelength(index, len(runs))
                name = joined([section.name, kind, label])
            else:
                name = titles.name(label, f"read {index + 1}" if len(runs) > 1 else "")
            places = {well: (row, column) for well, column in run.items()}
            yield Block(name, "sideways", max(rank, best), places, is_ct(label), frozenset(places))


def _is_temperature(heading: str) -> bool:
    return heading.lower().startswith(("temp", "t°", "t "))


def _label(heading: str, text: str) -> str:
    is_axis = plain_words(heading).startswith(("time", "cycle", "wavelength"))
    return f"{heading} {text}" if text and is_axis else text
