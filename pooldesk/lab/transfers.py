"""The one list of transfers that feeds the sheets, the on-screen guide and the robots."""

from collections.abc import Collection, Iterable, Iterator
from enum import StrEnum
from typing import NamedTuple

from pooldesk.codes.matrix import Matrix
from pooldesk.lab.bench import Bench, pool_parts
from pooldesk.lab.layout import Layout
from pooldesk.lab.plates import A1
from pooldesk.lab.wells import Position

DILUENT = Position("Diluent", A1)


class Kind(StrEnum):
    DILUENT = "diluent"
    SAMPLE = "sample"
    # From a finished pool's first well, after mixing it, to another of its wells.
    REPLICATE = "replicate"


class Transfer(NamedTuple):
    """Every transfer takes a fresh tip."""

    kind: Kind
    source: Position
    destination: Position
    volume_nl: int
    pool: int
    sample: int | None = None


class Step(NamedTuple):
    """The transfers from one source. `key` names the step in a run's record of progress."""

    key: str
    title: str
    transfers: tuple[Transfer, ...]

    @property
    def kind(self) -> Kind:
        return self.transfers[0].kind

    @property
    def source(self) -> Position:
        return self.transfers[0].source

    @property
    def sample(self) -> int | None:
        return self.transfers[0].sample


def sample_key(sample: int) -> str:
    return f"sample {sample}"


def replicate_key(mixed_in: Position) -> str:
    return f"replicate {mixed_in}"


def sample_step(key: str, title: str, sample: int, pools: list[int], layout: Layout, bench: Bench) -> Step:
    source, volume_nl = layout.samples[sample], bench.transfer_nl
    transfers = (Transfer(Kind.SAMPLE, source, layout.pools[pool][0], volume_nl, pool, sample) for pool in pools)
    return Step(key, title, tuple(transfers))


def diluent_steps(key: str, missing_parts: dict[int, int], layout: Layout, bench: Bench) -> Iterator[Step]:
    transfers = tuple(
        Transfer(Kind.DILUENT, DILUENT, layout.pools[pool][0], parts * bench.transfer_nl, pool)
        for pool, parts in missing_parts.items()
        if parts > 0
    )
    if transfers:
        yield Step(key, "Diluent", transfers)


def planned_steps(matrix: Matrix, names: list[str], layout: Layout, bench: Bench) -> Iterator[Step]:
    """Diluent goes first, into empty wells; then each sample in turn."""
    missing = [parts - size for parts, size in zip(pool_parts(bench, matrix), matrix.pool_sizes.tolist(), strict=True)]
    yield from diluent_steps("diluent", dict(enumerate(missing)), layout, bench)
    for sample, pools in enumerate(matrix.columns()):
        if pools:
            yield sample_step(sample_key(sample), names[sample], sample, pools, layout, bench)


def replicate_steps(names: tuple[str, ...], volumes_nl: list[int], layout: Layout, bench: Bench) -> Iterator[Step]:
    for pool, (first, *others) in enumerate(layout.pools):
        share = bench.replicate_nl(volumes_nl[pool])
        if others and share:
            transfers = tuple(Transfer(Kind.REPLICATE, first, other, share, pool) for other in others)
            yield Step(replicate_key(first), f"Mix and share out {names[pool]}", transfers)


def without(steps: Iterable[Step], missed: Collection[tuple[int, int]]) -> Iterator[Step]:
    """Leave out the transfers of these samples into these pools."""
    affected = {sample for sample, _ in missed}
    for step in steps:
        if step.sample not in affected:
            yield step
        elif kept := tuple(transfer for transfer in step.transfers if (step.sample, transfer.pool) not in missed):
            yield step._replace(transfers=kept)
