"""The pinned versions, and the script that installs them."""

import subprocess
import sys
import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from build_spec import setup_env
from build_spec.setup_env import PINS, PROJECT, SetupError

SYSTEMS = {"linux": ("Linux", "posix"), "win32": ("Windows", "nt"), "darwin": ("Darwin", "posix")}


def pinned(*files):
    lines = (line for file in files for line in (PINS / file).read_text().splitlines())
    pins = (line.split("==") for line in lines if line and not line.startswith(("#", "-r ")))
    return {canonicalize_name(name): version for name, version in pins}


def assert_pinned(requirement, pins):
    assert pins[canonicalize_name(requirement.name)] in requirement.specifier


def test_the_pins_meet_what_the_wheel_asks_for():
    project = tomllib.loads((PROJECT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for requirement in project["dependencies"]:
        assert_pinned(Requirement(requirement), pinned("application.txt"))


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("files", [["application.txt"], ["application.txt", "development.txt"]])
def test_the_pins_are_complete_on_every_system(files, system):
    pins = pinned(*files)
    there = dict(zip(("platform_system", "os_name"), SYSTEMS[system], strict=True), sys_platform=system, extra="")
    for name in pins:
        for requirement in map(Requirement, metadata.requires(name) or ()):
            if requirement.marker is None or requirement.marker.evaluate(there):
                assert_pinned(requirement, pins)


def test_packages_are_named_where_they_cannot_be_installed(monkeypatch):
    monkeypatch.setattr(setup_env.shutil, "which", lambda _: None)
    with pytest.raises(SetupError, match=r"sudo apt-get install libegl1 xvfb$"):
        setup_env.install_system_packages(["xvfb", "libegl1", "xvfb"])


@pytest.mark.skipif(sys.platform != "linux", reason="other systems have all that Qt needs")
def test_a_missing_library_and_a_missing_font_are_found(monkeypatch, tmp_path):
    monkeypatch.setattr(setup_env, "QT_LIBRARIES", {"libc.so.6": "libc6", "libabsent.so.1": "libabsent1"})
    monkeypatch.setattr(setup_env, "FONT_FOLDERS", (tmp_path,))
    assert setup_env.missing_qt_packages() == ["libabsent1", "fonts-dejavu-core"]
    (tmp_path / "Sans.ttf").touch()
    assert setup_env.missing_qt_packages() == ["libabsent1"]


def test_pip_runs_again_only_after_a_failure_or_a_change_of_pins(monkeypatch, tmp_path):
    environment, exit_codes = tmp_path / "environment", [1, 0, 0]
    setup_env.python_in(environment).parent.mkdir(parents=True)
    setup_env.python_in(environment).touch()
    (tmp_path / "application.txt").write_text("numpy==1\n")
    monkeypatch.setattr(setup_env, "PINS", tmp_path)
    monkeypatch.setattr(setup_env, "create_environment", lambda _: None)
    monkeypatch.setattr(subprocess, "run", lambda command, **_: subprocess.CompletedProcess(command, exit_codes.pop(0)))

    def runs_left():
        setup_env.pinned_environment(environment, "application.txt")
        return len(exit_codes)

    with pytest.raises(SetupError, match="pip could not install"):
        runs_left()
    assert runs_left() == runs_left() == 1
    (tmp_path / "application.txt").write_text("numpy==2\n")
    assert runs_left() == 0
