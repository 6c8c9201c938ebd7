"""The one runner of background work."""

import os
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from PySide6.QtCore import QObject, Qt, QThreadPool, QTimer, Signal

from models.core.log import log_error
from models.core.notices import OUT_OF_MEMORY, Refusal
from models.core.progress import Cancelled, Draft, Progress
from models.core.text import Text, tr
from models.core.views import Display

_PULSE_MS = 100
_DRAFT_SECONDS = 0.35


def unexpected(error: BaseException) -> Refusal:
    """Log an error that nobody foresaw, and word it for the user."""
    if isinstance(error, MemoryError):
        return Refusal(OUT_OF_MEMORY)
    message = tr(
        "An unexpected error occurred ({error}). Your work is kept; the details are in {log}.",
        error=repr(error)[:200],
        log=str(log_error(error)),
    )
    return Refusal(message)


@dataclass(eq=False)
class Job:
    """The callbacks run in the window's thread, and never once the job is cancelled."""

    title: Text
    work: Callable[[Progress], Any]
    on_done: Callable[[Any], None]
    on_refused: Callable[[Refusal], None]
    on_draft: Callable[[Display], None] | None = None
    cancellable: bool = True
    fraction: float = 0.0
    started: float = field(default_factory=time.monotonic)
    cancelled: threading.Event = field(default_factory=threading.Event)

    @property
    def noticeable(self) -> bool:
        """Old enough to deserve a progress bar."""
        return time.monotonic() - self.started > _PULSE_MS / 1000


class Tasks(QObject):
    changed = Signal()  # ten times a second while jobs run, and once after
    ended = Signal()
    _call = Signal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.jobs: list[Job] = []
        self._pool = QThreadPool(self)
        # Room for saving and for cancelled jobs that are still winding down.
        self._pool.setMaxThreadCount((os.cpu_count() or 1) + 4)
        self._pool.setExpiryTimeout(-1)
        self._pool.setStackSize(16 << 20)
        self._pulse = QTimer(self, interval=_PULSE_MS)
        self._pulse.timeout.connect(self._beat)
        self._call.connect(self._run_call, Qt.ConnectionType.QueuedConnection)

    @property
    def threads_at_work(self) -> int:
        """Cancelled jobs count until they have really stopped."""
        return self._pool.activeThreadCount()

    def start(self, job: Job) -> Job:
        self.jobs.append(job)
        self._pool.start(_Worker(job, partial(self._deliver, job), self._finish).run)
        if not self._pulse.isActive():
            self._pulse.start()
        return job

    def cancel(self, job: Job) -> None:
        job.cancelled.set()
        if job in self.jobs:
            self.jobs.remove(job)
            self.ended.emit()

    def shut_down(self) -> None:
        for job in list(self.jobs):
            self.cancel(job)
        self._pool.waitForDone()

    def in_window_thread(self, act: Callable[[], Any], progress: Progress) -> Any:
        """For a worker that needs a widget: have the window's thread act, and wait for the answer."""
        answer: Future[Any] = Future()

        def run() -> None:
            try:
                answer.set_result(act())
            except Exception as error:
                answer.set_exception(error)

        self._call.emit((None, run))
        while not wait([answer], timeout=0.05).done:
            progress.check()
        time.sleep(0.005)  # lets the window paint between two such calls
        return answer.result()

    def _deliver(self, job: Job, callback: Callable[[], None]) -> None:
        self._call.emit((job, callback))

    def _run_call(self, call: tuple[Job | None, Callable[[], None]]) -> None:
        job, callback = call
        if job is None or not job.cancelled.is_set():
            callback()

    def _beat(self) -> None:
        if not self.jobs:
            self._pulse.stop()
        self.changed.emit()

    def _finish(self, job: Job, callback: Callable[[Any], None], value: object) -> None:
        self.jobs.remove(job)
        try:
            callback(value)
        finally:
            self.ended.emit()


class _Worker:
    """The part of a job that lives in a pool thread."""

    def __init__(
        self,
        job: Job,
        deliver: Callable[[Callable[[], None]], None],
        finish: Callable[[Job, Callable[[Any], None], object], None],
    ) -> None:
        self._job, self._deliver, self._finish = job, deliver, finish
        self._draft: Draft | None = None
        self._drafted = time.monotonic()

    def run(self) -> None:
        job = self._job
        try:
            try:
                value = job.work(Progress(self._report, job.cancelled.is_set, self._receive_draft))
            except Refusal:
                self._send_draft()
                raise
        except Cancelled:
            return
        except Refusal as refusal:
            # A fresh one, since the traceback would keep the job's arrays alive.
            self._deliver(partial(self._finish, job, job.on_refused, refusal.under("")))
        except BaseException as error:  # a native library's panic is no Exception, and must not strand the job
            self._deliver(partial(self._finish, job, job.on_refused, unexpected(error)))
        else:
            self._deliver(partial(self._finish, job, job.on_done, value))

    def _report(self, fraction: float) -> None:
        self._job.fraction = fraction
        self._receive_draft(self._draft)

    def _receive_draft(self, draft: Draft | None) -> None:
        self._draft = draft
        if time.monotonic() - self._drafted > _DRAFT_SECONDS:
            self._send_draft()

    def _send_draft(self) -> None:
        draft, self._draft = self._draft, None
        if draft is not None and self._job.on_draft is not None:
            self._deliver(partial(self._job.on_draft, draft()))
            self._drafted = time.monotonic()
