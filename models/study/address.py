"""Where a result belongs: to a section of a line."""

from collections.abc import Mapping
from typing import NamedTuple, TypeVar

T = TypeVar("T")

UNNAMED_LINE = ""  # the one line of a study with one claims file


class Address(NamedTuple):
    """A section of a line of business. The section's study keys are relative to its line."""

    line: str
    section: str


def of_line(addressed: Mapping[Address, T], line: str = UNNAMED_LINE) -> dict[str, T]:
    """The results or the outcomes of one line, by section."""
    return {address.section: value for address, value in addressed.items() if address.line == line}
