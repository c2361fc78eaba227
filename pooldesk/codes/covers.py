"""The decoder's second step: which sets of a few candidates make exactly the positive pools positive?"""

from collections.abc import Iterator

_FEW_COLUMNS = 40


class OutOfBudget(Exception):
    """The search was cut short, so nothing may be concluded from what it did not find."""


class Budget:
    """Counts columns looked at, not seconds, so that a verdict is the same on every computer."""

    def __init__(self, steps: int = 4_000_000) -> None:
        self.steps = steps

    def spend(self, steps: int) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise OutOfBudget


def _pairs(columns: list[tuple[int, int]], needed: int, budget: Budget) -> list[tuple[int, ...]]:
    """The usual case, two defectives among a few candidates, without the cost of recursion."""
    pool = needed & -needed
    masks = [mask for _, mask in columns]
    found: list[tuple[int, ...]] = []
    for first, mask in columns:
        if not mask & pool:
            continue
        missing = needed & ~mask
        if not missing:
            found.append((first,))
            continue
        # Most columns have no partner, and this bare loop is the quickest way to learn that.
        for other in masks:
            if other & missing == missing:
                break
        else:
            continue
        for second, other in columns:
            # Where both hold the pool, the pair is taken in one order only.
            if other & missing == missing and (first < second or not other & pool) and other & needed != needed:
                found.append((first, second))
    budget.spend(len(columns) ** 2 // 4)
    return found


def covers(columns: list[tuple[int, int]], needed: int, most: int, budget: Budget) -> Iterator[tuple[int, ...]]:
    """Yield sets of at most `most` (sample, mask) columns whose union holds `needed`.

    No set comes twice, and every cover of at most that size contains one that is yielded.
    """
    if not needed:
        yield ()
        return
    if not most:
        return
    budget.spend(len(columns) + 10)
    if most == 1:
        yield from ((sample,) for sample, mask in columns if mask & needed == needed)
        return
    if most == 2 and len(columns) <= _FEW_COLUMNS:
        yield from _pairs(columns, needed, budget)
        return
    once = twice = widest = 0
    for _, mask in columns:
        twice |= once & mask
        once |= mask
        widest = max(widest, (mask & needed).bit_count())
    if needed & ~once or widest * most < needed.bit_count():
        return
    # Some chosen column holds this pool. A pool with only one candidate leaves no choice.
    choices = needed & ~twice or needed
    pool = choices & -choices
    holders = [column for column in columns if column[1] & pool]
    others = [column for column in columns if not column[1] & pool]
    while holders:
        sample, mask = holders.pop()
        budget.spend(1 + len(columns) // 32)
        for rest in covers(others + holders, needed & ~mask, most - 1, budget):
            yield (sample, *rest)
