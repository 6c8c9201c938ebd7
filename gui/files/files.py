"""Opening and saving. Nothing replaces the open work until it has been read whole."""

import os
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, cast

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from models.core.files import check_not_an_input
from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.resources import EXAMPLE_STUDY
from models.core.text import Label, tr
from models.study.opening import inputs_of
from models.study.study import Study

from ..results import Status
from ..tasks import Job
from ..words import say
from . import dialogs
from .host import Host
from .recovery import read_autosave
from .sources import claims_name, known_sources, remember_sources

if TYPE_CHECKING:
    from models.sections.data.analysis import DataResult

    from .loading import Loaded

_CLAIMS = {dialogs.TABLE_SUFFIXES: tr("Claims files")}
_PROJECTS = {"lundberg": tr("Lundberg projects")}
_STUDIES = {"json": tr("Studies")}


class Files(QObject):
    """The commands that open and save claims, studies and projects, asking first where work would be lost."""

    opened = Signal(str)  # with the layout that came with the work, if any

    def __init__(self, session: Host) -> None:
        super().__init__(cast(QObject, session))
        self._session, self._document = session, session.document
        self._loading: Job | None = None
        self._sources: tuple[Path, ...] = ()  # of the claims, where they are known
        self._inputs: set[Path] = set()  # all that was read for the open work, but for its project
        self.layout_code: Callable[[], str] = str

    @property
    def title(self) -> Label:
        """The name of the open work, for the title bar and for the files made from it."""
        return self._document.name or tr("Untitled")

    @property
    def has_source(self) -> bool:
        """Whether there are claims to read again."""
        return "data" in self._document.study.sections

    def ask_path(self, title: Label, kinds: dialogs.Kinds, stem: Label = "") -> Path | None:
        """Ask where to save a file, suggesting `stem` or else the name of the work. None if cancelled."""
        session = self._session
        return dialogs.ask_file_to_save(session.window, session.settings, title, say(stem or self.title), kinds)

    def note_input(self, path: Path) -> None:
        """Record that the open work has read this file, so that no export may replace it."""
        self._inputs.add(path)

    def write(
        self, path: Path, work: Callable[[Progress], object], done: Callable[..., None], spare_project: bool = True
    ) -> None:
        """Have `work` write `path`, unless that would replace a file that the open work was read from."""
        project = self._document.path
        inputs = {EXAMPLE_STUDY, *self._inputs, *inputs_of(self._document.study, (project or path).parent)}
        if project is not None and spare_project:
            inputs.add(project)

        def checked(progress: Progress) -> object:
            check_not_an_input(path, inputs)
            return work(progress)

        self._session.write(checked, done)

    def when_safe(self, act: Callable[[], object]) -> None:
        """Act once unsaved work has been saved or given up."""
        answer = dialogs.ask_to_save(self._session.window, self.title) if self._document.modified else "discard"
        if answer == "save":
            self.save(then=act)
        elif answer == "discard":
            act()

    def choose_claims(self) -> None:
        """Ask for one or more claims files, and open them as new work."""
        session = self._session
        if paths := dialogs.ask_files_to_open(session.window, session.settings, tr("Open claims file"), _CLAIMS):
            self.open(*paths)

    def choose_project(self) -> None:
        """Ask for a project or a study, and open it."""
        session, kinds = self._session, {"lundberg json": tr("Projects and studies")}
        if path := dialogs.ask_file_to_open(session.window, session.settings, tr("Open project or study"), kinds):
            self.open(path)

    def open_example(self) -> None:
        """Open the bundled study of a synthetic motor book."""
        self.open(EXAMPLE_STUDY)

    def open(self, path: Path, *others: Path) -> None:
        """Replace the work with a project, a study or a claims file. Several claims files are read as one."""

        def work(progress: Progress) -> "Loaded":
            from .loading import load

            return load([each.absolute() for each in (path, *others)], self._session.recovery.folder, progress)

        def adopt(loaded: "Loaded") -> None:
            if path != EXAMPLE_STUDY and not others:
                self._session.settings.add_recent_file(path.absolute())
            self._adopt(loaded, Path(claims_name(loaded.study)).stem if others else path.stem)

        self._load_when_safe(work, adopt)

    def paste(self) -> None:
        """Start new work from the table of claims on the clipboard."""
        text, name = QGuiApplication.clipboard().text(), say(tr("Pasted claims"))
        if len(text.strip().splitlines()) < 2:
            self._session.refused.emit(Refusal(tr("The clipboard holds no rows: copy them from a spreadsheet first.")))
            return

        def work(progress: Progress) -> "Loaded":
            from .loading import load_pasted

            return load_pasted(text, name, self._session.recovery.folder, progress)

        self._load_when_safe(work, lambda loaded: self._adopt(loaded, name, saved=False))

    def start_empty(self) -> None:
        """Replace the work with a study that has no claims and no sections."""

        def empty() -> None:
            self._sources, self._inputs = (), set()
            self._document.open(Study())
            self.opened.emit("")

        self.when_safe(partial(self._session.when_loaded, empty))

    def recover(self, folder: Path) -> None:
        """Open the autosave that another run left in `folder`, which is deleted once this run has its own."""
        recovery = self._session.recovery

        def work(progress: Progress) -> "tuple[Loaded, str]":
            from .loading import Loaded, private_copy

            saved = read_autosave(folder)
            claims = saved.study.claims_file and private_copy(saved.study.claims_file, recovery.folder, progress)
            return Loaded(replace(saved.study, claims_file=claims), project=saved.path), saved.name

        def adopt(found: "tuple[Loaded, str]") -> None:
            self._adopt(*found, saved=False)
            if recovery.save_now():
                recovery.remove(folder)

        self._load_when_safe(work, adopt)

    def reload(self) -> None:
        """Read the source again under the same settings, as one step that can be undone. Ask where a lost one is."""
        if not self.has_source:
            return
        session, sources = self._session, self._sources

        def go_on(found: bool) -> None:
            title = tr("Find “{name}”", name=claims_name(self._document.study))
            if (
                paths := sources
                if found
                else dialogs.ask_files_to_open(session.window, session.settings, title, _CLAIMS)
            ):
                self._reload_from(paths)

        # In a worker, since a network drive that is gone takes long to say so.
        self._load(lambda _: bool(sources) and all(map(os.path.isfile, sources)), go_on)

    def _reload_from(self, sources: Sequence[Path]) -> None:
        study = self._document.study

        def work(progress: Progress) -> "Loaded":
            from .loading import with_claims_from

            return with_claims_from(study, sources, self._session.recovery.folder, progress)

        def adopt(loaded: "Loaded") -> None:
            self._sources = loaded.sources
            self._inputs.update(loaded.sources)
            data = loaded.study.sections["data"]
            present = self._document.study.edited({"data.file": data.file, "data.sheet": data.sheet})
            self._document.set_study(replace(present, claims_file=loaded.study.claims_file))
            if loaded.claims is not None:
                self._session.results.adopt(loaded.study, "data", loaded.claims)
            self._session.told.emit(tr("The claims were read again."))

        self._load(work, adopt)

    def _load_when_safe(self, work: Callable[[Progress], object], adopt: Callable[..., None]) -> None:
        def start() -> None:
            given_up = self._document.study

            def adopt_unless_edited(loaded: object) -> None:
                if self._document.study == given_up:
                    adopt(loaded)
                else:  # the analyst went on working while a large file loaded
                    self.when_safe(partial(adopt, loaded))

            self._load(work, adopt_unless_edited)

        self.when_safe(partial(self._session.when_loaded, start))

    def _load(self, work: Callable[[Progress], object], adopt: Callable[..., None]) -> None:
        if self._loading is not None:
            self._session.tasks.cancel(self._loading)
        self._loading = self._session.work(tr("Opening"), work, adopt)

    def _adopt(self, loaded: "Loaded", name: str, saved: bool = True) -> None:
        results = self._session.results
        self._sources = loaded.sources or known_sources(self._session.settings, loaded.project, loaded.study)
        self._inputs = set(self._sources)
        self._document.open(loaded.study, name, loaded.project, saved)
        if loaded.claims is not None:
            results.adopt(loaded.study, "data", loaded.claims)
        results.run(loaded.study.sections)
        self.opened.emit(loaded.layout)

    def _pinned_study(self) -> Study:
        """With the columns that were chosen written in, so that a later guess cannot change its figures."""
        study, results = self._document.study, self._session.results
        outcome = results.outcome("data")
        if outcome is None or results.status("data") is not Status.CURRENT:
            return study
        return study.edited(cast("DataResult", outcome.result).pinned())

    def save(self, then: Callable[[], object] | None = None) -> None:
        """Save the project to its file, asking for one if it has none, and call `then` once it is saved."""
        if self._document.path is None:
            self.save_as(then)
        else:
            self.save_to(self._document.path, then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        """Ask for a file, save the project to it, and call `then` once it is saved."""
        if path := self.ask_path(tr("Save project"), _PROJECTS):
            self.save_to(path, then)

    def save_to(self, path: Path, then: Callable[[], object] | None = None) -> None:
        """Write the study, its claims and the layout to `path` in a worker, and call `then` once it is saved."""
        from models.study.project import Project, write_project

        study, opening, sources = self._document.study, self._document.opening, self._sources

        def done(_: None) -> None:
            if self._document.opening == opening:
                self._document.mark_saved(study, path)
            self._session.settings.add_recent_file(path)
            remember_sources(self._session.settings, path, study, sources)
            self._session.told.emit(tr("Saved {name}.", name=path.name))
            if then is not None:
                self.when_safe(then)  # asks again only if the analyst went on editing

        self.write(
            path,
            partial(write_project, Project(self._pinned_study(), self.layout_code()), path),
            done,
            spare_project=False,
        )

    def save_for_sharing(self) -> None:
        """Save a second project with only what the analyses read of the claims. The open work stays as it is."""
        from models.study.project import Project
        from models.study.sharing import write_shared_project

        def done(_: None) -> None:
            self._session.told.emit(tr("Saved {name}, without the columns that are not used.", name=path.name))

        if chosen := self.ask_path(tr("Save a copy for sharing"), _PROJECTS, tr("{name} (shared)", name=self.title)):
            path, project = chosen, Project(self._document.study, self.layout_code())
            self.write(path, partial(write_shared_project, project, path, self._session.recovery.folder), done)

    def export_study(self) -> None:
        """Ask for a file and write the study to it as JSON, for the command line or a script to run."""
        from .loading import export_study

        def done(claims: Path | None) -> None:
            said = tr("Saved {name}.", name=(path.name, claims.name) if claims else path.name)
            self._session.told.emit(said)

        if chosen := self.ask_path(tr("Export study"), _STUDIES):
            path = chosen
            self.write(path, partial(export_study, self._pinned_study(), self._sources, path), done)
