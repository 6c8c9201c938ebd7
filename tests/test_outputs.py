"""What the command line does to the files around it, and how it fails."""

import json
import os
import subprocess
import sys
from functools import partial

import pytest

import main
from gui.files import start_failure
from models.study.project import Project, write_project
from models.study.study_file import read_study
from tests.gui.driver import command
from tests.support import PROJECT, write_claims

only_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs a device or a limit of Linux")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    write_claims(tmp_path, range(1, 200))
    (tmp_path / "claims.csv").rename(tmp_path / "claims.xlsx")  # the importer goes by the content
    write_claims(tmp_path, range(1, 100))
    (tmp_path / "claims.csv").rename(tmp_path / "other.xlsx")
    (tmp_path / "study.json").write_text(json.dumps({"data": {"file": "claims.xlsx"}}))
    (tmp_path / "study.html").write_text(json.dumps({"data": {"file": "other.xlsx"}}))
    write_project(Project(read_study(tmp_path / "study.json")), tmp_path / "work.lundberg")
    (tmp_path / "sent").mkdir()
    write_project(Project(read_study(tmp_path / "study.json")), tmp_path / "sent" / "work.lundberg")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.mark.parametrize(
    "arguments",
    [
        "study.json --output claims.xlsx",
        "study.json --output sent/../claims.xlsx",
        "study.json --data other.xlsx --output other.xlsx",
        "study.json --data other.xlsx --output claims.xlsx",
        "study.html --output study.html",
        "work.lundberg --output claims.xlsx",
        "sent/work.lundberg --output claims.xlsx",
    ],
)
def test_no_output_replaces_an_input(folder, capsys, arguments):
    output = folder / arguments.split()[-1]
    before = output.read_bytes()
    assert main.main(["report", *arguments.split()]) == 2
    assert "choose another name" in capsys.readouterr().err and output.read_bytes() == before


@only_linux
def test_results_printed_to_a_full_disk_are_refused_in_one_line(folder):
    with open("/dev/full", "w") as full:
        run = subprocess.run(
            [sys.executable, PROJECT / "main.py", "run", "study.json"], stdout=full, stderr=subprocess.PIPE, text=True
        )
    assert run.returncode == 2 and run.stderr.count("\n") == 1 and "the disk is full" in run.stderr


@only_linux
@pytest.mark.parametrize("name", ["results.xlsx", "report.html"])
def test_a_disk_that_fills_up_gives_one_line_and_leaves_nothing(folder, name):
    import resource

    before, limit = set(os.listdir()), partial(resource.setrlimit, resource.RLIMIT_FSIZE, (2000, 2000))
    variables = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    run = command("report", "study.json", "--output", name, preexec_fn=limit, env=variables)
    assert run.returncode == 2 and "could not be written" in run.stderr and "Traceback" not in run.stderr
    assert set(os.listdir()) == before


def test_a_failure_at_start_is_shown_natively_with_its_log(home, monkeypatch):
    shown = []
    monkeypatch.setitem(sys.modules, "gui.app", None)
    monkeypatch.setattr(start_failure, "show_native_message", shown.append)
    monkeypatch.setattr(sys, "stderr", None)  # as in the windowed program
    assert main.main([]) == 1
    assert str(home / "errors.log") in shown[0] and "gui.app" in (home / "errors.log").read_text(encoding="utf-8")


@pytest.mark.skipif(sys.platform != "linux", reason="elsewhere a real message box waits for a click")
def test_a_qt_that_cannot_draw_is_logged_instead_of_aborting(home):
    variables = {"QT_QPA_PLATFORM": "absent", "PATH": ""}
    run = command(env=os.environ | variables, timeout=120)
    assert run.returncode == 1 and str(home / "errors.log") in run.stderr
    assert "absent" in (home / "errors.log").read_text(encoding="utf-8")
