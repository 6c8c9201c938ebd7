import threading

from gui.application import application
from gui.tasks import Job, Tasks
from models.core.text import tr


def test_a_job_never_waits_for_a_window_that_is_busy(qtbot):
    """A native dialog keeps Qt's own loop from running. At 20 ms a check, this job would take half an hour."""
    application()
    tasks, ended = Tasks(), threading.Event()

    def work(progress):
        for step in range(100_000):
            progress(step / 100_000)
        ended.set()

    tasks.start(Job(tr("Saving"), work, print, print))
    try:
        assert ended.wait(60)
    finally:
        tasks.shut_down()
