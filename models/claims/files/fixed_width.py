"""Reads text whose columns are lined up with spaces.

A line is never cut at a fixed place. Its words are given to the field that they stand under, so an amount that
outgrows its column keeps all its digits.
"""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..columns.layout import is_value, kind_of

Span = tuple[int, int]
_PHRASE = re.compile(r"\S+(?:[ \u00a0\u202f]\S+)*")
_DATE_AND_NUMBER = re.compile(r"\d+[-/.]\d+[-/.]\d+ +\d+")  # which would also read as a date and a time
_RULE = re.compile(r"[-=_+ ]*")


@dataclass(frozen=True)
class Fields:
    """Where the columns of a fixed-width file lie along a line."""

    spans: tuple[Span, ...]

    def split(self, line: str) -> list[str]:
        """The cells of one line: each word goes to the field that it stands under."""
        if _RULE.fullmatch(line):
            return [""]
        phrases = list(_PHRASE.finditer(line))
        if len(phrases) == len(self.spans) and self._one_in_each([phrase.span() for phrase in phrases], line):
            return [phrase[0] for phrase in phrases]
        cells = [""] * len(self.spans)
        for phrase in phrases:
            for start, end in self._pieces(line, phrase.span()):
                overlaps = [min(end, right) - max(start, left) for left, right in self.spans]
                at = overlaps.index(max(overlaps))
                cells[at] = f"{cells[at]} {line[start:end]}".lstrip()
        return cells

    def _one_in_each(self, phrases: Sequence[Span], line: str) -> bool:
        """A heading may stand beside its values rather than over them."""
        pairs = zip(phrases, self.spans, strict=True)
        under = all(start < right and left < end for (start, end), (left, right) in pairs)
        return (under or not re.search(r"\d", line)) and not any(map(self._gaps_inside, phrases))

    def _gaps_inside(self, span: Span) -> list[Span]:
        gaps = ((self.spans[at][1], self.spans[at + 1][0]) for at in range(len(self.spans) - 1))
        return [gap for gap in gaps if span[0] < gap[0] and gap[1] < span[1]]

    def _pieces(self, line: str, span: Span) -> list[Span]:
        """Two full cells have one space between them, which lies in the gap between their fields."""
        start, pieces = span[0], []
        if kind_of(line[span[0] : span[1]]) != "number":
            for left, right in self._gaps_inside(span):
                if (space := line.rfind(" ", max(left, start), right)) >= 0:
                    pieces.append((start, space))
                    start = space + 1
        return [*pieces, (start, span[1])]


def find_fields(lines: Sequence[str]) -> Fields | None:
    """The fields of the first lines of a file, or None if they are not lined up."""
    lines = [line.rstrip() for line in lines if not _RULE.fullmatch(line)]
    phrases = [[found.span() for found in _PHRASE.finditer(line)] for line in lines]
    valued = [at for at, line in enumerate(lines) if len(phrases[at]) > 1 and re.search(r"\d", line)]
    if not valued or 3 * len(valued) < len(lines) or any("\t" in lines[at] or '"' in lines[at][:1] for at in valued):
        return None
    usual = Counter(len(phrases[at]) for at in valued).most_common(1)[0][0]
    rows = [at for at in valued if len(phrases[at]) >= usual and any(map(is_value, lines[at].split()))]
    if not rows:
        return None
    # A stray line, such as a footer, may bridge a gap.
    crossings = np.zeros(max(len(lines[at]) for at in rows) + 2, dtype=int)
    for at in rows:
        for start, end in phrases[at]:
            crossings[start + 1 : end + 1] += 1
    spans = _runs(crossings > 0)
    if len(spans) < usual:
        spans = _runs(crossings > max(1, len(rows) // 10))
    if len(spans) < usual:
        return None
    spans = [part for span in spans for part in _parted(span, [lines[at] for at in rows])]
    header = max(reversed(phrases[: rows[0]]), key=len, default=[])
    if len(header) > len(spans):  # a column that is empty in the first lines
        spans += [head for head in header if all(min(head[1], end) <= max(head[0], start) for start, end in spans)]
    return Fields(tuple(sorted(spans)))


def _runs(occupied: np.ndarray) -> list[Span]:
    edges = np.flatnonzero(np.diff(occupied)).tolist()
    return list(zip(edges[::2], edges[1::2], strict=True))


def _parted(span: Span, lines: Sequence[str]) -> list[Span]:
    """A field in two, where a single space on every line parts a value from something that is not of it."""
    start, end = span

    def mostly_values(left: int, right: int) -> bool:
        cells = [cell for line in lines if (cell := line[left:right].strip())]
        return 5 * sum(is_value(cell) and not _DATE_AND_NUMBER.fullmatch(cell) for cell in cells) > 4 * len(cells)

    if mostly_values(start, end):
        return [span]
    for at in range(start + 1, end - 1):
        if all(line[at : at + 1] in " " for line in lines) and (mostly_values(start, at) or mostly_values(at, end)):
            return [*_parted((start, at), lines), *_parted((at + 1, end), lines)]
    return [span]
