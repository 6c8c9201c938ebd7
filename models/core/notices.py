"""The two ways of not being silently wrong: a notice beside a figure, or a refusal in its place."""

from collections.abc import Mapping
from dataclasses import dataclass

from .text import Text, tr
from .wording import ENGLISH

OUT_OF_MEMORY = tr("There is not enough memory: close other programs, or ask for a smaller grid or sample.")


@dataclass(frozen=True)
class Remedy:
    """A change of settings that answers a notice or a refusal, offered as a button in the window.

    `edits` maps study keys, such as ``data.decimal``, to new values.
    """

    label: Text
    edits: Mapping[str, object]


@dataclass(frozen=True)
class Notice:
    """A remark that goes with a result.

    A `warning` puts a figure in doubt and reaches the summary; any other notice only informs.
    """

    code: str
    message: Text
    warning: bool = True
    remedies: tuple[Remedy, ...] = ()


class Refusal(Exception):
    """A request that cannot be met. As text, it is the English message after the key.

    Args:
        message: The cause and the remedy.
        key: The study key at fault, such as `capital.level`, or empty.
        remedies: The edits that the window may offer.
    """

    def __init__(self, message: Text, key: str = "", remedies: tuple[Remedy, ...] = ()) -> None:
        super().__init__(message)
        self.message = message
        self.key = key
        self.remedies = remedies

    def under(self, parent: str) -> "Refusal":
        """The same refusal with its key placed under `parent`."""
        return Refusal(self.message, ".".join(filter(None, (parent, self.key))), self.remedies)

    def __str__(self) -> str:
        return f"{self.key}: {ENGLISH(self.message)}" if self.key else ENGLISH(self.message)
