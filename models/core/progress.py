"""How long work reports its advance, shows partial results and learns that it was cancelled."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from .views import Display

Draft = Callable[[], Display]


class Cancelled(BaseException):
    """Raised by `Progress`. Not an `Exception`, so that code which counts failures lets it through."""


@dataclass(frozen=True)
class Progress:
    """The link from long work to the progress bar and to Cancel.

    Call it with the fraction done at least every 50 ms or so. Safe from any thread.
    """

    report: Callable[[float], None] | None = None
    is_cancelled: Callable[[], bool] | None = None
    receive_draft: Callable[[Draft], None] | None = None
    start: float = 0.0
    end: float = 1.0

    def __call__(self, fraction: float) -> None:
        self.check()
        if self.report:
            self.report(self._overall(fraction))

    def check(self) -> None:
        """Raises `Cancelled` if the work has been cancelled, without moving the bar."""
        if self.is_cancelled and self.is_cancelled():
            raise Cancelled

    def part(self, start: float, end: float) -> "Progress":
        """The progress of one stage, which fills `start` to `end` of this one."""
        return replace(self, start=self._overall(start), end=self._overall(end))

    def quiet(self) -> "Progress":
        """For inner work that should be cancellable but neither move the bar nor show drafts."""
        return Progress(is_cancelled=self.is_cancelled)

    def show(self, draft: Draft) -> None:
        """Offer a partial display. The window builds a few a second, and the last one before a refusal."""
        if self.receive_draft:
            self.receive_draft(draft)

    def _overall(self, fraction: float) -> float:
        return self.start + (self.end - self.start) * min(max(fraction, 0.0), 1.0)


SILENT = Progress()
