"""Workers that are kept between calls, and replaced when they are lost."""

import math
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from fesection.batch.worker import Worker
from fesection.errors import AnalysisError

Call = tuple[Any, ...]  # a function, then its arguments
START_SECONDS = 900
"""For a worker to start and to compile, on a slow and busy machine."""
_NOTHING: Call = (int,)  # any harmless call shows that the worker has started


class Pool:
    """Each thread that calls has a worker to itself, so the threads set the number of workers."""

    def __init__(self, modules: tuple[str, ...] = (), count: int = 0) -> None:
        self._modules, self._lock, self._closed = modules, threading.Lock(), False
        self._idle = [Worker(modules) for _ in range(count)]
        self._busy: set[Worker] = set()

    def call(self, call: Call, timeout: float, first: Call = _NOTHING) -> Any:
        """The result of `call` in a worker, which is stopped after `timeout` seconds.

        A worker runs `first` once, outside the time limit, so that starting does not count.
        """
        worker = self._take()
        try:
            if first not in worker.prepared:
                worker.call(*first, timeout=START_SECONDS)
                worker.prepared.add(first)
            return worker.call(*call, timeout=timeout)
        finally:
            with self._lock:
                self._busy.remove(worker)
                self._idle.append(worker)
            if self._closed:
                self.close()

    def close(self) -> None:
        """Stop at once; calls under way fail."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.kill()
            while self._idle:
                self._idle.pop().close()

    def _take(self) -> Worker:
        """An idle worker, or else a new one, marked as busy."""
        with self._lock:
            if self._closed:
                raise AnalysisError("The batch was stopped.")
            while self._idle and not self._idle[-1].usable:
                self._idle.pop().close()
            worker = self._idle.pop() if self._idle else Worker(self._modules)
            self._busy.add(worker)
            return worker


_guests: dict[int, Pool] = {}  # by process, as a fork must not use its parent's pipes


def as_guest(call: Call, timeout: float, first: Call) -> Any:
    """Run `call` in a worker of our own, from inside someone else's executor.

    Such an executor has no way to stop a call, or to survive a crash.
    """
    return _guests.setdefault(os.getpid(), Pool()).call(call, timeout, first)


def usable_cores() -> int:
    """How many cores this process may run on, or fewer if a container's quota says so."""
    affinity: Callable[[int], set[int]] | None = getattr(os, "sched_getaffinity", None)
    cores = len(affinity(0)) if affinity else os.cpu_count() or 1
    with suppress(OSError, ValueError):
        quota, period = map(int, Path("/sys/fs/cgroup/cpu.max").read_text().split())
        cores = min(cores, math.ceil(quota / period))
    return cores
