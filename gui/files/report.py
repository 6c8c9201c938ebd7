"""Writes the report: a worker leads, and hands Qt's part to the window's thread in short steps."""

import base64
import re
from collections.abc import Callable, Generator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QMarginsF, QRectF, QSize, QSizeF, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter, QTextDocument

from models.core.files import write_bytes
from models.core.notices import Refusal
from models.core.progress import SILENT, Progress
from models.core.text import tr
from models.core.views import Chart
from models.export.report import report_html, report_title
from models.export.workbook import write_workbook
from models.sections.contract import Result
from models.study.outcome import Outcome, outcome_of
from models.study.overview import in_money_of
from models.study.study import Study

from ..application import application
from ..theme import LIGHT
from ..widgets.chart.canvas import Look
from ..widgets.chart.items import chart_font
from ..widgets.chart.pictures import SCREEN_DPI, Picture, memory_file, png
from ..words import say, use_language, use_money, wording
from .pagination import number_contents, paginate

_SHARPNESS = 2.5
_FOOTER = 24


@dataclass(frozen=True)
class ReportJob:
    """A report to be written: the study, the outcomes to show, and a `path` whose suffix picks PDF or HTML."""

    title: str
    study: Study
    outcomes: Mapping[str, Outcome]
    path: Path

    def write(self, in_window_thread: Callable[[Callable[[], Any], Progress], Any], progress: Progress) -> None:
        """Draw the charts and write the file. Each step that needs Qt is passed to `in_window_thread`."""
        is_pdf = self.path.suffix.lower() == ".pdf"
        wanted: list[tuple[Chart, tuple[int, int]]] = []

        def address(chart: Chart, size: tuple[int, int]) -> str:
            wanted.append((chart, size))
            return f"chart:{len(wanted) - 1}"

        html = report_html(self.title, self.study, self.outcomes, wording(), address, for_browser=not is_pdf)
        images: list[QImage] = []
        for chart, size in wanted:
            images.append(in_window_thread(partial(Picture(chart, Look(), QSize(*size)).image, _SHARPNESS), progress))
            progress(0.5 * len(images) / len(wanted))
        rest = progress.part(0.5, 1)
        if is_pdf:
            steps = self._pdf_steps(html, images)
            try:
                while isinstance(done := in_window_thread(partial(next, steps), rest), float):
                    rest(done)
            finally:
                in_window_thread(steps.close, rest)
            write_bytes(self.path, done)
            return

        def embedded(found: re.Match[str]) -> str:
            rest(int(found[1]) / len(images))
            return f'<img src="data:image/png;base64,{base64.b64encode(png(images[int(found[1])])).decode()}"'

        write_bytes(self.path, re.sub(r'<img src="chart:(\d+)"', embedded, html).encode("utf-8", errors="replace"))

    def _pdf_steps(self, html: str, images: list[QImage]) -> Generator[float | bytes, None, None]:
        """Yields the fraction done after each short step, and at last the file's content."""
        with memory_file() as buffer:
            writer = QPdfWriter(buffer)
            writer.setResolution(SCREEN_DPI)
            writer.setPageSize(QPageSize(QPageSize.PageSizeId.A4))
            writer.setPageMargins(QMarginsF(16, 16, 16, 10), QPageLayout.Unit.Millimeter)
            writer.setTitle(report_title(self.study, self.title))
            writer.setAuthor(self.study.presentation.report.author)
            writer.setCreator("Lundberg")
            page = QSizeF(writer.width(), writer.height() - _FOOTER)
            document = QTextDocument()
            document.documentLayout().setPaintDevice(writer)
            document.setDefaultFont(chart_font(12))
            document.setUseDesignMetrics(True)
            document.setTextWidth(page.width())
            for at, image in enumerate(images):
                document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(f"chart:{at}"), image)
            document.setHtml(html)
            pages = yield from paginate(document, page.height())
            number_contents(document, pages)
            with QPainter(writer) as painter:
                painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
                for at, content in enumerate(pages):
                    if at:
                        writer.newPage()
                    content.paint(painter, document)
                    self._paint_footer(painter, page, at, len(pages))
                    yield (at + 1) / len(pages)
            yield bytes(buffer.data().data())

    def _paint_footer(self, painter: QPainter, page: QSizeF, at: int, pages: int) -> None:
        footer = QRectF(4, page.height(), page.width() - 8, _FOOTER)
        painter.setFont(chart_font(10))
        painter.setPen(QColor(LIGHT.muted))
        bottom = Qt.AlignmentFlag.AlignBottom
        painter.drawText(footer, bottom | Qt.AlignmentFlag.AlignLeft, report_title(self.study, self.title)[:80])
        painter.drawText(footer, bottom | Qt.AlignmentFlag.AlignRight, say(tr("Page {n} of {of}", n=at + 1, of=pages)))


def check_report_path(path: Path) -> None:
    """Refuse a `path` whose suffix is that of no kind of report."""
    if path.suffix.lower() not in (".pdf", ".html", ".htm", ".xlsx"):
        raise Refusal(
            tr("“{name}” is of no known kind: end its name with .pdf, .html or .xlsx.", name=path.name), "--output"
        )


def write_report_now(title: str, study: Study, results: Mapping[str, Result], path: Path, language: str) -> None:
    """Write a report or a workbook in this thread, for the command line, which has no window to keep responsive."""
    application(windowless=True)
    use_language(language, system_marks=False)
    outcomes = {name: outcome_of(name, result, SILENT) for name, result in results.items()}
    money = in_money_of(wording(), study, outcomes)
    use_money(money.currency, money.unit)
    if path.suffix.lower() == ".xlsx":
        write_workbook(study, outcomes, path, wording())
    else:
        ReportJob(title, study, outcomes, path).write(lambda draw, _: draw(), SILENT)
