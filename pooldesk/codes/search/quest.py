"""The hunt for one cell of the catalogue: try many groups briefly, and stay with the promising ones."""

from bisect import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from math import inf, isqrt
from random import Random
from time import monotonic

import numpy as np

from pooldesk.codes.catalogue import Entry
from pooldesk.codes.matrix import Matrix
from pooldesk.codes.outcomes import outcome_count
from pooldesk.codes.overlap import overlap_allowed, weight_needed
from pooldesk.codes.search.groups import LARGEST_GROUP, Generators, elements, random_group
from pooldesk.codes.search.trial import Setting, Trial
from pooldesk.codes.search.vetting import SMALL, vetted

MOST_POOLS = 63
_MOST_CASES = {1: 11_000_000, 2: 4_000_000, 3: 2_200_000}
_TRIALS_KEPT = 24
_FIRST_RUN_SECONDS = 0.05
_MOST_COLUMNS_BY_OVERLAP = 20_000


@dataclass(frozen=True)
class Quest:
    defectives: int
    distance: int
    pools: int
    most_weight: int = MOST_POOLS
    enough: int | None = None  # samples at which to report at once, before the user can stop the search

    def admits(self, entry: Entry) -> bool:
        return (
            entry.defectives == self.defectives
            and entry.distance >= self.distance
            and entry.pools <= self.pools
            and entry.weight <= self.most_weight
        )

    @property
    def weights(self) -> range:
        """Lighter columns than these save no pool; heavier ones make nearly every pool positive."""
        lightest = max(2, self.defectives + self.distance - 1)
        heaviest = max(lightest + 1, round(self.pools * 0.72 / self.defectives) + 1)
        return range(lightest, min(heaviest, self.most_weight, self.pools - 1) + 1)

    @property
    def most_columns(self) -> int:
        """The most that can be checked case by case in seconds. Protection takes more sorting to check."""
        budget = _MOST_CASES[self.distance]
        return bisect(range(1, 10**5), budget, key=lambda count: outcome_count(count, self.defectives))


def pursue(quest: Quest, known: Sequence[Entry], seed: int, seconds: float) -> list[Entry]:
    """Search for about `seconds`, and return the checked designs that nothing known outdoes."""
    hunt = _Hunt(quest, known, seed)
    if quest.weights:
        hunt.run(monotonic() + seconds)
    return vetted(hunt.best.values(), known, seed)


def _entry(quest: Quest, trial: Trial, seed: int) -> Entry:
    weight = max((leader.bit_count() for leader in trial.leaders), default=0)
    small = quest.defectives == 2 and trial.size <= SMALL
    covered = max(2, trial.setting.rules().cover_limit) if small else 0
    origin = f"orbit search, group of order {trial.order}, seed {seed}"
    return Entry(
        quest.defectives,
        quest.distance,
        quest.pools,
        weight,
        trial.size,
        trial.is_even,
        covered,
        origin,
        trial.generators,
        trial.leaders,
    )


class _Hunt:
    def __init__(self, quest: Quest, known: Sequence[Entry], seed: int) -> None:
        self.quest, self.seed, self.random = quest, seed, Random(seed)
        self.most_columns = quest.most_columns
        self.record = max(filter(quest.admits, known), key=lambda entry: entry.samples, default=None)
        nearby = Quest(quest.defectives, quest.distance, quest.pools + 1, quest.most_weight)
        self.neighbours = [
            entry
            for entry in known
            if nearby.admits(entry) and entry.pools >= quest.pools - 2 and entry.samples < 1.2 * self.most_columns
        ]
        self.fresh: list[Trial] = []
        self.best: dict[tuple[int, bool, int], Entry] = {}  # by weight, evenness and cover

    @property
    def goal(self) -> int:
        sizes = [entry.samples for entry in self.best.values()]
        return max([self.quest.pools, self.record.samples if self.record else 0, *sizes])

    def run(self, deadline: float) -> None:
        shares = {self._try_new_group: 0.45, self._stay_with_the_best: 0.45, self._try_derived: 0.1}
        spent = dict.fromkeys(shares, 0.0)
        while (started := monotonic()) < deadline and not self._has_enough():
            move = min(shares, key=lambda move: spent[move] / shares[move])
            move()
            spent[move] += monotonic() - started + 1e-3
            self.fresh = sorted(self.fresh, key=lambda trial: -trial.promise)[:_TRIALS_KEPT]

    def _has_enough(self) -> bool:
        return any(entry.samples >= (self.quest.enough or inf) for entry in self.best.values())

    def _setting(self, weights: tuple[int, ...], by_overlap: bool = False) -> Setting:
        quest = self.quest
        most = _MOST_COLUMNS_BY_OVERLAP if by_overlap else self.most_columns
        stricter = self.goal <= SMALL and self.random.random() < 0.3
        goal = isqrt(self.goal) ** 2 - 2 if stricter else self.goal
        return Setting(quest.defectives, quest.distance, quest.pools, weights, most, goal, by_overlap)

    def _try_new_group(self) -> None:
        quest, random = self.quest, self.random
        weight = random.choice(quest.weights[-8:])
        order = self.goal * 2 ** random.uniform(-5.5, 0.5)
        if self.fresh and random.random() < 0.7:
            model = random.choice([*self.fresh[:6], max(self.fresh, key=lambda trial: trial.size)])
            weight = max(model.setting.weights) + random.choice([-1, 0, 0, 0, 1])
            order = random.choice([order, model.order])
        elif self.record and random.random() < 0.5:
            weight = self.record.weight
        weight = min(max(weight, quest.weights[0]), quest.weights[-1])
        overlap = overlap_allowed(quest.defectives, weight, quest.distance)
        spare = weight - weight_needed(quest.defectives, overlap, quest.distance)
        by_overlap = overlap > 0 and not spare and random.random() < 0.1 * (quest.defectives + quest.distance)
        mixed = not by_overlap and weight > quest.distance and random.random() < 0.12
        largest = min(LARGEST_GROUP, int(2 * order) + 2)
        generators = random_group(quest.pools, range(largest // 4, largest + 1), random)
        if self.record and self.record.pools == quest.pools and random.random() < 0.03:
            generators = self.record.generators
        setting = self._setting((weight - 1, weight) if mixed else (weight,), by_overlap)
        self.fresh.append(self._first_run(Trial(setting, generators, random)))

    def _first_run(self, trial: Trial) -> Trial:
        trial.run(0)
        while not trial.rounds and trial.seconds < _FIRST_RUN_SECONDS:
            trial.run(0)
        self._note(trial)
        return trial

    def _note(self, trial: Trial) -> None:
        entry = _entry(self.quest, trial, self.seed)
        kind = (entry.weight, entry.even, entry.covered)
        if entry.samples > (self.best[kind].samples if kind in self.best else 0):
            self.best[kind] = entry

    def _stay_with_the_best(self) -> None:
        if self.fresh:
            self.fresh[0].run(min(0.2, self.fresh[0].seconds / 2))
            self._note(self.fresh[0])

    def _try_derived(self) -> None:
        """Start from a good design with about as many pools, under part of its group."""
        sources = self.neighbours + list(self.best.values())
        if not sources:
            return
        source = max(self.random.choices(sources, k=3), key=lambda e: e.samples * 0.8 ** (e.pools - self.quest.pools))
        generators, start = _adapt(source, self.quest, self.random)
        if start:
            weights = tuple(sorted({column.bit_count() for column in start}))[-2:]
            trial = Trial(self._setting(weights), generators, self.random, start)
            # It does not join the new groups, which its head start would crowd out.
            trial.run(2 * _FIRST_RUN_SECONDS)
            self._note(trial)


def _adapt(entry: Entry, quest: Quest, random: Random) -> tuple[Generators, tuple[int, ...]]:
    """Add unused pools or take one away, and keep some of the symmetry that survives."""
    group = elements(entry.generators, entry.pools) or []
    matrix = entry.matrix()
    if entry.pools > quest.pools:
        gone = int(matrix.pool_sizes.argmin())
        cells = matrix.cells()
        # Spare distance pays for the lost pool; otherwise its samples go with it.
        kept = cells if entry.distance > quest.distance else cells[~cells[:, gone]]
        matrix = Matrix.from_cells(np.delete(kept, gone, axis=1))
        group = [tuple(p - (p > gone) for p in element if p != gone) for element in group if element[gone] == gone]
    unused = range(matrix.pools, quest.pools)
    generators = tuple((*element, *unused) for element in random.choices(group, k=random.choice([0, 1, 1, 2, 2, 3])))
    return generators, tuple(matrix.words[0].tolist())
