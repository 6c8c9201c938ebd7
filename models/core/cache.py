"""The one cache. An open project or a call owns it, and a function's whole arguments are its key."""

import inspect
import threading
from collections.abc import Callable, Hashable
from functools import wraps
from types import FunctionType
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

P = ParamSpec("P")
T = TypeVar("T")

MOST_BYTES = 200 << 20
_MOST_ENTRIES = 2000
_SMALL = 1 << 20
_MOST_ITEMS = 64
_CONTEXT = {"cache", "progress"}  # the only arguments that cannot change a result


class _Entry(NamedTuple):
    value: Any
    arrays: dict[int, np.ndarray]  # all that its arguments and its value keep alive, by identity
    size: int
    argument_size: int


class Cache:
    """Keeps the results of `cached` functions, so that an edit computes only what it changes. Safe from any thread.

    The arrays that it keeps alive stay within `most_bytes`, besides those of the largest arguments, which their owner
    holds anyway. The least recently used results go first, and large ones before small ones.
    """

    def __init__(self, most_bytes: int = MOST_BYTES) -> None:
        self._most_bytes = most_bytes
        self._entries: dict[Hashable, _Entry] = {}  # the least recently used first
        self._holders: dict[int, int] = {}  # how many entries hold each array
        self._lock = threading.Lock()
        self.size = 0

    def __len__(self) -> int:
        return len(self._entries)

    def __reduce__(self) -> tuple[type["Cache"], tuple[int]]:
        """A script may copy a result, or send it to another process: its cache then starts empty."""
        return Cache, (self._most_bytes,)

    def peek(self, function: Callable[..., T], *arguments: Hashable) -> T | None:
        """What a cached function gave for these arguments, if it is still kept. For a chart, never for a figure."""
        entry = self._entries.get((function, *arguments))
        return None if entry is None else entry.value

    def close(self) -> None:
        """Forget everything, and keep nothing that work still under way brings."""
        with self._lock:
            self._entries, self._holders, self.size, self._most_bytes = {}, {}, 0, 0

    def _result(self, key: Hashable, compute: Callable[[], T]) -> T:
        if not self._most_bytes:
            return compute()
        with self._lock:
            if (entry := self._entries.pop(key, None)) is not None:
                self._entries[key] = entry
        if entry is None:
            value, of_arguments = compute(), _arrays_in(key)
            arrays = of_arguments | _arrays_in(value)
            entry = self._kept(key, _Entry(value, arrays, _size(arrays), _size(of_arguments)))
        found: T = entry.value
        return found

    def _kept(self, key: Hashable, entry: _Entry) -> _Entry:
        with self._lock:
            if not self._most_bytes or key in self._entries:
                return self._entries.get(key, entry)
            self._entries[key] = entry
            self._count(entry, 1)
            while self._entries and (len(self._entries) > _MOST_ENTRIES or self._is_too_large()):
                large = (key for key, held in self._entries.items() if held.size > _SMALL)
                oldest = next(iter(self._entries))
                self._count(self._entries.pop(next(large, oldest) if self._is_too_large() else oldest), -1)
        return entry

    def _is_too_large(self) -> bool:
        excess = self.size - self._most_bytes
        return excess > 0 and excess > max(entry.argument_size for entry in self._entries.values())

    def _count(self, entry: _Entry, change: int) -> None:
        for identity, array in entry.arrays.items():
            before = self._holders.pop(identity, 0)
            if before + change:
                self._holders[identity] = before + change
            if not (before and before + change):
                self.size += change * array.nbytes


NO_CACHE = Cache(0)
_HOLDING_NONE = {float, int, bool, str, type(None), type, FunctionType, Cache}


def cached(function: Callable[P, T]) -> Callable[P, T]:
    """Let a function keep its results in the `cache` that it is passed. Without one, it is a plain function.

    Every argument but the keywords `cache` and `progress` is part of the key, so a key cannot leave one out. They
    must be frozen: settings count by their values, and claims, books and simulated years by their identity. A closure
    is refused, as it could read what no key holds.
    """
    signature = inspect.signature(function)
    if function.__closure__ or "cache" not in signature.parameters:
        raise TypeError(f"{function.__name__} must stand at the top of its module and take a cache")

    @wraps(function)
    def through_the_cache(*args: P.args, **kwargs: P.kwargs) -> T:
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        key = (through_the_cache, *(value for name, value in bound.arguments.items() if name not in _CONTEXT))
        cache: Cache = bound.arguments["cache"]
        return cache._result(key, lambda: function(*args, **kwargs))

    return through_the_cache


def _arrays_in(root: object) -> dict[int, np.ndarray]:
    """The arrays that own the memory which `root` reaches through containers and attributes."""
    arrays, seen, left = {}, set[int](), [root]
    while left:
        item = left.pop()
        if type(item) is np.ndarray:
            owner = item.base if type(item.base) is np.ndarray else item
            arrays[id(owner)] = owner
        elif id(item) not in seen:
            seen.add(id(item))
            if not isinstance(item, tuple | list):  # copied in one step, as another thread may be adding to it
                item = list((item if type(item) is dict else getattr(item, "__dict__", {})).values())
            # A longer sequence is the draws of one posterior, which share their arrays.
            left += [part for part in item[:_MOST_ITEMS] if type(part) not in _HOLDING_NONE]
    return arrays


def _size(arrays: dict[int, np.ndarray]) -> int:
    return sum(array.nbytes for array in arrays.values())
