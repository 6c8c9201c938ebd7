"""Charts, tables and whole results, to the clipboard and to files."""

from collections.abc import Callable
from functools import partial, reduce
from pathlib import Path
from typing import TYPE_CHECKING, Protocol, cast

from PySide6.QtCore import QMimeData, QObject
from PySide6.QtGui import QGuiApplication

from models.core.files import write_bytes
from models.core.notices import Refusal
from models.core.progress import Progress
from models.core.text import Label, tr
from models.core.views import Table
from models.export import delimited, tables
from models.export.workbook import write_workbook
from models.study.outcome import Outcome
from models.study.overview import BOOK
from models.study.registry import TITLES
from models.study.study import Study

from ..words import say, wording
from . import dialogs
from .files import Files
from .host import Host

if TYPE_CHECKING:
    from ..widgets.chart.pictures import Picture

MOST_COPIED_ROWS = 200_000


class _Host(Host, Protocol):
    files: Files


class Exports(QObject):
    """The commands that copy or save charts, tables, the workbook and the report. Workers write the files."""

    def __init__(self, session: _Host) -> None:
        super().__init__(cast(QObject, session))
        self._session = session

    def refuse_outdated(self) -> None:
        """Tell the analyst that results must be up to date before they are exported."""
        self._session.refused.emit(
            Refusal(tr("These results are not up to date: run the section before exporting them."))
        )

    def copy_picture(self, picture: "Picture") -> None:
        """Put a chart on the clipboard as a bitmap."""
        QGuiApplication.clipboard().setImage(picture.image())
        self._session.told.emit(tr("The chart is on the clipboard."))

    def copy_svg(self, picture: "Picture") -> None:
        """Put a chart on the clipboard as a vector drawing."""
        content = QMimeData()
        content.setData("image/svg+xml", picture.svg())
        QGuiApplication.clipboard().setMimeData(content)
        self._session.told.emit(tr("The chart is on the clipboard."))

    def copy_numbers(self, picture: "Picture") -> None:
        """Put the numbers behind a chart on the clipboard, as a table."""
        self.copy_table(tables.chart_numbers(picture.chart))

    def save_picture(self, picture: "Picture") -> None:
        """Ask for a file and write a chart to it, as PNG, SVG or PDF according to its suffix."""
        kinds = {"png": tr("PNG pictures"), "svg": tr("SVG drawings"), "pdf": tr("PDF documents")}
        if path := self._session.files.ask_path(tr("Save chart"), kinds, picture.chart.title):
            content = picture.encoded(path.suffix)
            self._write(path, lambda _: write_bytes(path, content()))

    def copy_table(self, table: Table) -> None:
        """Put a table on the clipboard as tab-separated text and as HTML, unless it has too many rows."""
        if len(table.rows) > MOST_COPIED_ROWS:
            message = tr("{n:count} rows are too many for the clipboard: save the table as CSV.", n=len(table.rows))
            self._session.refused.emit(Refusal(message))
            return
        words = wording()

        def work(progress: Progress) -> tuple[str, str]:
            text = delimited.tab_separated(table, words, progress.part(0, 0.5))
            return text, delimited.spreadsheet_html(table, words, progress.part(0.5, 1))

        def done(forms: tuple[str, str]) -> None:
            content = QMimeData()
            content.setText(forms[0])
            content.setHtml(forms[1])
            QGuiApplication.clipboard().setMimeData(content)
            self._session.told.emit(tr("The table is on the clipboard."))

        self._session.work(tr("Copying"), work, done)

    def save_table(self, table: Table) -> None:
        """Ask for a file and write a table to it as CSV."""
        if path := self._session.files.ask_path(tr("Save table"), {"csv": tr("CSV files")}, table.title):
            self._write(path, partial(delimited.write_csv, table, path, wording()))

    def save_workbook(self) -> None:
        """Ask for a file and write the results to it for Excel, unless those that matter are outdated."""
        kinds = {"xlsx": tr("Excel workbooks")}
        if self._may_export() and (path := self._session.files.ask_path(tr("Export results"), kinds)):
            self.write_workbook(path)

    def write_workbook(self, path: Path) -> None:
        """Write the sections that are up to date to an Excel workbook at `path`, asking nothing."""
        study, outcomes, left_out = self._current_part()
        self._write(path, partial(write_workbook, study, outcomes, path, wording()), left_out)

    def save_report(self) -> None:
        """Ask for the report's choices and its file, then write it, unless results that matter are outdated."""
        from . import report_choices

        session = self._session
        if not self._may_export():
            return
        study = report_choices.ask_report_choices(session.window, session.document.study, say(session.files.title))
        if study is None:
            return
        session.document.set_study(study)
        if path := session.files.ask_path(tr("Save report"), {"pdf": tr("PDF documents"), "html": tr("Web pages")}):
            self.write_report(path)

    def write_report(self, path: Path) -> None:
        """Write the report of the sections that are up to date to `path`, as PDF or HTML, asking nothing."""
        from .report import ReportJob

        study, outcomes, left_out = self._current_part()
        report = ReportJob(say(self._session.files.title), study, outcomes, path)
        self._write(path, partial(report.write, self._session.tasks.in_window_thread), left_out)

    def import_numbers(self, take: Callable[[tuple[float, ...]], None]) -> None:
        """Ask for a file, read a series of numbers from it in a worker, and hand them to `take`."""
        session, decimal = self._session, wording().decimal

        def work(path: Path, progress: Progress) -> tuple[float, ...]:
            from models.claims.values import read_values

            return read_values(path, decimal, progress).series()

        kinds = {dialogs.TABLE_SUFFIXES: tr("Tables")}
        if path := dialogs.ask_file_to_open(session.window, session.settings, tr("Import a series"), kinds):
            session.files.note_input(path)
            session.work(tr("Opening"), partial(work, path), take)

    def _write(self, path: Path, work: Callable[[Progress], object], left_out: tuple[Label, ...] = ()) -> None:
        said = tr("Saved {name}.", name=path.name)
        if left_out:
            said = tr("Saved {name}, without what is not up to date: {sections}.", name=path.name, sections=left_out)
        self._session.files.write(path, work, lambda _: self._session.told.emit(said))

    def _current_part(self) -> tuple[Study, dict[str, Outcome], tuple[Label, ...]]:
        """A file outlives the marks that the window puts on outdated figures, so none may enter one."""
        study, behind = self._session.document.study, self._session.results.not_current()
        outcomes = {name: outcome for name, outcome in self._session.results.outcomes().items() if name not in behind}
        return reduce(Study.without, behind, study), outcomes, tuple(TITLES[name] for name in behind)

    def _may_export(self) -> bool:
        """Beside a forecast, the other sections are appendices that a file can do without."""
        behind = self._session.results.not_current()
        if "forecast" in self._session.document.study.sections:
            behind = [name for name in behind if name in ("data", *BOOK)]
        if behind:
            message = tr(
                "Some results are not up to date ({sections}): run them or remove them first.",
                sections=tuple(TITLES[name] for name in behind),
            )
            self._session.refused.emit(Refusal(message))
        return not behind
