import errno
import io
import os
import sys
import threading
import time

import pytest

from models.core import files
from models.core.files import check_not_an_input, copy_file, no_working_copy, replacing, write_bytes
from models.core.notices import Refusal
from models.core.progress import SILENT


@pytest.fixture
def earlier(tmp_path):
    (tmp_path / "results.xlsx").write_bytes(b"earlier")
    return tmp_path / "results.xlsx"


def block_renames(monkeypatch, times):
    rename, refusals = os.replace, iter(range(times))

    def blocked(*paths):
        if next(refusals, None) is not None:
            raise PermissionError(errno.EACCES, "The file is being used by another process")
        rename(*paths)

    monkeypatch.setattr(os, "replace", blocked)


def test_a_rename_that_is_blocked_for_a_moment_is_tried_again(earlier, monkeypatch):
    block_renames(monkeypatch, 3)
    write_bytes(earlier, b"later")
    assert earlier.read_bytes() == b"later" and os.listdir(earlier.parent) == [earlier.name]


def test_a_file_that_stays_held_gets_the_advice_to_close_it(earlier, monkeypatch):
    block_renames(monkeypatch, 1000)
    with pytest.raises(Refusal, match=r"results\.xlsx.*close it in Excel"), replacing(earlier, patience=0.05) as draft:
        draft.write_bytes(b"later")
    assert earlier.read_bytes() == b"earlier" and os.listdir(earlier.parent) == [earlier.name]


@pytest.mark.skipif(sys.platform != "win32", reason="only Windows locks an open file")
def test_a_file_that_is_really_held_is_refused_and_then_replaced_once_released(earlier):
    with earlier.open("rb") as held:
        with pytest.raises(Refusal, match="close it in Excel"), replacing(earlier, patience=0.05):
            pass
        threading.Timer(0.2, held.close).start()
        write_bytes(earlier, b"later")
    assert earlier.read_bytes() == b"later"


def test_only_our_own_stale_drafts_are_cleared(earlier):
    ages = {".0123456789ab.part": 3600, ".ba9876543210.part": 5, "film.part": 3600, ".not-our-name.part": 3600}
    for name, age in ages.items():
        earlier.with_name(name).touch()
        os.utime(earlier.with_name(name), (time.time() - age,) * 2)
    write_bytes(earlier, b"later")
    assert set(os.listdir(earlier.parent)) == {earlier.name, *ages} - {".0123456789ab.part"}


def test_a_failed_read_during_a_copy_names_the_source(earlier, monkeypatch):
    class Failing(io.FileIO):
        def readinto(self, _):
            raise OSError(errno.EIO, "Input/output error")

    monkeypatch.setattr(files.io, "FileIO", Failing)
    with (
        pytest.raises(Refusal, match=r"results\.xlsx” cannot be read \(the disk or the network"),
        replacing(earlier.with_name("copy")) as draft,
        draft.open("wb") as target,
    ):
        copy_file(earlier, target, SILENT)


def test_a_working_copy_that_fails_names_its_folder_and_not_itself(tmp_path):
    with (
        pytest.raises(Refusal, match=r"working copy.*disk is full") as refused,
        replacing(tmp_path / "5f3a", no_working_copy),
    ):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert str(tmp_path) in str(refused.value) and "5f3a" not in str(refused.value)


def test_a_folder_is_called_a_folder(tmp_path):
    for act in (files.open_input, lambda path: write_bytes(path, b"")):
        with pytest.raises(Refusal, match="it is a folder"):
            act(tmp_path)


def test_an_input_is_recognised_under_another_name(earlier, tmp_path):
    (tmp_path / "sub").mkdir()
    os.link(earlier, tmp_path / "link.xlsx")
    (tmp_path / "copy.xlsx").write_bytes(b"earlier")
    (tmp_path / "other.xlsx").write_bytes(b"another")
    for name in ("sub/../results.xlsx", "link.xlsx", "copy.xlsx"):
        with pytest.raises(Refusal, match="choose another name"):
            check_not_an_input(tmp_path / name, [tmp_path / "gone.csv", earlier])
    for name in ("other.xlsx", "new.xlsx"):
        check_not_an_input(tmp_path / name, [earlier])
