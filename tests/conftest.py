import os

import pytest

# Set before Qt and NumPy load. The tests need no screen, and several processes share the cores.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(autouse=True)
def home(tmp_path_factory, monkeypatch):
    """Keeps every test away from the user's own settings, autosaves and log."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LUNDBERG_HOME", str(folder))
    return folder
