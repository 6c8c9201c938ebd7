"""What opening, saving and exporting need of the session that owns them."""

from collections.abc import Callable
from typing import Any, Protocol

from PySide6.QtWidgets import QWidget

from models.core.progress import Progress
from models.core.text import Text

from ..document import Document
from ..results import Results
from ..settings import Settings
from ..tasks import Job, Tasks
from .recovery import Recovery


class Host(Protocol):
    """The session as `Files` and `Exports` see it, so that they need not import it."""

    window: QWidget | None
    settings: Settings
    tasks: Tasks
    document: Document
    results: Results
    recovery: Recovery
    told: Any  # Qt's signals, which a protocol cannot describe
    refused: Any

    def when_loaded(self, act: Callable[[], object]) -> None:
        """Act once the analyses are in memory."""

    def work(self, title: Text, work: Callable[[Progress], object], done: Callable[..., None]) -> Job:
        """Run `work` in a worker, and hand its result to `done`."""

    def write(self, work: Callable[[Progress], object], done: Callable[..., None]) -> None:
        """Run `work`, which writes a file, once earlier writes have ended."""
