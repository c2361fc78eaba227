"""Transfers cut to the size of a tip."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pooldesk.lab.transfers import Kind, Transfer
from pooldesk.lab.wells import Position

MIX_CYCLES = 5


class Stroke(NamedTuple):
    """All that one tip does. With `mix`, it first mixes the source, which is then a finished pool."""

    kind: Kind
    source: Position
    destination: Position
    volume_nl: int
    mix: bool


def strokes(transfers: Iterable[Transfer], largest_nl: int) -> Iterator[Stroke]:
    """Split large volumes evenly, so that no remainder falls below the pipette's minimum."""
    mixed: set[Position] = set()
    for transfer in transfers:
        parts = -(-transfer.volume_nl // largest_nl)
        each, extra = divmod(transfer.volume_nl, parts)
        for part in range(parts):
            mix = transfer.kind is Kind.REPLICATE and transfer.source not in mixed
            if mix:
                mixed.add(transfer.source)
            yield Stroke(transfer.kind, transfer.source, transfer.destination, each + (part < extra), mix)
