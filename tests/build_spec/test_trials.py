"""The checks that a build runs on its result must be able to fail."""

import math
import sys

import pytest

from build_spec import trial
from build_spec.setup_env import SetupError
from build_spec.windows import nsis, wine
from models.version import VERSION


def test_the_worst_gap_is_relative_and_named():
    first, second = ({"ruin": {"capital": [1e9, value], "method": "auto"}} for value in (2e-9, 1e-9))
    assert max(trial.gaps(first, second)) == (0.5, "ruin.capital.1")
    assert max(trial.gaps(first, first))[0] == 0


@pytest.mark.parametrize("other", [{"var": [1.0]}, {"var": None}, {"var": [1.0, "inf"]}, {}])
def test_results_of_another_shape_differ(other):
    assert max(trial.gaps({"var": [1.0, 2.0]}, other))[0] == math.inf


def test_an_estimate_of_error_may_differ_more_than_a_figure():
    source = {"var": 1.0, "error": {"var": 1.0}}
    trial.require_agreement({"var": 1.0, "error": {"var": 1.001}}, source)
    with pytest.raises(SetupError, match="at var,"):
        trial.require_agreement({"var": 1.001, "error": {"var": 1.0}}, source)
    with pytest.raises(SetupError, match=r"at error\.var,"):
        trial.require_agreement({"var": 1.0, "error": {"var": 1.1}}, source)


@pytest.mark.parametrize(("version", "fault"), [(VERSION, "Exit code 1"), ("0.0", "says that it is")])
def test_a_failed_self_test_or_another_version_stops_the_build(tmp_path, version, fault):
    program = f"import sys; print('Lundberg {version}'); sys.exit('self-test' in sys.argv)"
    with pytest.raises(SetupError, match=fault):
        trial.self_test([sys.executable, "-c", program], tmp_path)


def test_the_uninstaller_empties_each_folder_before_removing_it(tmp_path):
    (tmp_path / "_internal" / "docs").mkdir(parents=True)
    (tmp_path / "_internal" / "docs" / "cost$.md").touch()
    (tmp_path / "lundberg.exe").touch()
    assert nsis.removals(tmp_path) == [
        r'!insertmacro Remove "$INSTDIR\lundberg.exe"',
        r'!insertmacro Remove "$INSTDIR\_internal\docs\cost$$.md"',
        r'RMDir "$INSTDIR\_internal\docs"',
        r'RMDir "$INSTDIR\_internal"',
    ]


def test_traces_of_wine_are_found_by_name_and_by_mark(tmp_path):
    (tmp_path / "ICUUC.dll").write_bytes(b"MZ")
    (tmp_path / "version.dll").write_bytes(b"MZ".ljust(64) + b"Wine builtin DLL")
    (tmp_path / "python313.dll").write_bytes(b"MZ")
    assert {file.name for file in wine.traces_in(tmp_path)} == {"ICUUC.dll", "version.dll"}
