"""Opening and saving. Nothing replaces the open work until it has been read whole."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QGuiApplication

from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.resources import EXAMPLE
from models.core.text import Label, tr
from models.study.study import Study

from ..tasks import Job
from ..words import say
from . import dialogs
from .recovery import read_autosave

if TYPE_CHECKING:
    from ..session import Session
    from .loading import Loaded

_CLAIMS = {"csv tsv txt xlsx xlsm xls ods": tr("Claims files")}
_PROJECTS = {"lundberg": tr("Lundberg projects")}
_STUDIES = {"json": tr("Studies")}


class Files(QObject):
    opened = Signal(str)  # with the layout that came with the work, if any

    def __init__(self, session: "Session") -> None:
        super().__init__(session)
        self._session, self._document = session, session.document
        self._loading: Job | None = None
        self.layout_code: Callable[[], str] = str

    @property
    def title(self) -> Label:
        return self._document.name or tr("Untitled")

    @property
    def has_source(self) -> bool:
        """Whether the claims came from a file, on whatever system; pasted ones have only a name."""
        data = self._document.study.sections.get("data")
        return data is not None and len(PureWindowsPath(data.file).parts) > 1

    def when_safe(self, act: Callable[[], object]) -> None:
        """Act once unsaved work has been saved or given up."""
        answer = dialogs.ask_to_save(self._session.window, self.title) if self._document.modified else "discard"
        if answer == "save":
            self.save(then=act)
        elif answer == "discard":
            act()

    def choose_claims(self) -> None:
        self._choose(tr("Open claims file"), _CLAIMS)

    def choose_project(self) -> None:
        self._choose(tr("Open project or study"), {"lundberg json": tr("Projects and studies")})

    def _choose(self, title: Label, kinds: dialogs.Kinds) -> None:
        if path := dialogs.ask_file_to_open(self._session.window, self._session.settings, title, kinds):
            self.open(path)

    def open_example(self) -> None:
        self.open(EXAMPLE)

    def open(self, path: Path) -> None:
        def work(progress: Progress) -> "Loaded":
            from .loading import load

            return load(path.absolute(), self._session.recovery.folder, progress)

        def adopt(loaded: "Loaded") -> None:
            if path != EXAMPLE:
                self._session.settings.add_recent_file(path.absolute())
            self._adopt(loaded, path.stem)

        self._load_when_safe(work, adopt)

    def paste(self) -> None:
        text, name = QGuiApplication.clipboard().text(), say(tr("Pasted claims"))
        if len(text.strip().splitlines()) < 2:
            self._session.refused.emit(Refusal(tr("The clipboard holds no rows: copy them from a spreadsheet first.")))
            return

        def work(progress: Progress) -> "Loaded":
            from .loading import load_pasted

            return load_pasted(text, name, self._session.recovery.folder, progress)

        self._load_when_safe(work, lambda loaded: self._adopt(loaded, name, saved=False))

    def start_empty(self) -> None:
        def empty() -> None:
            self._document.open(Study())
            self.opened.emit("")

        self.when_safe(partial(self._session.when_loaded, empty))

    def recover(self, folder: Path) -> None:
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
        """Read the source again under the same settings, as one step that can be undone."""
        study = self._document.study
        if not self.has_source:
            return

        def work(progress: Progress) -> "Loaded":
            from .loading import with_claims_from

            return with_claims_from(study, Path(study.sections["data"].file), self._session.recovery.folder, progress)

        def adopt(loaded: "Loaded") -> None:
            self._document.set_study(replace(self._document.study, claims_file=loaded.study.claims_file))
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
        self._document.open(loaded.study, name, loaded.project, saved)
        if loaded.claims is not None:
            results.adopt(loaded.study, "data", loaded.claims)
        results.run(loaded.study.sections)
        self.opened.emit(loaded.layout)

    def save(self, then: Callable[[], object] | None = None) -> None:
        if self._document.path is None:
            self.save_as(then)
        else:
            self.save_to(self._document.path, then)

    def save_as(self, then: Callable[[], object] | None = None) -> None:
        if path := self._session.exports.ask_path(tr("Save project"), _PROJECTS):
            self.save_to(path, then)

    def save_to(self, path: Path, then: Callable[[], object] | None = None) -> None:
        from models.study.project import Project, write_project

        study, opening = self._document.study, self._document.opening

        def done(_: None) -> None:
            if self._document.opening == opening:
                self._document.mark_saved(study, path)
            self._session.settings.add_recent_file(path)
            self._session.told.emit(tr("Saved {name}.", name=path.name))
            if then is not None:
                self.when_safe(then)  # asks again only if the analyst went on editing

        self._session.write(partial(write_project, Project(study, self.layout_code()), path), done)

    def export_study(self) -> None:
        from .loading import export_study

        def done(claims: Path | None) -> None:
            said = tr("Saved {name}.", name=(path.name, claims.name) if claims else path.name)
            self._session.told.emit(said)

        if chosen := self._session.exports.ask_path(tr("Export study"), _STUDIES):
            path = chosen
            self._session.write(partial(export_study, self._document.study, path), done)
