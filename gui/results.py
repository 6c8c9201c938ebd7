"""Keeps each section's result in step with the study, recomputing no more than a change has touched."""

import time
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.views import Display
from models.study.outcome import Outcome, outcome_of
from models.study.overview import BOOK
from models.study.registry import ORDER, TITLES, section
from models.study.study import Study

from .document import Document
from .tasks import Job, Tasks

# All that a result depends on. Results are seeded, so equal revisions mean equal figures.
Revision = tuple[object, ...]

# Jobs take turns, since threads would only fight the window for the interpreter; a long one lets the next start.
_TURN_SECONDS = 1.5
_REMEMBERED = 3  # outcomes of a section, so that undo need not recompute
_DRAG_PAUSE_MS = 250
_DRAG_PATIENCE_SECONDS = 0.4


class Status(Enum):
    ABSENT = auto()  # not in the study
    WAITING = auto()  # will run when its turn comes
    RUNNING = auto()
    CURRENT = auto()
    OUTDATED = auto()  # costly or cancelled: waits for Run
    LONG = auto()  # waits for the user to accept a long run
    REFUSED = auto()
    BLOCKED = auto()  # rests on a section that will not run by itself


_STUCK = (Status.REFUSED, Status.OUTDATED, Status.LONG)


@dataclass
class _State:
    outcomes: list[tuple[Revision, Outcome]] = field(default_factory=list)  # the one on show comes last
    job: Job | None = None
    running: Revision | None = None
    draft: Display | None = None
    stopped: tuple[Revision, Refusal | float | None] | None = None  # refused, too long, or cancelled
    asked: Revision | None = None
    accepted: Revision | None = None


def revision_of(study: Study, name: str) -> Revision:
    chain = [*study.needs(name), name]
    chain += [read for link in chain for read in study.reads(link)]
    return (*(study.sections.get(link) for link in chain), study.claims_file if "data" in chain else None)


def compute(
    study: Study, name: str, outcomes: dict[str, Outcome], accepted: bool, progress: Progress
) -> Outcome | float:
    """The outcome, or the expected seconds of a long run that the user has not accepted."""
    from models.study.running import long_run_seconds, run_section

    results = {need: outcome.result for need, outcome in outcomes.items()}
    if not accepted and (seconds := long_run_seconds(study, name, results)):
        return seconds
    return outcome_of(name, run_section(study, name, results, progress.part(0, 0.9)), progress.part(0.9, 1))


class Results(QObject):
    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._tasks = document, tasks
        self._states = {name: _State() for name in ORDER}
        self._statuses = dict.fromkeys(ORDER, Status.ABSENT)
        self._previous = document.study
        self._dragged: set[str] = set()
        self._in_hand: list[str] = []  # the sections last edited, or the one last run
        self._drag_pause = QTimer(self, singleShot=True, interval=_DRAG_PAUSE_MS)
        self._drag_pause.timeout.connect(self._end_drag)
        self._next_turn = QTimer(self, singleShot=True, interval=round(1100 * _TURN_SECONDS))
        self._next_turn.timeout.connect(self._schedule)
        document.replaced.connect(self._forget)
        document.changed.connect(self._follow)

    def status(self, name: str) -> Status:
        return self._statuses[name]

    def outcome(self, name: str) -> Outcome | None:
        """The latest outcome, which is current only if the status says so."""
        outcomes = self._states[name].outcomes
        return outcomes[-1][1] if outcomes and self.status(name) is not Status.ABSENT else None

    def outcomes(self) -> dict[str, Outcome]:
        return {name: outcome for name in ORDER if (outcome := self.outcome(name))}

    def draft(self, name: str) -> Display | None:
        return self._states[name].draft if self.status(name) in (Status.RUNNING, Status.REFUSED) else None

    def job(self, name: str) -> Job | None:
        return self._states[name].job

    def obstacle(self, name: str) -> Refusal | float | None:
        """The refusal of a refused section, or the expected seconds of a long one."""
        stopped = self._states[name].stopped
        return stopped[1] if stopped and self.status(name) in (Status.REFUSED, Status.LONG) else None

    def blocker(self, name: str) -> str | None:
        """The first section upstream that waits for the user."""
        return next((need for need in self._study_for(name).needs(name) if self.status(need) in _STUCK), None)

    def _study_for(self, name: str) -> Study:
        """The study without the stuck sections that `name` can do without, such as one that it is compared with.

        The headline does without nothing: it would pass for that of the whole book.
        """
        study = self._document.study
        if name in BOOK:
            return study
        essential = {name}
        for link in reversed([*study.needs(name), name]):
            if link in essential and link in study.sections:
                essential |= set(study.needs(link)) if link in BOOK else section(link).needs(study.sections[link])
        for need in set(study.needs(name)) - essential:
            if self.status(need) in (*_STUCK, Status.BLOCKED):
                study = study.without(need)
        return study

    @property
    def busy(self) -> bool:
        return any(status in (Status.RUNNING, Status.WAITING) for status in self._statuses.values())

    def not_current(self) -> list[str]:
        return [name for name in self._document.study.sections if self.status(name) is not Status.CURRENT]

    def run(self, names: Iterable[str], accept_long: bool = False) -> None:
        """Add these sections to the study if need be, and compute them with all that they rest on."""
        wanted = list(names)
        self._document.include(wanted)
        study, self._in_hand = self._document.study, wanted if len(wanted) == 1 else []
        for name in {link for each in wanted for link in (*study.needs(each), each)} & study.sections.keys():
            state = self._states[name]
            state.stopped, state.asked = None, revision_of(study, name)
            if accept_long and name in wanted:
                state.accepted = state.asked
        self._schedule()

    def cancel(self, names: Iterable[str] = ORDER) -> None:
        for name in names:
            if self.status(name) in (Status.RUNNING, Status.WAITING):
                self._stop_job(name)
                self._states[name].stopped = (revision_of(self._study_for(name), name), None)
        self._schedule()

    def adopt(self, study: Study, name: str, outcome: Outcome) -> None:
        """Take an outcome computed elsewhere for `study`."""
        self._store(name, revision_of(study, name), outcome)
        self._schedule()

    def _forget(self) -> None:
        self._previous = self._document.study
        for name in ORDER:
            self._stop_job(name)
            self._states[name] = _State()

    def _follow(self, dragging: bool) -> None:
        study = self._document.study
        before = self._previous.sections
        self._in_hand = [name for name, options in study.sections.items() if options != before.get(name, options)]
        if dragging:
            self._dragged |= {n for n, options in study.sections.items() if options != before.get(n)}
            self._drag_pause.start()
        else:
            self._dragged.clear()
        self._previous = study
        self._schedule()

    def _end_drag(self) -> None:
        self._dragged.clear()
        self._schedule()

    def _schedule(self) -> None:
        study = self._document.study
        for name in ORDER:
            self._statuses[name] = self._settle(study, name)
        # What the user is working on goes first, then the chain to the headline; what nothing rests on can wait.
        ahead = [name for name in (*self._in_hand, *BOOK) if name in study.sections]
        first = [link for name in ahead for link in (*study.needs(name), name)]
        needed = {need for name in study.sections for need in study.needs(name)}
        order = sorted(study.sections, key=lambda name: ([*first, name].index(name), name not in needed))
        for at, name in enumerate(order):
            jobs = (job for other in (order[:at] if name in first else order) if (job := self.job(other)))
            room = name in self._dragged or all(time.monotonic() - job.started > _TURN_SECONDS for job in jobs)
            held_by_drag = bool(self._dragged) and name not in self._dragged
            if self.status(name) is Status.WAITING and room and not held_by_drag:
                used = self._study_for(name)
                if all(self.status(need) is Status.CURRENT for need in used.needs(name) if need in used.sections):
                    self._start(used, name)
        self.changed.emit()

    def _settle(self, study: Study, name: str) -> Status:
        state = self._states[name]
        if name not in study.sections:
            self._stop_job(name)
            return Status.ABSENT
        revision = revision_of(self._study_for(name), name)
        if state.job is not None:
            # In a drag a quick job may finish, or a fast hand would never see a picture.
            spared = name in self._dragged and time.monotonic() - state.job.started < _DRAG_PATIENCE_SECONDS
            if state.running == revision or spared:
                return Status.RUNNING
            self._stop_job(name)
        for known, outcome in state.outcomes:
            if known == revision:
                self._store(name, revision, outcome)
                return Status.CURRENT
        if state.stopped and state.stopped[0] == revision:
            cause = state.stopped[1]
            return Status.OUTDATED if cause is None else Status.REFUSED if isinstance(cause, Refusal) else Status.LONG
        state.stopped = None
        if self.blocker(name):
            return Status.BLOCKED
        if section(name).costly(study.sections[name]) and state.asked != revision_of(study, name):
            return Status.OUTDATED
        return Status.WAITING

    def _start(self, study: Study, name: str) -> None:
        state, revision = self._states[name], revision_of(study, name)
        upstream = {need: outcome for need in study.needs(name) if (outcome := self.outcome(need))}
        work = partial(compute, study, name, upstream, state.accepted == revision_of(self._document.study, name))
        finish = partial(self._finish, name, revision)
        state.running, state.draft = revision, None
        self._statuses[name] = Status.RUNNING
        self._next_turn.start()
        state.job = self._tasks.start(Job(TITLES[name], work, finish, finish, partial(self._show_draft, name)))

    def _stop_job(self, name: str) -> None:
        state = self._states[name]
        job, state.job = state.job, None
        if job is not None:
            self._tasks.cancel(job)

    def _show_draft(self, name: str, draft: Display) -> None:
        self._states[name].draft = draft
        self.changed.emit()

    def _finish(self, name: str, revision: Revision, answer: Outcome | Refusal | float) -> None:
        state = self._states[name]
        state.job = None
        if isinstance(answer, Outcome):
            state.draft = None
            self._store(name, revision, answer)
        else:
            state.stopped = (revision, answer)
        self._schedule()

    def _store(self, name: str, revision: Revision, outcome: Outcome) -> None:
        state = self._states[name]
        others = [pair for pair in state.outcomes if pair[0] != revision]
        state.outcomes = [*others, (revision, outcome)][-_REMEMBERED:]
