"""Names and ranks the layers of a lettered grid."""

from collections.abc import Iterator

from pooldesk.files.cells import Sheet
from pooldesk.files.readers.block import Block, Rank
from pooldesk.files.readers.lettered import Grid
from pooldesk.files.readers.titles import titles_above
from pooldesk.files.readers.vocabulary import is_ct, label_rank, names_measurement, title_rank


def grid_blocks(sheet: Sheet, grid: Grid) -> Iterator[Block]:
    titles = titles_above(sheet, grid.rows.start, grid.left)
    # Bio-Rad's plate view shows a well's content on one line, and leaves its Cq empty on another.
    in_use = frozenset(
        well for layer in grid.layers for well, place in layer.places.items() if sheet.cell(*place) != ""
    )
    for number, layer in enumerate(grid.layers, start=1):
        label = layer.label or grid.corner
        rank = label_rank(label)
        if rank <= Rank.RAW and not layer.label:
            rank = Rank.RAW if names_measurement(label) or titles.label else title_rank(titles.nearest)
        elif title_rank(titles.nearest) == Rank.LAYOUT:
            rank = Rank.LAYOUT
        line = f"line {number}" if len(grid.layers) > 1 and not layer.label else ""
        yield Block(
            titles.name(label, line),
            "grid",
            rank,
            layer.places,
            is_ct=is_ct(label or titles.nearest),
            listed=in_use,
            problem=grid.problem,
        )
