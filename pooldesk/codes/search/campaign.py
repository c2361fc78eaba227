"""Runs quests on all cores, in processes that can be stopped at once."""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterable, Iterator
from multiprocessing.pool import AsyncResult
from time import sleep

from pooldesk.codes.catalogue import Entry, merged
from pooldesk.codes.search.quest import Quest, pursue


def campaign(
    quests: Iterable[tuple[Quest, float]],
    known: Iterable[Entry],
    seed: int,
    waiting: Callable[[], None] = lambda: None,
    workers: int | None = None,
) -> Iterator[tuple[Quest, list[Entry]]]:
    """Give each quest its seconds, and yield it with what it found. `waiting` may raise to stop them all."""
    entries, queue = list(known), enumerate(quests, seed)
    workers = workers or os.cpu_count() or 1
    running: list[tuple[Quest, AsyncResult[list[Entry]]]] = []
    # Forking a process that has a window and threads is unsafe.
    with multiprocessing.get_context("spawn").Pool(workers, _yield_to_the_user) as pool:
        while True:
            while len(running) < workers and (job := next(queue, None)):
                quest_seed, (quest, seconds) = job
                relevant = [entry for entry in entries if entry.defectives == quest.defectives]
                running.append((quest, pool.apply_async(pursue, (quest, relevant, quest_seed, seconds))))
            if not running:
                return
            waiting()
            sleep(0.02)
            for quest, result in [job for job in running if job[1].ready()]:
                running.remove((quest, result))
                if found := result.get():
                    entries = merged([*entries, *found])
                yield quest, found


def _yield_to_the_user() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(15)
