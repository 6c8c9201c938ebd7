"""Drawing in short turns, between which the window paints and answers the user."""

import time
from collections.abc import Callable, Iterator

from PySide6.QtCore import QObject, QTimer

Steps = Iterator[None]
_TURN_SECONDS = 0.008
_PAUSE_MS = 4


def take_all(steps: Steps) -> None:
    """Run the steps to their end, without a pause."""
    for _ in steps:
        pass


class Turns(QObject):
    """Runs a drawing a few milliseconds at a time, from the event loop.

    `steps` yields wherever it may pause. It can be begun again at any time, so it must skip what is already done.
    """

    def __init__(self, steps: Callable[[], Steps], parent: QObject) -> None:
        super().__init__(parent)
        self._steps = steps
        self._left: Steps | None = None
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._take_turn)

    @property
    def pending(self) -> bool:
        """Whether a turn is still to come."""
        return self._timer.isActive()

    def begin(self) -> None:
        """Start the steps afresh at the next turn, dropping any that were left."""
        self._left = None
        if not self.pending:
            self._timer.start(0)

    def do_at_once(self) -> None:
        """Run all the steps now, in place of any turns to come."""
        self._left = None
        self._timer.stop()
        take_all(self._steps())

    def _take_turn(self) -> None:
        until = time.monotonic() + _TURN_SECONDS
        steps = self._left = self._left or self._steps()
        for _ in steps:
            if steps is not self._left:  # a step has begun it again
                return
            if time.monotonic() > until:
                self._timer.start(_PAUSE_MS)
                return
        self._left = None
