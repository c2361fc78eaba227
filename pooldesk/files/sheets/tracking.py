"""Reports progress through long lists."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeVar

from pooldesk.codes.design import Progress

T = TypeVar("T")
_MOST_REPORTS = 200


@dataclass(frozen=True)
class Stage:
    """Part `number`, from 0, of `stages` equal parts of the work."""

    progress: Progress
    text: str
    number: int
    stages: int

    def report(self, share: float) -> None:
        self.progress((self.number + share) / self.stages, self.text)

    def track(self, things: Iterable[T], total: int) -> Iterator[T]:
        every = max(1, total // _MOST_REPORTS)
        for done, thing in enumerate(things):
            if done % every == 0:
                self.report(done / total)
            yield thing
