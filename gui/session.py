"""The long-lived objects behind the window. They outlast it when the language or the theme changes."""

import gc
from collections.abc import Callable

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.text import Text, tr
from models.study.overview import in_money_of
from models.study.registry import MAIN_JOB, ORDER, section

from .document import Document
from .files.exports import Exports
from .files.files import Files
from .files.recovery import Recovery
from .results import Results
from .settings import Settings
from .tasks import Job, Tasks
from .words import use_money, wording


def _load_analyses(progress: Progress) -> None:
    for at, name in enumerate(ORDER):
        section(name)
        progress(at / len(ORDER))


class Session(QObject):
    """Owns the document, its results, the workers and the files, and carries the signals between panels."""

    show_setting = Signal(str)  # a study key, or a section's name
    show_chart = Signal(str, object)  # a section's name, and the key of one of its pages of charts
    show_overview = Signal()
    told = Signal(object)  # a passing word, such as that a file was saved
    refused = Signal(object)  # a Refusal that belongs to no section; None withdraws it

    def __init__(self) -> None:
        super().__init__()
        self.window: QWidget | None = None
        self.settings = Settings()
        self.tasks = Tasks(self)
        self.document = Document(self)
        self.results = Results(self.document, self.tasks, self)
        self.results.changed.connect(self._follow_money)  # before any panel hears of the change
        self.recovery = Recovery(self.document, self)
        self.files = Files(self)
        self.exports = Exports(self)
        self._loaded = False
        self._writing: Job | None = None
        self._after_writing: list[Callable[[], object]] = []
        self.tasks.ended.connect(self._take_turns)
        self.files.opened.connect(lambda: self.when_written(self.recovery.delete_earlier_copies))
        self._waiting: list[Callable[[], object]] = []

    def when_loaded(self, act: Callable[[], object]) -> None:
        """Act once SciPy and the analyses are in memory. They load in a worker, so that the window shows first."""
        if self._loaded:
            act()
            return
        self._waiting.append(act)
        if len(self._waiting) == 1:
            self.tasks.start(Job(tr("Starting"), _load_analyses, self._release, self._fail_to_load, cancellable=False))

    def _release(self, _: None) -> None:
        self._loaded = True
        gc.freeze()  # the libraries' objects live for ever: spare the collector from walking them
        while self._waiting:
            self._waiting.pop(0)()

    def _fail_to_load(self, refusal: Refusal) -> None:
        self._waiting.clear()
        self.refused.emit(refusal)

    def work(self, title: Text, work: Callable[[Progress], object], done: Callable[..., None]) -> Job:
        """Run a job that belongs to no section."""
        self.refused.emit(None)
        return self.tasks.start(Job(title, work, done, self.refused.emit))

    def write(self, work: Callable[[Progress], object], done: Callable[..., None]) -> None:
        """Write a file. Writes take turns, so that an earlier save cannot land on a later one."""

        def start() -> None:
            self._writing = self.work(tr("Saving"), work, done)

        self.when_written(start)

    def when_written(self, act: Callable[[], object]) -> None:
        """Act once the file being written, and all those already waiting, are done."""
        self._after_writing.append(act)
        self._take_turns()

    def _take_turns(self) -> None:
        while self._after_writing and self._writing not in self.tasks.jobs:
            self._after_writing.pop(0)()

    def analyse(self) -> None:
        """Compute the study's sections and, if it has claims, those of the main job; then show the overview."""
        sections = self.document.study.sections
        self.results.run([*sections, *(MAIN_JOB if "data" in sections else ())])
        self.show_overview.emit()

    def _follow_money(self) -> None:
        words = in_money_of(wording(), self.document.study, self.results.outcomes())
        use_money(words.currency, words.unit)

    def cancel_all(self) -> None:
        """Stop the computing of every section, and every other job that can be cancelled."""
        self.results.cancel()
        for job in [job for job in self.tasks.jobs if job.cancellable]:
            self.tasks.cancel(job)

    def shut_down(self) -> None:
        """Stop the workers and delete this run's private folder, before a clean exit."""
        self.results.cancel()
        self.tasks.shut_down()
        self.results.cache.close()
        self.recovery.discard()
