"""Labels to cut out, for plates and tubes."""

from collections.abc import Iterator, Sequence
from itertools import islice

from reportlab.lib.units import mm

from pooldesk.experiment.run import Plan
from pooldesk.files.sheets.overview import NOT_READ, pool_entries
from pooldesk.files.sheets.pdf.fonts import Style, abridged
from pooldesk.files.sheets.pdf.pages import RULE, Block, Pages, stacked
from pooldesk.files.sheets.pdf.prose import heading, text_block
from pooldesk.files.sheets.tracking import Stage

_ACROSS = 4
_PAD = 2 * mm
_NAME, _SMALL = Style(10, bold=True), Style(7.5)


def labels(pages: Pages, stage: Stage) -> None:
    texts = list(_texts(pages.run.plan))
    tracked = stage.track(texts, len(texts))
    rows = iter(lambda: list(islice(tracked, _ACROSS)), [])
    pages.flow((_row(pages, row) for row in rows), heading=heading(pages, "Labels", "Cut along the lines."))


def _texts(plan: Plan) -> Iterator[tuple[str, str]]:
    """Samples get labels only where they are in tubes."""
    layout, bench = plan.layout, plan.bench
    yield from ((name, bench.pool_plates.plate.label) for name in layout.pool_plates)
    yield from ((name, bench.sample_plates.plate.label) for name in layout.sample_plates)
    for position, entry in pool_entries(plan).items():
        if entry.name != NOT_READ:
            yield f"{entry.name} {entry.detail}".strip(), str(position)
    if bench.sample_plates.plate.is_rack:
        yield from zip(plan.sample_names, map(str, layout.samples), strict=True)


def _row(pages: Pages, texts: Sequence[tuple[str, str]]) -> Block:
    width = pages.width / _ACROSS
    room = width - 2 * _PAD
    blocks = [
        stacked(
            [
                text_block(pages, abridged(name, _NAME, room, 20), _NAME),
                text_block(pages, [*abridged(place, _SMALL, room, 10), f"Run {pages.run.run_id}"], _SMALL),
            ]
        )
        for name, place in texts
    ]
    height = max(block.height for block in blocks) + 2 * _PAD

    def draw(x: float, top: float) -> None:
        pages.pen(0.4, RULE)
        for number, block in enumerate(blocks):
            pages.canvas.rect(x + number * width, top - height, width, height)
            block.draw(x + number * width + _PAD, top - _PAD)

    return Block(height, draw)
