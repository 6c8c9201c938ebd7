import errno
import io
import json
import os
import random
import subprocess
import sys
import zipfile

import numpy as np
import pytest

from models import run_study
from models.core import files
from models.core.notices import Refusal
from models.core.progress import Progress
from models.study import project
from models.study.project import Project, read_project, write_project
from models.study.study_file import read_study, study_from_json, study_to_json
from tests.support import PROJECT, write_claims

FIXTURES = PROJECT / "tests" / "fixtures"


@pytest.fixture
def saved(tmp_path):
    data = write_claims(tmp_path, np.random.default_rng(1).lognormal(7, 1, 300))
    study = study_from_json({"data": data, "tail": {"threshold": 2000}}, tmp_path)
    (tmp_path / "work").mkdir()
    write_project(Project(study, "layout"), tmp_path / "work" / "saved.lundberg")
    return study, tmp_path / "work" / "saved.lundberg"


def rewritten(path, **entries):
    with zipfile.ZipFile(path) as archive:
        content = {name: archive.read(name) for name in archive.namelist()} | entries
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in content.items():
            if data is not None:
                archive.writestr(name, data)
    return path


def test_a_project_holds_its_study_claims_and_layout(saved, tmp_path):
    study, path = saved
    opened = read_project(path, tmp_path)
    assert opened.study.sections == study.edited({"data.file": "claims.csv"}).sections and opened.layout == "layout"
    assert opened.study.claims_file.read_bytes() == study.claims_file.read_bytes()


@pytest.mark.parametrize("name", ["format-1.lundberg", "format-1.json"])
def test_files_of_format_1_give_the_figures_that_they_gave(name):
    figures = run_study(FIXTURES / name)
    expected = json.loads((FIXTURES / "format-1-figures.json").read_text(encoding="utf-8"))
    assert figures.keys() == expected.keys()
    for section, known in expected.items():
        for key, value in known.items():
            assert figures[section][key] == (value if isinstance(value, str) else pytest.approx(value, rel=1e-3)), (
                section,
                key,
            )


def assert_holds(found, known, rel, key=""):
    """Every figure in `known`, however deep, is in `found`."""
    if isinstance(known, dict | list):
        assert isinstance(known, dict) or len(found) == len(known), key
        for part in known if isinstance(known, dict) else range(len(known)):
            assert_holds(found[part], known[part], rel, f"{key}.{part}")
    elif isinstance(known, str | None):
        assert found == known, key
    else:
        # A probability of ruin rests on 8,192 paths.
        assert found == pytest.approx(known, rel=rel, abs=0.003 if ".ruin." in key else 0), key


def test_a_project_and_a_study_of_release_1_1_open_whole_with_their_figures(tmp_path):
    opened, study = read_project(FIXTURES / "release-1.1.lundberg", tmp_path), read_study(FIXTURES / "release-1.1.json")
    assert opened.study.claims_file.read_bytes() == study.claims_file.read_bytes() and opened.layout
    with zipfile.ZipFile(FIXTURES / "release-1.1.lundberg") as archive:
        assert_holds(study_to_json(opened.study), json.loads(archive.read("study.json")), rel=0)
    assert_holds(study_to_json(study), json.loads((FIXTURES / "release-1.1.json").read_bytes()), rel=0)
    assert study.presentation.scenarios[0].value("capital.required_net") == pytest.approx(51_397, abs=1)
    figures = run_study(FIXTURES / "release-1.1.lundberg")
    known = json.loads((FIXTURES / "release-1.1-figures.json").read_text(encoding="utf-8"))
    assert_holds(figures["data"], known.pop("data"), rel=1e-12)
    assert_holds(figures, known, rel=0.06)  # about three standard errors of its short simulations


@pytest.mark.parametrize(
    ("entries", "said"),
    [
        ({"project.json": '{"format": 7}'}, "Format 7 comes from a later version"),
        ({"study.json": '{"format": 7}'}, "Format 7 comes from a later version"),
        ({"project.json": None}, "damaged"),
        ({"claims": None}, "damaged"),
        ({"project.json": " " * (2 << 20)}, "too large"),
    ],
)
def test_a_bad_project_is_refused_with_its_cause(saved, tmp_path, entries, said):
    with pytest.raises(Refusal, match=said):
        read_project(rewritten(saved[1], **entries), tmp_path)


def test_damage_anywhere_is_refused_or_harmless(saved, tmp_path):
    study, path = saved
    whole, rng, refused = path.read_bytes(), random.Random(1), 0
    for trial in range(300):
        at = rng.randrange(len(whole)) if trial % 3 else len(whole) - 1 - rng.randrange(200)
        path.write_bytes(whole[:at] if trial % 10 == 0 else whole[:at] + bytes([rng.randrange(256)]) + whole[at + 1 :])
        try:
            opened = read_project(path, tmp_path).study
        except Refusal:
            refused += 1
        else:
            assert opened.sections == study.edited({"data.file": "claims.csv"}).sections
            assert opened.claims_file.read_bytes() == study.claims_file.read_bytes()
    assert refused > 200


def test_a_full_disk_leaves_the_earlier_file_whole(saved):
    study, path = saved
    before = path.read_bytes()

    def fill_up(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    with pytest.raises(Refusal, match="the disk is full"):
        write_project(Project(study), path, Progress(fill_up))
    assert path.read_bytes() == before and os.listdir(path.parent) == [path.name]


def test_a_folder_that_refuses_writing_leaves_the_earlier_file_whole(saved, monkeypatch):
    study, path = saved
    before = path.read_bytes()

    def deny(*_, **__):  # permissions do not stop root, which CI may be
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(project.Path, "touch", deny)
    with pytest.raises(Refusal, match="read-only"):
        write_project(Project(study), path)
    assert path.read_bytes() == before


KILLED_SAVE = """
import sys, time
from pathlib import Path
from models.core.progress import Progress
from models.study.project import Project, read_project, write_project

def hang(_):
    print("half way", flush=True)
    time.sleep(600)

path = Path(sys.argv[1])
write_project(Project(read_project(path, path.parent).study, "newer"), path, Progress(hang))
"""


def test_a_process_killed_during_a_save_leaves_a_file_that_opens(saved, tmp_path):
    with subprocess.Popen([sys.executable, "-c", KILLED_SAVE, saved[1]], cwd=PROJECT, stdout=subprocess.PIPE) as saving:
        assert saving.stdout.readline().startswith(b"half way")
        saving.kill()
    assert read_project(saved[1], tmp_path).layout == "layout"


@pytest.mark.parametrize("source", ["/home/ann/Acme/claims.csv", r"C:\Users\ann\Acme\claims.csv", "Acme/claims.csv"])
def test_a_project_holds_no_path(saved, tmp_path, source):
    study, path = saved
    write_project(Project(study.edited({"data.file": source})), path)
    with zipfile.ZipFile(path) as archive:
        assert not any(b"Acme" in archive.read(name) for name in archive.namelist())
    assert read_project(path, tmp_path).study.sections["data"].file == "claims.csv"


@pytest.mark.parametrize("sound_reads", range(4))
def test_a_drive_that_fails_does_not_make_a_project_damaged(saved, tmp_path, monkeypatch, sound_reads):
    reads = iter(range(sound_reads))

    class Failing(io.FileIO):
        def readinto(self, buffer):
            if next(reads, None) is None:
                raise OSError(errno.EIO, "Input/output error")
            return super().readinto(memoryview(buffer)[:500])

    monkeypatch.setattr(files.io, "FileIO", Failing)
    with pytest.raises(Refusal, match=r"saved\.lundberg” cannot be read \(the disk or the network"):
        read_project(saved[1], tmp_path)


def test_claims_that_cannot_be_read_are_not_called_a_failed_write(saved):
    study, path = saved
    study.claims_file.unlink()
    with pytest.raises(Refusal, match=r"claims\.csv” cannot be read"):
        write_project(Project(study), path)


def test_a_project_keeps_its_currency_and_pinned_scenarios(tmp_path):
    scenario = {"name": "Before", "figures": [{"key": "capital", "value": 1.5e6}]}
    study = study_from_json({"presentation": {"currency": "CHF", "scenarios": [scenario]}}, tmp_path)
    write_project(Project(study), tmp_path / "work.lundberg")
    kept = read_project(tmp_path / "work.lundberg", tmp_path).study.presentation
    assert kept.currency == "CHF" and kept.scenarios[0].value("capital") == 1.5e6
