"""Where a calculation runs: its threads, its cache and its progress reports.

None of these can change a result. Work is cut into independent tasks, each with its own random
numbers, and their results are combined in a fixed order.
"""

import functools
import hashlib
import itertools
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, Literal, Protocol, TypeVar

from cachetools import LRUCache

T = TypeVar("T")
R = TypeVar("R")

Stage = Literal["markets", "claims", "wealth", "results"]
Progress = Callable[[str, float], None]
"""Gets the name of a step and the share of it that is done. It may raise to interrupt the work."""

_MEGABYTES: dict[Stage, int] = {"markets": 480, "claims": 80, "wealth": 120, "results": 100}
_SCRATCH_MEGABYTES: dict[Stage, int] = {"markets": 0, "claims": 16, "wealth": 0, "results": 10}
_MOST_THREADS = 8  # containers often report the host's cores rather than their own


class Cache(Protocol):
    """A bounded store. It may forget anything at any time."""

    def get(self, stage: Stage, key: str) -> Any:
        """Return the stored value, or None."""

    def put(self, stage: Stage, key: str, value: Any) -> None:
        """Store a value."""


class MemoryCache:
    """Keeps the most recently used values of each stage, up to a size."""

    def __init__(
        self, megabytes: Mapping[Stage, int] = _MEGABYTES, under: Cache | None = None
    ) -> None:
        """`under` is another cache to read from, which is never written to."""
        self._lock, self._under = threading.Lock(), under
        self._stages: dict[Stage, LRUCache[str, Any]] = {
            stage: LRUCache(size * 2**20, _size) for stage, size in megabytes.items()
        }

    def get(self, stage: Stage, key: str) -> Any:
        with self._lock:
            value = self._stages[stage].get(key)
        return self._under.get(stage, key) if value is None and self._under else value

    def put(self, stage: Stage, key: str, value: Any) -> None:
        with self._lock:
            if _size(value) <= self._stages[stage].maxsize:
                self._stages[stage][key] = value


def _size(value: Any) -> int:
    return int(getattr(value, "nbytes", 2**20))


def fingerprint(*parts: object) -> str:
    """Return a cache key for settings and plain values, whose `repr` is exact and complete."""
    return hashlib.sha256(repr(parts).encode()).hexdigest()


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, _MOST_THREADS)


@functools.cache
def _pool(threads: int) -> ThreadPoolExecutor:
    # Shared by all callers, so that many visitors cannot multiply the threads.
    return ThreadPoolExecutor(threads, thread_name_prefix="fofcore")


@dataclass(frozen=True)
class Workspace:
    """Pass one workspace to several calls, and they share their simulations.

    Attributes:
        progress: Called in the caller's thread as the work advances.
        threads: How many tasks run at once. All cores by default, up to eight.
        cache: Where simulations are kept.
    """

    progress: Progress | None = None
    threads: int = field(default_factory=_cores)
    cache: Cache = field(default_factory=MemoryCache)

    def report(self, step: str, done: float) -> None:
        """Tell the caller how far `step` has come."""
        if self.progress is not None:
            self.progress(step, done)

    def scratch(self, step: str) -> "Workspace":
        """Return a workspace for trials, whose results would only crowd the cache.

        It reads this one's cache and keeps a small one of its own. Its progress creeps toward
        the end of `step`, since a search does not know its own length.
        """
        reports = itertools.count(1)

        def progress(_step: str, _done: float) -> None:
            self.report(step, 1 - 0.993 ** next(reports))

        return Workspace(progress, self.threads, MemoryCache(_SCRATCH_MEGABYTES, under=self.cache))

    def parts(self, step: str, items: Sequence[T]) -> Iterator[tuple[T, "Workspace"]]:
        """Yield each item with a workspace that reports its work as that item's share of `step`."""
        for index, item in enumerate(items):

            def progress(_step: str, done: float, before: int = index) -> None:
                self.report(step, (before + done) / len(items))

            yield item, Workspace(progress, self.threads, self.cache)

    def remember(self, stage: Stage, key: str, compute: Callable[[], R]) -> R:
        """Return the cached value for `key`, computing it first if need be."""
        value: R | None = self.cache.get(stage, key)
        if value is None:
            value = compute()
            self.cache.put(stage, key, value)
        return value

    def map(self, step: str, task: Callable[[T], R], items: Sequence[T]) -> Iterator[R]:
        """Yield `task(item)` in order. A task must not call `map` itself.

        Only a few tasks run ahead of the reader, which bounds memory and makes an interruption
        quick.
        """
        ahead = 2 * self.threads
        pool = _pool(self.threads)
        running: deque[Future[R]] = deque(pool.submit(task, item) for item in items[:ahead])
        try:
            for index in range(len(items)):
                result = running.popleft().result()
                if index + ahead < len(items):
                    running.append(pool.submit(task, items[index + ahead]))
                self.report(step, (index + 1) / len(items))
                yield result
        finally:
            for future in running:
                future.cancel()
