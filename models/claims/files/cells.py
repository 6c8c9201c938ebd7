"""A few thousand rows of text as positions in one buffer, so that no cell becomes a Python object."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from hashlib import blake2b
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .formats import UNICODE, Coding, decoded

Positions = NDArray[np.intp]
Bytes = NDArray[np.uint8]
Words = NDArray[np.uint64]

STORED_NUMBER = "\x01"  # starts a workbook's number cell, whose point is a decimal point in any locale
MERGED_COPY = "\x02"  # starts the copy of a merged cell, whose amount must not count again
FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x3A)}
WIDEST = 96  # bytes; no amount or date is longer
_PADDING = bytes(WIDEST + 8)
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def representatives(keys: Sequence[Words]) -> Positions:
    """For each row, one row with the same words in every key; equal rows get the same one.

    This is a hash table filled in rounds: the rows that collide with another value wait for the next round.
    """
    count = len(keys[0])
    bits = count.bit_length() + 1
    mixed = keys[0] * _MIXER
    for key in keys[1:]:
        mixed = (mixed ^ (mixed >> np.uint64(29)) ^ key) * _MIXER
    slots = (mixed >> np.uint64(64 - bits)).view(np.int64)
    table = np.empty(1 << bits, dtype=np.int32)
    table[slots] = np.arange(count)
    found = table[slots].astype(np.intp)
    waiting = np.flatnonzero(np.logical_or.reduce([key[found] != key for key in keys]))
    while len(waiting):
        table[slots[waiting]] = waiting
        found[waiting] = holders = table[slots[waiting]]
        waiting = waiting[np.logical_or.reduce([key[holders] != key[waiting] for key in keys])]
    return found


def joined_words(words: Sequence[Words]) -> NDArray[np.bytes_]:
    """The fingerprint of each cell as one value, which for a short cell is its text."""
    return np.stack(words, axis=1).astype("<u8", copy=False).view(f"S{8 * len(words)}")[:, 0]


def _classes(keys: Sequence[Words]) -> tuple[Positions, Positions]:
    """One row of each distinct value, and each row's position among those."""
    holders = representatives(keys)
    distinct = np.flatnonzero(holders == np.arange(len(holders)))
    position = np.empty(len(holders), dtype=np.intp)
    position[distinct] = np.arange(len(distinct))
    return distinct, position[holders]


def _groups(keys: Words) -> list[Positions]:
    """The rows of each distinct value, in order."""
    if (keys == keys[:, :1]).all():
        return [np.arange(keys.shape[1])]
    distinct, codes = _classes(list(keys))
    order = np.argsort(codes.astype(np.min_scalar_type(len(distinct))), kind="stable")
    return np.split(order, np.cumsum(np.bincount(codes))[:-1])


@dataclass(frozen=True, eq=False)
class Cells:
    """One column of a block."""

    buffer: bytes
    encoding: str  # one that writes ASCII as itself
    starts: Positions
    lengths: Positions

    def __len__(self) -> int:
        return len(self.starts)

    def text(self, row: int) -> str:
        """The text of the cell in this row."""
        start = self.starts[row]
        return decoded(self.buffer[start : start + self.lengths[row]], self.encoding)

    def at(self, rows: Positions) -> "Cells":
        """The cells of these rows alone."""
        return Cells(self.buffer, self.encoding, self.starts[rows], self.lengths[rows])

    def only(self, kept: NDArray[np.bool_]) -> "Cells":
        """The column with all but the `kept` cells made blank."""
        return Cells(self.buffer, self.encoding, self.starts, self.lengths * kept)

    def without(self, texts: Iterable[str]) -> "Cells":
        """With the cells that equal one of these texts, of under eight bytes, made blank."""
        return self.only(~np.isin(self._words(8)[0], np.array([text.encode() for text in texts], "S8").view("<u8")))

    def unmarked(self) -> "Cells":
        """With the copies of a merged cell made equal to it."""
        marked = (np.frombuffer(self.buffer, np.uint8)[self.starts] == ord(MERGED_COPY)) & (self.lengths > 0)
        return Cells(self.buffer, self.encoding, self.starts + marked, self.lengths - marked)

    def with_plain_digits(self) -> "Cells":
        """With the full-width digits and marks of East Asian keyboards as ordinary ones."""
        if self.encoding != "utf-8" or b"\xef" not in self.buffer or b"\xef\xbc" not in self.buffer:
            return self
        return Block.of_rows([[self.text(row).translate(FULL_WIDTH)] for row in range(len(self))]).column(0)

    def worded(self) -> Positions:
        """The cells that start or end like a label rather than like a number."""
        characters = np.frombuffer(self.buffer, np.uint8)
        ends = np.maximum(characters[self.starts], characters[self.starts + self.lengths - 1])
        return np.flatnonzero((self.lengths > 2) & ((ends > ord("9")) | (characters[self.starts] == ord("*"))))

    def _words(self, width: int) -> list[Words]:
        """The first `width` bytes of each cell, eight at a time and padded with zeros."""
        at_every_byte = np.ndarray(len(self.buffer) - 7, "<u8", self.buffer, strides=(1,))
        return [
            at_every_byte[offset:][self.starts] & _FIRST_BYTES.take(self.lengths - offset, mode="clip")
            for offset in range(0, max(width, 1), 8)
        ]

    def shapes(self) -> Iterator[tuple[str, Positions, Bytes]]:
        """Group the cells that differ only by their digits, so that each spelling is parsed once.

        Yields the text with every digit as 0, the rows that have it, and their digits (one array row a digit).
        """
        words = np.stack(self._words(min(int(self.lengths.max()), WIDEST + 1)))
        characters = words.view(np.uint8)
        digits = characters - np.uint8(ord("0"))
        shapes = (characters - digits * (digits < 10)).view(np.uint64)
        digits = digits.reshape(len(words), len(self), 8)
        for rows in _groups(shapes):
            shape = shapes[:, rows[0]].tobytes().rstrip(b"\0") if self.lengths[rows[0]] <= WIDEST else b"?"
            offsets = np.flatnonzero(np.frombuffer(shape, np.uint8) == ord("0"))
            group = digits if len(rows) == len(self) else digits.take(rows, axis=1)
            yield decoded(shape, self.encoding), rows, group[offsets // 8, :, offsets % 8]

    def fingerprints(self, width: int = 16) -> list[Words]:
        """Words that are equal for equal cells alone: the text itself, or a 128-bit digest of a longer one."""
        words = self._words(width)
        long = np.flatnonzero(self.lengths > width)
        if len(long):
            spans = zip(self.starts[long].tolist(), self.lengths[long].tolist(), strict=True)
            digests = b"".join(blake2b(self.buffer[at : at + size], digest_size=16).digest() for at, size in spans)
            words[0][long], words[1][long] = np.frombuffer(digests, np.uint64).reshape(-1, 2).T
        return words

    def distinct(self) -> tuple[list[str], Positions]:
        """The distinct texts, and each cell's position among them."""
        rows, codes = _classes(self.fingerprints(min(int(self.lengths.max(initial=0)), WIDEST)))
        return [self.text(row) for row in rows.tolist()], codes


@dataclass(frozen=True, eq=False)
class Block:
    """Consecutive rows. Row r has `counts[r]` cells, from cell `firsts[r]` on."""

    buffer: bytes
    encoding: str  # one that writes ASCII as itself
    starts: Positions
    lengths: Positions
    firsts: Positions
    counts: Positions
    broken: Positions  # the rows of a text file that run over several lines

    @classmethod
    def of_spans(
        cls, buffer: bytes, encoding: str, starts: Positions, ends: Positions, counts: Positions, broken: Positions
    ) -> "Block":
        """The block whose cells lie between these `starts` and `ends` of a buffer, less the spaces around each."""
        buffer += _PADDING
        characters = np.frombuffer(buffer, np.uint8)
        for edge, inside, step in ((starts, 0, 1), (ends, -1, -1)):
            padded = np.flatnonzero(characters.take(edge + inside) == ord(" "))
            while len(padded := padded[starts[padded] < ends[padded]]):
                edge[padded] += step
                padded = padded[characters[edge[padded] + inside] == ord(" ")]
        return cls(buffer, encoding, starts, ends - starts, np.cumsum(counts) - counts, counts, broken)

    @classmethod
    def of_rows(cls, rows: Sequence[Sequence[str]], coding: Coding = UNICODE, broken: Iterable[int] = ()) -> "Block":
        """The block of rows that are already split into cells."""
        rows = [row or [""] for row in rows]
        counts = np.array([len(row) for row in rows], dtype=np.intp)
        text = "\0".join(chain.from_iterable(rows))
        if text.count("\0") >= counts.sum():
            text = "\0".join(cell.replace("\0", "") for row in rows for cell in row)
        buffer = text.encode(coding.carrier, "replace") + b"\0"
        ends = np.flatnonzero(np.frombuffer(buffer, np.uint8) == 0)
        return cls.of_spans(
            buffer, coding.encoding, np.append(0, ends[:-1] + 1), ends, counts, np.fromiter(broken, np.intp)
        )

    def __len__(self) -> int:
        return len(self.counts)

    def after(self, rows: int) -> "Block":
        """The block without its first `rows` rows."""
        broken = self.broken[self.broken >= rows] - rows
        return Block(
            self.buffer, self.encoding, self.starts, self.lengths, self.firsts[rows:], self.counts[rows:], broken
        )

    @cached_property
    def _width(self) -> int:
        """The number of cells of every row; 0 if they differ."""
        return int(self.counts[0]) if self.counts.min() == self.counts.max() else 0

    def column(self, position: int, rows: Positions | slice = slice(None)) -> Cells:
        """The cells of one column, in all the rows or in these. A row that is too short gives a blank."""
        if position < self._width:
            every = slice(self.firsts[0] + position, None, self._width)
            return Cells(self.buffer, self.encoding, self.starts[every][rows], self.lengths[every][rows])
        present = self.counts[rows] > position
        cells = self.firsts[rows] + position * present
        return Cells(self.buffer, self.encoding, self.starts[cells], self.lengths[cells] * present)

    def row(self, row: int) -> list[str]:
        """The text of each cell of one row."""
        span = slice(self.firsts[row], self.firsts[row] + self.counts[row])
        cells = Cells(self.buffer, self.encoding, self.starts[span], self.lengths[span])
        return [cells.text(at) for at in range(len(cells))]

    def filled(self, since: int = 0) -> Positions:
        """How many cells of each row hold something, from column `since` on."""
        if not since and self.lengths.all():
            return self.counts
        before = np.append(0, np.cumsum(self.lengths > 0))
        return before[self.firsts + self.counts] - before[self.firsts + np.minimum(since, self.counts)]

    def digests(self, width: int) -> Words:
        """A word that is equal for equal rows, made from the length and the two ends of each of their cells."""
        digests = np.zeros(len(self), dtype=np.uint64)
        for position in range(width):
            cells = self.column(position)
            words = cells._words(min(int(cells.lengths.max()), 16))
            if (beyond := (cells.lengths - 16).clip(0, 8)).any():
                words += Cells(self.buffer, self.encoding, cells.starts + cells.lengths - beyond, beyond)._words(8)
            # Empty words add nothing, so that the digest does not depend on the block's widest cell.
            mixed = cells.lengths.astype(np.uint64)
            for at, word in enumerate(words):
                mixed += (word ^ (word >> np.uint64(31))) * np.uint64((2 * at + 3) * int(_MIXER) % 2**64)
            digests = (digests ^ (digests >> np.uint64(29)) ^ mixed) * _MIXER
        return digests

    def rows_with(self, words: Iterable[bytes]) -> Positions:
        """The rows that hold one of these lower-case words, in any case."""
        lower = np.frombuffer(self.buffer, np.uint8) | np.uint8(0x20)
        openings: dict[bytes, Positions] = {}  # by first and third letter, which several words share
        found = []
        for word in words:
            if (pair := word[0:3:2]) not in openings:
                openings[pair] = np.flatnonzero((lower[:-2] == pair[0]) & (lower[2:] == pair[1]))
            places = openings[pair]
            for offset, letter in enumerate(word):
                places = places[lower[places + offset] == letter]
            found.append(places)
        rows = np.searchsorted(self.starts[self.firsts], np.concatenate(found), side="right") - 1
        return rows[rows >= 0]


def whole_numbers(digits: Bytes) -> NDArray[np.integer[Any]]:
    """The numbers that these digits spell, one array row a digit."""
    numbers: NDArray[Any] = np.zeros(digits.shape[1], dtype=np.int32 if len(digits) <= 9 else np.int64)
    for digit in digits:
        numbers *= 10
        numbers += digit
    return numbers
