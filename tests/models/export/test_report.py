import re
import shutil
import subprocess
import zipfile
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QTextDocument

from gui.files.pagination import paginate
from gui.files.report import ReportJob
from gui.files.report_choices import ReportDialog
from models.core.progress import SILENT
from models.core.resources import EXAMPLE_STUDY
from models.core.views import Column, Table
from models.core.wording import ENGLISH
from models.export.html import Html
from models.export.report import report_html
from models.export.workbook import write_workbook
from models.study.outcome import outcome_of
from models.study.presentation import Presentation, ReportChoices
from models.study.running import run_sections
from models.study.study_file import read_study, study_from_json, study_to_json


@pytest.fixture(scope="module")
def book():
    quick = {"forecast.paths": 8192, "capital.paths": 8192, "capital.resamples": 0}
    study = read_study(EXAMPLE_STUDY).edited(quick)
    return study, {name: outcome_of(name, result, SILENT) for name, result in run_sections(study).items()}


def choosing(study, **choices):
    return replace(study, presentation=Presentation(report=ReportChoices(**choices)))


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_the_board_has_two_pages_and_the_contents_name_the_right_ones(qapp, book, tmp_path):
    study, outcomes = book
    chosen = choosing(study, title="Motor <b>2025</b>", author="The actuarial function", left_out=("data", "capital"))
    ReportJob("book", chosen, outcomes, tmp_path / "report.pdf").write(lambda draw, _: draw(), SILENT)
    read = subprocess.run(["pdftotext", "-layout", tmp_path / "report.pdf", "-"], capture_output=True, check=True)
    pages = read.stdout.decode().split("\f")
    assert all(words in pages[0] for words in ("Motor <b>2025</b>", "The actuarial function", "XS 300k"))
    assert "claims were read" in pages[1] and pages[2].lstrip().startswith("Technical appendix")
    contents = re.findall(r"^ *(\d\. \S.*?)  +(\d+)$", pages[2], re.MULTILINE)
    assert [title for title, _ in contents][1:3] == ["2. Forecast", "3. Reinsurance"] and len(contents) == 5
    for title, page in contents:
        assert re.search(rf"^ *{title}$", pages[int(page) - 1], re.MULTILINE), title


@pytest.mark.parametrize("above", range(240, 320, 8))
def test_a_chart_stays_on_the_page_of_its_note(qapp, above):
    document = QTextDocument()
    document.setHtml(f'<p><img height="{above}" width="9"></p><p><img height="150" width="9"></p><p>Its note</p>')
    document.setTextWidth(400)
    with pytest.raises(StopIteration) as done:
        next(paginate(document, 500))  # only a table makes it pause
    note = document.lastBlock()
    feet = [document.documentLayout().blockBoundingRect(block).bottom() - 1 for block in (note.previous(), note)]
    assert any(page.top < feet[0] < feet[1] < page.bottom for page in done.value.value)


def test_a_part_that_is_not_chosen_is_left_out(book):
    study, outcomes = book

    def html(**choices):
        return report_html("book", choosing(study, **choices), outcomes, ENGLISH, lambda *_: "", for_browser=True)

    assert (html(appendix=False).count("<img"), "Contents" in html(appendix=False)) == (3, False)
    assert "What the figures rest on" not in html(board=False) and "Harvey (1989)" in html(board=False)
    assert "Harvey" not in html(methods=False)


def test_a_wide_table_is_cut_in_blocks_that_each_name_the_rows():
    columns = [Column("Cover"), *(Column(f"Amount {at}", "amount") for at in range(12))]
    html = Html(ENGLISH, lambda *_: "").table(Table("", "", columns, [["Fire", *(1e11 + at for at in range(12))]]))
    assert html.count("<table") == html.count(">Fire<") == 3
    assert re.findall(r'nowrap">100,000,000,0(\d\d)<', html) == [f"{at:02}" for at in range(12)]


def test_the_dialog_gives_choices_that_a_study_keeps(qtbot, book):
    study, _ = book
    dialog = ReportDialog(None, study, "book")
    qtbot.addWidget(dialog)
    qtbot.keyClicks(dialog.texts["author"], "Risk")
    qtbot.keyClick(dialog.sections["capital"], Qt.Key.Key_Space)
    assert dialog.choices() == ReportChoices(author="Risk", left_out=("capital",))
    saved = study_to_json(replace(study, presentation=Presentation(report=dialog.choices())))
    assert study_from_json(saved, EXAMPLE_STUDY.parent).presentation.report == dialog.choices()
    for part in ("board", "appendix"):
        dialog.parts[part].setChecked(False)
    assert not dialog.save.isEnabled()


def test_the_workbook_has_charts_of_its_own_numbers_and_fitted_columns(book, tmp_path):
    study, outcomes = book
    write_workbook(study, outcomes, tmp_path / "results.xlsx", ENGLISH)
    with zipfile.ZipFile(tmp_path / "results.xlsx") as archive:
        charts = [archive.read(name).decode() for name in archive.namelist() if "charts/chart" in name]
        widths = re.findall(r'<col [^>]*width="([\d.]+)"', archive.read("xl/worksheets/sheet1.xml").decode())
    history = next(chart for chart in charts if "Past years and next year" in chart)
    assert f"<c:v>{outcomes['forecast'].result.claims.by_year[1][0]:.4f}"[:-2] in history
    assert "<c:v>XS 300k</c:v>" in next(chart for chart in charts if "Cost against capital" in chart)
    assert len(charts) >= 7 and any("<c:barChart>" in chart for chart in charts)
    assert float(widths[0]) > len("Required capital, VaR 99.5%, gross") > float(widths[-1])
