import html
import json
import os
import re
import shutil
import subprocess
import sys
import unicodedata
from functools import cache, partial
from tempfile import TemporaryDirectory

import pytest

from models.core.resources import MANUAL
from models.version import VERSION
from tests.gui.driver import command, command_here, write_ledger
from tests.support import PROJECT


@pytest.fixture
def study(tmp_path):
    write_ledger(tmp_path / "ledger.csv")
    path = tmp_path / "study.json"
    path.write_text(json.dumps({"data": {"file": "ledger.csv"}, "collective": {}, "ruin": {}}))
    return path


def test_help_and_version():
    assert command("--version").stdout.strip() == f"Lundberg {VERSION}"
    assert all(word in command("--help").stdout for word in ("run", "report", "self-test", "FILE"))


def test_a_run_prints_json_without_importing_qt(study):
    run = command("run", study, env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"})
    assert json.loads(run.stdout)["data"]["claims"] == 600
    assert "numpy" in run.stderr and "PySide6" not in run.stderr and "pyqtgraph" not in run.stderr


def test_data_replaces_the_claims_file(study, tmp_path):
    other = write_ledger(tmp_path / "other.csv", count=400)
    assert json.loads(command_here("run", study, "--data", other).stdout)["data"]["claims"] == 400


def test_a_refusal_is_one_line_and_exit_code_2(study, tmp_path):
    run = command_here("run", study, "--data", tmp_path / "missing.csv")
    assert (run.returncode, run.stdout) == (2, "")
    assert run.stderr.count("\n") == 1 and "missing.csv" in run.stderr


def test_a_report_in_html_is_self_contained(study, tmp_path):
    assert command("report", study, "--output", tmp_path / "report.html").returncode == 0
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    for words in ("Key figures", "Assumptions", "Methods and references", "ledger.csv", VERSION, "seed"):
        assert words in page
    assert set(re.findall(r'(?:src|href)="(\w+)', page)) == {"data"}


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler")
def test_a_report_in_pdf_and_in_french(study, tmp_path):
    assert command("report", study, "--output", tmp_path / "report.pdf", "--language", "fr").returncode == 0
    text = subprocess.run(
        ["pdftotext", tmp_path / "report.pdf", "-"], capture_output=True, encoding="utf-8", check=True
    )
    assert "Hypothèses" in text.stdout and "Page 2 sur" in text.stdout
    assert command("report", study, "--output", tmp_path / "report.html", "--language", "fr").returncode == 0
    headings = re.findall(
        r"<h[23][^>]*>(?:<a [^>]*>)?(.*?)</[ah]", (tmp_path / "report.html").read_text(encoding="utf-8")
    )
    pages = [[" ".join(line.split()) for line in page.splitlines() if line.strip()] for page in text.stdout.split("\f")]
    for heading in {" ".join(unicodedata.normalize("NFKC", html.unescape(each)).split()) for each in headings}:
        assert any(heading in map(partial(unicodedata.normalize, "NFKC"), page) for page in pages), heading


def test_a_report_of_an_unknown_kind_is_refused(study, tmp_path):
    run = command_here("report", study, "--output", tmp_path / "report.docx")
    assert run.returncode == 2 and ".pdf" in run.stderr


def test_the_window_opens_before_scipy_is_loaded():
    run = command("--exit-when-shown", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}, timeout=120)
    assert run.returncode == 0 and "PySide6" in run.stderr
    assert "scipy" not in run.stderr


@cache
def printed_by(examples):
    """The code of a translated page runs again only if it differs."""
    as_installed = "import sys, models; sys.modules['lundberg'] = models\n"
    environment = os.environ | {"PYTHONPATH": str(PROJECT), "PYTHONUTF8": "1"}
    with TemporaryDirectory() as folder:
        return subprocess.run(
            [sys.executable, "-c", as_installed + examples],
            cwd=folder,
            env=environment,
            capture_output=True,
            encoding="utf-8",
            check=True,
        ).stdout


@pytest.mark.parametrize("page", ["python.md", "fr/python.md"])
def test_the_python_examples_of_the_manual_print_what_they_say(page):
    examples = "\n".join(re.findall(r"```python\n(.*?)```", (MANUAL / page).read_text(encoding="utf-8"), re.S))
    promised = re.findall(r"print\(.*\)  # (.*)", examples)
    assert len(promised) > 3 and printed_by(examples).splitlines() == promised
