"""Keeps fits and simulated years from one run to the next, so that editing an amount of money simulates nothing."""

import dataclasses
import threading
import weakref
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple, TypeVar

import numpy as np

T = TypeVar("T")
MOST_BYTES = 450 << 20
_SMALLEST = 4096  # what an entry counts for, so that small ones do not pile up without end


class _Entry(NamedTuple):
    value: Any
    size: int
    run: int  # the last to use it


class Memory:
    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._most, self._run, self._size = most_bytes, 0, 0
        self._entries: dict[Hashable, _Entry] = {}  # the least recently used first
        self._lock = threading.Lock()

    def begin_run(self) -> None:
        self._run += 1

    def keep(self, key: Hashable, compute: Callable[[], T], size: int | None = None) -> T:
        """The value kept under `key`, or else computed. `size` is for values whose arrays are out of sight."""
        with self._lock:
            if entry := self._entries.pop(key, None):
                self._entries[key] = entry._replace(run=self._run)
                kept: T = entry.value
                return kept
        value = compute()
        size = max(_bytes(value) if size is None else size, _SMALLEST)
        with self._lock:
            if key not in self._entries and self._make_room(size):
                self._entries[key] = _Entry(value, size, self._run)
                self._size += size
        return value

    def _make_room(self, size: int) -> bool:
        """What this run has used stays: a run too large for the memory would otherwise find nothing the next time.

        Large entries leave a tenth of the room to small ones, which save the most time for their size.
        """
        most = self._most if size <= 16 * _SMALLEST else 0.9 * self._most
        while self._size + size > most:
            oldest = next(iter(self._entries), None)
            if oldest is None or self._entries[oldest].run == self._run:
                return False
            self._size -= self._entries.pop(oldest).size
        return True


class _TypedLines:
    """Stands for the source of lines that rest on no claims."""


_TYPED = _TypedLines()
_LATEST: weakref.WeakKeyDictionary[Any, Memory] = weakref.WeakKeyDictionary()


def memory_of(source: object | None) -> Memory:
    """The memory of what rests on a forecast or on claims. It goes with them, and only the latest one is kept."""
    source = _TYPED if source is None else source
    if (memory := _LATEST.get(source)) is None:
        forget()
        memory = _LATEST[source] = Memory()
    memory.begin_run()
    return memory


def forget() -> None:
    _LATEST.clear()


def _bytes(value: object) -> int:
    if isinstance(value, np.ndarray):
        return value.nbytes
    if dataclasses.is_dataclass(value):
        value = vars(value)
    if isinstance(value, Mapping):
        value = tuple(value.values())
    return sum(map(_bytes, value)) if isinstance(value, tuple | list) else 0
