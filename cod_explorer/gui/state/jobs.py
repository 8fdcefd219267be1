"""Work off the GUI thread. A new job supersedes the one under way that has the same key.

A worker holds no Qt object of its own: it puts results in a queue, and the GUI thread hands them on. Nor may
it import a module that uses Qt: PySide makes its classes on first use, and doing so off the GUI thread can crash.
"""

import os
import queue
import sys
import threading
import time
from collections.abc import Callable, Generator, Hashable
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from cod_explorer.model.core import progress
from cod_explorer.model.core.errors import DesignError

GRACE = 0.02  # seconds for which quick work is awaited, so that the window does not flicker through "working"
_NICENESS = 6  # of work that is not awaited, which then gets a fifth of a core that the window wants too
_PAUSE = 0.04  # seconds for which the window has the interpreter to itself, to paint a stage or an edit


@dataclass(eq=False)
class Job:
    key: Hashable
    label: str  # empty for work that the user is not told about
    work: Callable[[], Any] | None  # a generator gives its results in stages
    started: float = field(default_factory=time.monotonic)
    is_due: bool = True  # False while it waits for the window to paint
    is_quick: bool = False
    fraction: float = 0.0
    stopped: threading.Event = field(default_factory=threading.Event)
    thread: threading.Thread | None = None
    answered: threading.Event = field(default_factory=threading.Event)
    mail: queue.SimpleQueue[tuple[str, Any]] = field(default_factory=queue.SimpleQueue)

    def watch(self, fraction: float) -> None:
        self.fraction = fraction
        if self.stopped.is_set():
            raise progress.Cancelled


def _give_way() -> None:
    """Put this thread, and those that it starts, behind the window's. Windows and macOS do so by themselves."""
    if sys.platform == "linux":
        os.nice(_NICENESS)  # Linux applies it to this thread alone


def _run(job: Job, send: Callable[[Job, str, Any], None]) -> None:
    work, job.work = job.work, None
    assert work
    if not job.is_quick:
        _give_way()
    try:
        with progress.watched(job.watch):
            result = work()
            if not isinstance(result, Generator):
                send(job, "result", result)
            else:
                for stage in result:
                    send(job, "result", stage)
                    if job.stopped.wait(_PAUSE):
                        break
    except progress.Cancelled:
        pass
    except MemoryError:
        send(job, "error", DesignError("There is not enough memory for that."))
    except Exception as error:
        send(job, "error", error)
    send(job, "ended", None)


class Stopped(DesignError):
    def __init__(self) -> None:
        super().__init__("Cancelled.")


class Jobs(QObject):
    changed = Signal()
    _woke = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.wanted: dict[Hashable, tuple[Job, Callable[[Any], object], Callable[[DesignError], object]]] = {}
        self.running: dict[Hashable, Job] = {}
        self._waiting_turns = 0
        self._woke.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def start(
        self,
        key: Hashable,
        label: str,
        work: Callable[[], Any],
        done: Callable[[Any], object],
        failed: Callable[[DesignError], object],
        quick: bool = False,
        after_painting: bool = False,
    ) -> None:
        """Start work on a thread of its own.

        `done` and `failed` are called on the GUI thread; for `quick` work, usually before this returns. Work
        that begins `after_painting` does not compete for the interpreter while the window shows what led to it.
        """
        self.drop(key)
        job = Job(key, label, work, is_due=not after_painting, is_quick=quick)
        if after_painting:
            QTimer.singleShot(int(1000 * _PAUSE), self, lambda: self._release(job))
        self.wanted[key] = job, done, failed
        patience = GRACE if quick else 0.0
        deadline = time.monotonic() + patience
        if (old := self.running.get(key)) and old.thread:
            old.thread.join(patience)
        # Only this key's results: the caller may be in the middle of something, such as an undo.
        self._deliver_to([old] if old and quick else [])
        if quick and job.answered.wait(max(0.0, deadline - time.monotonic())):
            self._deliver_to([job])

    def in_turns(self, first: Callable[[], object], *rest: Callable[[], object]) -> None:
        """Take steps that need the GUI thread, the first at once, with a turn of the event loop after each."""

        def go_on() -> None:
            self._waiting_turns -= 1
            self.in_turns(*rest)

        first()
        if rest:
            self._waiting_turns += 1
            QTimer.singleShot(1, self, go_on)  # a delay of 0 would come before the user's input

    def _release(self, job: Job) -> None:
        job.is_due = True
        self._launch()

    def drop(self, key: Hashable) -> None:
        """Stop a job and forget it."""
        if key in self.wanted:
            self.wanted.pop(key)[0].stopped.set()

    def cancel(self) -> None:
        """Stop all that the user can see, and tell whoever waits for it."""
        for job, _, failed in [entry for entry in self.wanted.values() if entry[0].label]:
            self.drop(job.key)
            failed(Stopped())
        self.changed.emit()

    @property
    def idle(self) -> bool:
        return not (self.wanted or self.running or self._waiting_turns)

    def oldest(self) -> Job | None:
        return min(
            (job for job, *_ in self.wanted.values() if job.label), key=lambda job: job.started, default=None
        )

    def shut_down(self) -> None:
        for key in list(self.wanted):
            self.drop(key)
        for job in self.running.values():
            if job.thread:
                job.thread.join()
        self.running.clear()

    def _send(self, job: Job, what: str, value: Any) -> None:
        job.mail.put((what, value))
        job.answered.set()
        self._woke.emit()

    def _launch(self) -> None:
        """Start one thread for each key at a time, so that superseded work cannot pile up."""
        for key, (job, *_) in self.wanted.items():
            if job.is_due and key not in self.running:
                job.thread = threading.Thread(target=_run, args=(job, self._send), name=f"job: {job.label}")
                self.running[key] = job
                job.thread.start()
        self.changed.emit()

    def _deliver(self) -> None:
        self._deliver_to(list(self.running.values()))

    def _deliver_to(self, jobs: list[Job]) -> None:
        try:
            for job in jobs:
                while not job.mail.empty():
                    self._hand_on(job, *job.mail.get())
        finally:
            self._launch()
            if not all(job.mail.empty() for job in jobs):  # an error has cut the round short
                self._woke.emit()

    def _hand_on(self, job: Job, what: str, value: Any) -> None:
        if what == "ended":
            if self.running.pop(job.key, None) and job.thread:
                job.thread.join()
            if not job.stopped.is_set():
                del self.wanted[job.key]
        elif not job.stopped.is_set():
            _, done, failed = self.wanted[job.key]
            if what == "result":
                done(value)
            elif isinstance(value, DesignError):
                failed(value)
            else:
                failed(DesignError("An unexpected error stopped it."))
                raise value
