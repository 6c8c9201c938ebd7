"""Seeded work in chunks, with results that do not depend on the number of threads."""

import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

import numpy as np

from ...core.progress import Progress

T = TypeVar("T")


def seeded_chunks(
    work: Callable[[np.random.Generator, int], T],
    total: int,
    chunk: int,
    seed: int | list[int],
    progress: Progress,
    threads: int | None = None,
) -> Iterator[T]:
    """Yield `work(generator, size)` for each chunk of `total`, in order, with few chunks held at once."""
    threads = threads or min(os.cpu_count() or 1, 8)
    streams = np.random.SeedSequence(seed)
    if threads == 1:
        for start in range(0, total, chunk):
            result = work(np.random.default_rng(streams.spawn(1)[0]), min(chunk, total - start))
            progress(min(start + chunk, total) / total)
            yield result
        return
    pending: deque[tuple[Future[T], int]] = deque()
    started = 0
    pool = ThreadPoolExecutor(threads)
    try:
        while started < total or pending:
            while started < total and len(pending) < 2 * threads:
                size = min(chunk, total - started)
                started += size
                pending.append((pool.submit(work, np.random.default_rng(streams.spawn(1)[0]), size), started))
            future, done = pending.popleft()
            result = future.result()
            progress(done / total)
            yield result
    finally:
        pool.shutdown(cancel_futures=True)
