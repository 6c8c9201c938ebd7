import gc
import os
import tempfile
from pathlib import Path

import pytest

# Set before Qt and NumPy load. The tests need no screen, and several processes share the cores.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.hookimpl(wrapper=True)
def pytest_collection():
    """What is imported and collected lives to the end: spare the garbage collector from walking it."""
    gc.disable()
    try:
        return (yield)
    finally:
        gc.freeze()
        gc.enable()


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    """Apart, since pytest lists its own folder each time that it numbers a new one."""
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def home(homes, monkeypatch):
    """Keeps every test away from the user's own settings, autosaves and log."""
    folder = Path(tempfile.mkdtemp(dir=homes))
    monkeypatch.setenv("LUNDBERG_HOME", str(folder))
    return folder
