"""Runs long work off the window's thread, and brings the result back to it."""

from collections.abc import Callable
from dataclasses import dataclass
from threading import Thread
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from pooldesk.codes.design import Progress
from pooldesk.errors import Cancelled, PoolDeskError

Result = TypeVar("Result")


@dataclass
class _Task:
    work: Callable[[Progress], Any]
    done: Callable[[Any], None]
    failed: Callable[[PoolDeskError], None]
    label: str
    stopping: bool = False
    outdated: bool = False
    thread: Thread | None = None


class Tasks(QObject):
    """Each channel runs one task at a time. A new task outdates the running one, whose result is dropped."""

    # The share done (below 0 if unknown) and a line of text; empty text when nothing is left to show.
    progressed = Signal(float, str)
    _reported = Signal(object, float, str)
    _ended = Signal(str, object, object)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._running: dict[str, _Task] = {}
        self._waiting: dict[str, _Task] = {}
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
        self._reported.connect(self._show, Qt.ConnectionType.QueuedConnection)

    @property
    def idle(self) -> bool:
        return not self._running

    def is_running(self, channel: str) -> bool:
        return channel in self._running

    def start(
        self,
        channel: str,
        work: Callable[[Progress], Result],
        done: Callable[[Result], None],
        failed: Callable[[PoolDeskError], None],
        label: str = "",
    ) -> None:
        """A task with a label is shown to the user, who may stop it."""
        task = _Task(work, done, failed, label)
        if channel in self._running:
            self.abandon(channel)
            self._waiting[channel] = task
        else:
            self._launch(channel, task)

    def stop(self) -> None:
        """Ask the shown tasks to stop. One that returns what it has so far is still delivered."""
        for task in self._running.values():
            task.stopping |= bool(task.label)

    def abandon(self, channel: str | None = None) -> None:
        for name, task in self._running.items():
            if channel in (name, None):
                task.stopping = task.outdated = True
                self._waiting.pop(name, None)

    def join(self) -> None:
        """Abandon everything, and wait until no thread is left."""
        self.abandon()
        for task in self._running.values():
            if task.thread:
                task.thread.join()

    def _launch(self, channel: str, task: _Task) -> None:
        def progress(share: float, text: str) -> None:
            if task.stopping:
                raise Cancelled("Stopped.")
            self._reported.emit(task, share, text)

        def run() -> None:
            try:
                self._ended.emit(channel, task.work(progress), None)
            except BaseException as error:
                self._ended.emit(channel, None, error)

        self._running[channel] = task
        task.thread = Thread(target=run, name=channel, daemon=True)
        self._show(task, -1, task.label)
        task.thread.start()

    def _show(self, task: _Task, share: float, text: str) -> None:
        if task.label and any(task is running for running in self._running.values()):
            self.progressed.emit(share, text)

    def _deliver(self, channel: str, result: object, error: BaseException | None) -> None:
        task = self._running.pop(channel)
        if following := self._waiting.pop(channel, None):
            self._launch(channel, following)
        if task.label:
            self.progressed.emit(-1, next((other.label for other in self._running.values() if other.label), ""))
        if error is not None and not isinstance(error, PoolDeskError):
            raise error
        if task.outdated or isinstance(error, Cancelled):
            return
        if error is None:
            task.done(result)
        else:
            task.failed(error)
