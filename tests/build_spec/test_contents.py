"""What the frozen builds keep and leave out."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

from build_spec import compiled_notices, contents, licences
from build_spec.setup_env import SetupError
from tests.support import PROJECT


def absolute_imports():
    """Every absolute import statement of the product, those inside functions too."""
    files = [PROJECT / "main.py", *(PROJECT / "gui").rglob("*.py"), *(PROJECT / "models").rglob("*.py")]
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text(encoding="utf-8"))))
    wanted = (n for n in nodes if isinstance(n, ast.Import) or (isinstance(n, ast.ImportFrom) and not n.level))
    return sorted(set(map(ast.unparse, wanted)) - (set() if sys.platform == "win32" else {"import winreg"}))


def run_without_unused_modules(statements):
    script = [f"import sys; sys.modules.update(dict.fromkeys({contents.UNUSED_MODULES}))", *statements]
    return subprocess.run(
        [sys.executable, "-X", "utf8", "-"], input="\n".join(script), cwd=PROJECT, capture_output=True, encoding="utf-8"
    )


def test_the_product_needs_no_module_that_the_bundle_leaves_out():
    done = run_without_unused_modules([*(f"import {name}" for name in contents.own_modules()), *absolute_imports()])
    assert done.returncode == 0, done.stderr


def test_a_module_left_out_would_be_noticed():
    assert "ModuleNotFoundError" in run_without_unused_modules(["from scipy import signal"]).stderr


def test_sections_imported_by_name_are_collected():
    assert {"models", "models.sections.data.section", "models.sections.tail.section"} <= set(contents.own_modules())


@pytest.mark.parametrize(
    ("name", "used"),
    [
        (r"PySide6\Qt6Widgets.dll", True),
        (r"PySide6\plugins\platforms\qwindows.dll", True),
        (r"PySide6\plugins\platforms\qoffscreen.dll", True),
        (r"PySide6\plugins\styles\qmodernwindowsstyle.dll", True),
        (r"PySide6\translations\qtbase_fr.qm", True),
        ("PySide6/Qt/lib/libQt6XcbQpa.so.6", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/plugins/iconengines/libqsvgicon.so", True),
        ("PySide6/Qt/plugins/wayland-shell-integration/libxdg-shell.so", True),
        ("models/sections/ruin/fr.po", True),
        ("babel/global.dat", True),
        (r"babel\locale-data\fr.dat", True),
        ("babel/locale-data/root.dat", True),
        ("babel/locale-data/fr_CA.dat", False),
        ("pandas/io/formats/templates/html.tpl", False),
        (r"PySide6\opengl32sw.dll", False),
        (r"PySide6\Qt6Network.dll", False),
        (r"PySide6\translations\qtbase_de.qm", False),
        ("libQt6EglFSDeviceIntegration.so.6", False),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
    ],
)
def test_files_of_the_libraries(name, used):
    assert contents.is_used(name) == used


@pytest.mark.parametrize(
    ("source", "python", "from_system"),
    [
        ("/c/windows/system32/ucrtbase.dll", "/c/python", True),
        ("/c/python/vcruntime140.dll", "/c/python", False),
        ("/env/lib/site-packages/numpy.libs/libopenblas.so", "/usr", False),
        ("/usr/lib/python3.11/lib-dynload/_ctypes.so", "/usr", False),
        ("/usr/lib/x86_64-linux-gnu/libstdc++.so.6", "/usr", True),
    ],
)
def test_libraries_of_the_system(source, python, from_system):
    assert contents.is_from_system(Path(source), Path(python)) == from_system


def test_a_package_licence_holds_those_of_the_code_inside_it():
    text = licences.package_licence("numpy")
    assert "NumPy Developers" in text
    assert "pocketfft" in text


def test_a_package_without_a_licence_text_stops_the_build(tmp_path, monkeypatch):
    (tmp_path / "bare-1.0.dist-info").mkdir()
    (tmp_path / "bare-1.0.dist-info" / "METADATA").write_text("Name: bare\nVersion: 1.0\n")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(SetupError, match="bare has no licence"):
        licences.package_licence("bare")


def test_the_notices_name_every_crate_of_the_pinned_calamine():
    text = compiled_notices.CRATE_NOTICES.read_text(encoding="utf-8")
    named = [f"\n{crate['name']} {crate['version']} (" in text for crate in compiled_notices.crates()]
    assert len(named) > 20 and all(named)
