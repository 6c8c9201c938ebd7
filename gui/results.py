"""Keeps each section's result in step with the study, recomputing no more than a change has touched."""

import time
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from models.core.cache import Cache
from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.text import Text, tr
from models.core.views import Display
from models.study.address import UNNAMED_LINE, Address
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
_WAIT_FOR_PARTS_SECONDS = 0.3
_DRAG_PAUSE_MS = 250
_DRAG_PATIENCE_SECONDS = 0.4


class Status(Enum):
    """Where a section stands."""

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
    outcomes: list[tuple[Revision, Outcome]] = field(default_factory=list)  # whole ones; the one on show comes last
    begun: tuple[Revision, Outcome] | None = None  # one that still lacks some of its parts
    begun_at: float = 0.0
    shows_begun: bool = False
    job: Job | None = None
    running: Revision | None = None
    draft: Display | None = None
    stopped: tuple[Revision, Refusal | float | None] | None = None  # refused, too long, or cancelled
    asked: Revision | None = None
    accepted: Revision | None = None
    status: Status = Status.ABSENT


def revision_of(study: Study, name: str) -> Revision:
    """The options of a section and of all that it rests on or reads."""
    chain = [*study.needs(name), name]
    chain += [read for link in chain for read in study.reads(link)]
    return (*(study.sections.get(link) for link in chain), study.claims_file if "data" in chain else None)


@dataclass(frozen=True)
class _Step:
    """The work of one job: the next part of a section, or all that is left of it."""

    study: Study
    name: str
    upstream: dict[str, Outcome]
    so_far: Outcome | None
    at_once: bool
    accepted: bool  # however long it takes
    cache: Cache

    @property
    def title(self) -> Text:
        if self.so_far is None:
            return TITLES[self.name]
        part = section(self.name).parts[-self.so_far.parts_left]
        return tr("{term}: {meaning}", term=TITLES[self.name], meaning=part.title)

    def __call__(self, progress: Progress) -> Outcome | float:
        """The outcome, or the expected seconds of a long run that the user has not accepted."""
        from models.study.running import inputs_of, long_run_seconds, run_part

        study, name, count = self.study, self.name, 1 + len(section(self.name).parts)
        inputs = inputs_of(study, name, {need: outcome.result for need, outcome in self.upstream.items()}, self.cache)
        result, first = (self.so_far.result, count - self.so_far.parts_left) if self.so_far else (None, 0)
        if not (first or self.accepted) and (seconds := long_run_seconds(study, name, inputs)):
            return seconds
        for done in range(first, count if self.at_once else first + 1):
            share = progress.part(done / count, (done + 1) / count)
            result = run_part(study, name, inputs, done, result, share.part(0, 0.9))
        assert result is not None
        return outcome_of(name, result, share.part(0.9, 1), count - done - 1)


class Results(QObject):
    """The outcome of each section of each line, and the scheduler that brings them up to date.

    The public methods take the name of a section of `line`, the line in view.
    """

    changed = Signal()

    def __init__(self, document: Document, tasks: Tasks, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._document, self._tasks = document, tasks
        self.line = UNNAMED_LINE
        self.cache = Cache()  # the open project's
        self._states: defaultdict[Address, _State] = defaultdict(_State)
        self._previous = document.study
        self._dragged: set[Address] = set()
        self._in_hand: list[Address] = []  # the sections last edited, or the one last run
        self._in_view: list[str] = []
        self._drag_pause = QTimer(self, singleShot=True, interval=_DRAG_PAUSE_MS)
        self._drag_pause.timeout.connect(self._end_drag)
        self._next_turn = QTimer(self, singleShot=True, interval=round(1100 * _TURN_SECONDS))
        self._next_turn.timeout.connect(self._schedule)
        self._time_to_show = QTimer(self, singleShot=True, interval=round(1100 * _WAIT_FOR_PARTS_SECONDS))
        self._time_to_show.timeout.connect(self._schedule)
        document.replaced.connect(self._forget)
        document.changed.connect(self._follow)

    def status(self, name: str) -> Status:
        """Where the section stands. It is current only once all its parts are."""
        return self._state(name).status

    def is_up_to_date(self, name: str) -> bool:
        """Whether the outcome on show is that of the present study, though parts of it may be still to come."""
        state = self._state(name)
        return state.status is Status.CURRENT or (state.shows_begun and state.status is not Status.REFUSED)

    def outcome(self, name: str) -> Outcome | None:
        """The outcome on show, which may be outdated."""
        return self._outcome(Address(self.line, name))

    def outcomes(self) -> dict[str, Outcome]:
        """Those of all the sections that have one."""
        return {name: outcome for name in ORDER if (outcome := self.outcome(name))}

    def draft(self, name: str) -> Display | None:
        """What a running or refused section has offered to show meanwhile."""
        return self._state(name).draft if self.status(name) in (Status.RUNNING, Status.REFUSED) else None

    def job(self, name: str) -> Job | None:
        """The job that is computing the section."""
        return self._state(name).job

    def obstacle(self, name: str) -> Refusal | float | None:
        """The refusal of a refused section, or the expected seconds of a long one."""
        stopped = self._state(name).stopped
        return stopped[1] if stopped and self.status(name) in (Status.REFUSED, Status.LONG) else None

    def blocker(self, name: str) -> str | None:
        """The first section upstream that waits for the user."""
        return self._blocker(Address(self.line, name))

    @property
    def busy(self) -> bool:
        """Whether anything is running, or will run by itself."""
        return any(state.status in (Status.RUNNING, Status.WAITING) for state in self._states.values())

    def not_current(self) -> list[str]:
        """The sections of the study that are outdated, or that lack a part."""
        return [name for name in self._line(self.line).sections if self.status(name) is not Status.CURRENT]

    def run(self, names: Iterable[str], accept_long: bool = False) -> None:
        """Add these sections to the study if need be, and compute them with all that they rest on."""
        wanted = list(names)
        self._document.include(wanted)
        study = self._line(self.line)
        self._in_hand = [Address(self.line, wanted[0])] if len(wanted) == 1 else []
        for name in {link for each in wanted for link in (*study.needs(each), each)} & study.sections.keys():
            state = self._state(name)
            state.stopped, state.asked = None, revision_of(study, name)
            if accept_long and name in wanted:
                state.accepted = state.asked
        self._schedule()

    def cancel(self, names: Iterable[str] | None = None) -> None:
        """Stop these sections, by default all those of every line. They then wait for Run."""
        for address in list(self._states) if names is None else [Address(self.line, name) for name in names]:
            if (state := self._states[address]).status in (Status.RUNNING, Status.WAITING):
                self._stop_job(state)
                state.stopped = (revision_of(self._study_for(address), address.section), None)
        self._schedule()

    def adopt(self, study: Study, name: str, outcome: Outcome) -> None:
        """Take an outcome computed elsewhere for `study`, in place of a job that would find the same."""
        state, revision = self._state(name), revision_of(study, name)
        if state.running == revision:
            self._stop_job(state)
        self._store(state, revision, outcome)
        self._schedule()

    def set_in_view(self, name: str, in_view: bool) -> None:
        """A section whose panel is in view is computed before the other docks."""
        self._in_view = [name] * in_view + [other for other in self._in_view if other != name]

    def _line(self, line: str) -> Study:
        return self._document.study.line(line)

    def _state(self, name: str) -> _State:
        return self._states[Address(self.line, name)]

    def _outcome(self, address: Address) -> Outcome | None:
        state = self._states[address]
        if state.begun and state.shows_begun:
            return state.begun[1]
        return state.outcomes[-1][1] if state.outcomes and state.status is not Status.ABSENT else None

    def _needs(self, study: Study, address: Address) -> list[Address]:
        return [address._replace(section=need) for need in study.needs(address.section)]

    def _blocker(self, address: Address) -> str | None:
        needs = self._needs(self._study_for(address), address)
        return next((need.section for need in needs if self._states[need].status in _STUCK), None)

    def _study_for(self, address: Address) -> Study:
        """The line's study without the stuck sections that one can do without, such as one that it is compared with.

        The headline does without nothing: it would pass for that of the whole book.
        """
        study, name = self._line(address.line), address.section
        if name in BOOK:
            return study
        essential = {name}
        for link in reversed([*study.needs(name), name]):
            if link in essential and link in study.sections:
                essential |= set(study.needs(link)) if link in BOOK else section(link).needs(study.sections[link])
        for need in self._needs(study, address):
            if need.section not in essential and self._states[need].status in (*_STUCK, Status.BLOCKED):
                study = study.without(need.section)
        return study

    def _forget(self) -> None:
        self._previous = self._document.study
        for state in list(self._states.values()):
            self._stop_job(state)
        self._states.clear()
        self.cache.close()
        self.cache = Cache()

    def _follow(self, dragging: bool) -> None:
        now, before = _options_of(self._document.study), _options_of(self._previous)
        self._in_hand = [address for address, options in now.items() if options != before.get(address, options)]
        if dragging:
            self._dragged |= {address for address, options in now.items() if options != before.get(address)}
            self._drag_pause.start()
        else:
            self._dragged.clear()
        self._previous = self._document.study
        self._schedule()

    def _end_drag(self) -> None:
        self._dragged.clear()
        self._schedule()

    def _schedule(self) -> None:
        for address in (Address(line, name) for line in self._document.study.line_names for name in ORDER):
            self._states[address].status = self._settle(address)
        first, order = self._order()
        for at, address in enumerate(order):
            rivals = (self._states[other].job for other in (order[:at] if address in first else order))
            is_turn = all(time.monotonic() - job.started > _TURN_SECONDS for job in rivals if job)
            may_start = address in self._dragged if self._dragged else is_turn
            if self._states[address].status is Status.WAITING and may_start:
                used = self._study_for(address)
                needs = (need for need in self._needs(used, address) if need.section in used.sections)
                if all(self._states[need].status is Status.CURRENT for need in needs):
                    self._start(used, address)
        self.changed.emit()

    def _order(self) -> tuple[list[Address], list[Address]]:
        """The sections that no other may hold up, and all the sections in their order.

        What the user is working on goes first, then the chain to the headline with all its parts, then the panel in
        view. What nothing rests on can wait.
        """
        present = list(_options_of(self._document.study))

        def with_needs(addresses: Iterable[Address]) -> list[Address]:
            wanted = (address for address in addresses if address in present)
            return [link for one in wanted for link in (*self._needs(self._line(one.line), one), one)]

        first = with_needs([*self._in_hand, *(address for address in present if address.section in BOOK)])
        watched = with_needs(Address(self.line, name) for name in self._in_view)
        needed = {need for address in present for need in self._needs(self._line(address.line), address)}
        return first, sorted(present, key=lambda one: ([*first, *watched, one].index(one), one not in needed))

    def _settle(self, address: Address) -> Status:
        state, study, name = self._states[address], self._line(address.line), address.section
        revision = revision_of(self._study_for(address), name) if name in study.sections else None
        self._settle_parts(state, revision, address in self._dragged)
        if revision is None:
            self._stop_job(state)
            return Status.ABSENT
        if state.job is not None:
            # In a drag a quick job may finish, or a fast hand would never see a picture.
            spared = address in self._dragged and time.monotonic() - state.job.started < _DRAG_PATIENCE_SECONDS
            if state.running == revision or spared:
                return Status.RUNNING
            self._stop_job(state)
        for known, outcome in state.outcomes:
            if known == revision:
                self._store(state, revision, outcome)
                return Status.CURRENT
        if state.stopped and state.stopped[0] == revision:
            cause = state.stopped[1]
            return Status.OUTDATED if cause is None else Status.REFUSED if isinstance(cause, Refusal) else Status.LONG
        state.stopped = None
        if self._blocker(address):
            return Status.BLOCKED
        if section(name).costly(study.sections[name]) and state.asked != revision_of(study, name):
            return Status.OUTDATED
        return Status.WAITING

    def _settle_parts(self, state: _State, revision: Revision | None, is_dragged: bool) -> None:
        """Parts that follow at once are shown together, so that the charts of a quick edit do not come and go."""
        if state.begun is None:
            return
        if state.begun[0] != revision:
            if state.shows_begun:  # it stays on show, as outdated, and matches no revision
                state.outcomes = [*state.outcomes, ((), state.begun[1])][-_REMEMBERED:]
            state.begun, state.shows_begun = None, False
        elif not state.outcomes or (time.monotonic() - state.begun_at > _WAIT_FOR_PARTS_SECONDS and not is_dragged):
            state.shows_begun = True

    def _start(self, study: Study, address: Address) -> None:
        state, name = self._states[address], address.section
        revision = revision_of(study, name)
        upstream = {need.section: outcome for need in self._needs(study, address) if (outcome := self._outcome(need))}
        accepted = state.accepted == revision_of(self._line(address.line), name)
        so_far = state.begun[1] if state.begun else None
        step = _Step(study, name, upstream, so_far, address in self._dragged, accepted, self.cache)
        finish = partial(self._finish, state, revision)
        state.running, state.draft, state.status = revision, None, Status.RUNNING
        self._next_turn.start()
        state.job = self._tasks.start(Job(step.title, step, finish, finish, partial(self._show_draft, state)))

    def _stop_job(self, state: _State) -> None:
        job, state.job = state.job, None
        if job is not None:
            self._tasks.cancel(job)

    def _show_draft(self, state: _State, draft: Display) -> None:
        state.draft = draft
        self.changed.emit()

    def _finish(self, state: _State, revision: Revision, answer: Outcome | Refusal | float) -> None:
        state.job = None
        if not isinstance(answer, Outcome):
            state.stopped = (revision, answer)
        elif answer.parts_left:
            if state.begun is None:
                state.begun_at = time.monotonic()
                self._time_to_show.start()
            state.begun = (revision, answer)
        else:
            state.draft = None
            self._store(state, revision, answer)
        self._schedule()

    def _store(self, state: _State, revision: Revision, outcome: Outcome) -> None:
        others = [pair for pair in state.outcomes if pair[0] not in (revision, ())]
        state.outcomes, state.begun, state.shows_begun = [*others, (revision, outcome)][-_REMEMBERED:], None, False


def _options_of(study: Study) -> dict[Address, object]:
    lines = {line: study.line(line).sections for line in study.line_names}
    return {Address(line, name): options for line, sections in lines.items() for name, options in sections.items()}
