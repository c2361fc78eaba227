"""The smallest change that gives a matrix, as really pipetted, its guarantee back."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from pooldesk.codes.checks import Cases, Conflict
from pooldesk.codes.design import Design, Progress
from pooldesk.codes.guarantee import establish
from pooldesk.codes.matrix import Matrix
from pooldesk.codes.outcomes import can_enumerate, outcome_count

Cell = tuple[int, int]  # sample, pool

_MOST_CASES_IN_ALL = 40_000_000
_MOST_NEW_POOLS = 6


@dataclass(frozen=True)
class Repair:
    """The pools in `remade` start again in fresh wells. An addition past the last pool opens a new one."""

    additions: tuple[Cell, ...]
    remade: tuple[int, ...] = ()

    def applied_to(self, matrix: Matrix) -> Matrix:
        kept = ~np.isin(matrix.members, self.remade)
        samples, pools = np.array(self.additions, np.int64).reshape(-1, 2).T
        return Matrix.from_pairs(
            matrix.samples,
            max(matrix.pools, int(pools.max(initial=0)) + 1),
            np.concatenate([matrix.owners[kept], samples]),
            np.concatenate([matrix.members[kept], pools]),
        )


def _cells(matrix: Matrix) -> set[Cell]:
    return set(zip(matrix.owners.tolist(), matrix.members.tolist(), strict=True))


def tested_part(matrix: Matrix) -> Matrix:
    """Samples that are in no pool are outside any guarantee, and must not void it for the rest."""
    return matrix.take(np.flatnonzero(matrix.weights))


def smallest_repair(
    planned: Design, real: Matrix, exhausted: set[int], closed: set[int], progress: Progress
) -> Repair | None:
    """No more can be drawn from `exhausted` samples, and no more added to `closed` pools."""
    search = _Search(planned, exhausted, closed)
    missed = [cell for cell in sorted(_cells(planned.matrix) - _cells(real)) if search.is_possible(cell)]
    restoring = _restore(planned.matrix, real, exhausted, closed)
    for tried, repair in enumerate(search.small_repairs(real, missed)):
        progress(1 - 0.95**tried, "Trying repairs")
        if len(repair.additions) <= len(restoring.additions) and search.holds(repair.applied_to(real)):
            return repair
    return restoring if search.holds(restoring.applied_to(real)) else None


def _restore(planned: Matrix, real: Matrix, exhausted: set[int], closed: set[int]) -> Repair:
    """Return to the plan, leaving out altogether any sample that ran out before it was in all its pools."""
    wanted, present = _cells(planned), _cells(real)
    dropped = {sample for sample, _ in wanted - present if sample in exhausted}
    while True:
        wanted = {cell for cell in wanted if cell[0] not in dropped}
        remade = {pool for _, pool in present - wanted if pool < planned.pools}
        remade |= {pool for _, pool in wanted - present if pool in closed}
        remade |= {pool for sample, pool in present if sample in dropped}
        additions = sorted(cell for cell in wanted if cell not in present or cell[1] in remade)
        # Making a pool again needs more of each of its samples.
        if not (also := {sample for sample, _ in additions} & exhausted):
            return Repair(tuple(additions), tuple(sorted(remade)))
        dropped |= also


class _Search:
    def __init__(self, planned: Design, exhausted: set[int], closed: set[int]) -> None:
        self.defectives, self.distance = planned.positives, planned.guarantee.distance
        self.exhausted, self.closed = exhausted, closed

    def is_possible(self, cell: Cell) -> bool:
        return cell[0] not in self.exhausted and cell[1] not in self.closed

    def holds(self, matrix: Matrix) -> bool:
        tested = tested_part(matrix)
        return tested.samples > 0 and establish(tested, self.defectives).distance >= self.distance

    def _conflict(self, matrix: Matrix) -> Conflict | None:
        tested = np.flatnonzero(matrix.weights)
        conflict = Cases(matrix.take(tested), self.defectives).within(self.distance - 1)
        return conflict and Conflict(*(tuple(tested[list(side)].tolist()) for side in conflict))

    def _separating(self, conflict: Conflict) -> list[int]:
        return sorted((set(conflict.defectives) ^ set(conflict.others)) - self.exhausted)

    def small_repairs(self, real: Matrix, missed: list[Cell]) -> Iterator[Repair]:
        """In order of size: one transfer, one pool of one sample, the missed transfers, a few such pools."""
        yield from (Repair((cell,)) for cell in missed[:8] if real.weights[cell[0]])
        if not can_enumerate(real.samples, real.pools + _MOST_NEW_POOLS, self.defectives):
            return
        trials = _MOST_CASES_IN_ALL // (outcome_count(real.samples, self.defectives) * self.distance**2)
        if conflict := self._conflict(real):
            # Whatever mends the matrix mends this conflict, so only its samples and its dark pools matter.
            dark = np.flatnonzero(~real.outcome((*conflict.defectives, *conflict.others))).tolist()
            cells = ((sample, pool) for pool in dark for sample in self._separating(conflict))
            yield from (Repair((cell,)) for cell in islice(filter(self.is_possible, cells), trials))
            yield from (Repair(((sample, real.pools),)) for sample in self._separating(conflict))
        if missed:
            yield Repair(tuple(missed))
        yield from self._lone_pools(real, tuple(missed))

    def _lone_pools(self, real: Matrix, additions: tuple[Cell, ...]) -> Iterator[Repair]:
        """Give samples a pool of their own, one at a time, starting with the one that slipped furthest."""
        for pool in range(real.pools, real.pools + _MOST_NEW_POOLS):
            conflict = self._conflict(Repair(additions).applied_to(real))
            if not conflict or not (samples := self._separating(conflict)):
                return
            usual = np.median(real.weights)
            additions += ((max(samples, key=lambda sample: abs(real.weights[sample] - usual)), pool),)
            yield Repair(additions)
