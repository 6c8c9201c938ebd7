import os
import sys
import threading

import pytest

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


@pytest.mark.skipif(sys.platform != "linux", reason="only there has each thread its own niceness")
def test_a_worker_has_the_priority_of_the_window(qtbot):
    application()
    tasks, found = Tasks(), []
    tasks.start(Job(tr("Starting"), lambda _: os.getpriority(os.PRIO_PROCESS, 0), found.append, print))
    qtbot.waitUntil(lambda: bool(found))
    tasks.shut_down()
    assert found == [os.getpriority(os.PRIO_PROCESS, 0)]
