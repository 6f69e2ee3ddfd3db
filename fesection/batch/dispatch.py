"""Handing out sections: each is read on this machine, and then analysed here or elsewhere."""

import queue
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from dataclasses import dataclass
from itertools import islice
from numbers import Integral
from typing import Any

from fesection.batch import jobs
from fesection.batch.jobs import HowToRead, HowToSolve
from fesection.batch.pool import START_SECONDS, Pool, as_guest, usable_cores
from fesection.errors import AnalysisError, InputError, positive

TIMEOUT = 600.0
AHEAD = 1024
"""The most sections that another's executor holds at once, which keeps memory flat."""


@dataclass(frozen=True)
class Plan:
    """`work` makes a result from a section. `workers` is the number of this machine's own."""

    work: Callable[[bytes, HowToSolve], Any]
    solving: HowToSolve
    reading: HowToRead
    timeout: float = TIMEOUT
    workers: int | None = None
    executor: Executor | None = None

    def __post_init__(self) -> None:
        positive(self.timeout, "The time limit")
        n = self.workers
        if n is not None and (isinstance(n, bool) or not isinstance(n, Integral) or n < 1):
            raise InputError(f"The number of workers must be a whole number from 1 up, not {n!r}.")
        if self.executor is not None and not isinstance(self.executor, Executor):
            raise InputError(
                f"executor must be a concurrent.futures.Executor, not {self.executor!r:.60}. "
                "A Dask client gives one with get_executor()."
            )


@dataclass(frozen=True)
class Done:
    """`key` is the digest of the section. With neither `result` nor `error`, it was known."""

    index: int
    key: str | None = None
    result: Any = None
    error: InputError | AnalysisError | None = None


def completed(
    sources: Iterable[Any], count: int, plan: Plan, known: Callable[[int, str], bool] | None = None
) -> Generator[Done, None, None]:
    """Each source as it finishes, in any order. One that is an InputError stands for a bad row.

    A section that is `known` by its index and key is read, but not analysed.
    """
    workers = max(1, min(plan.workers or usable_cores(), count))
    pool = Pool() if plan.executor else Pool(("fesection.section",), workers)
    threads = ThreadPoolExecutor(workers)
    executor, call = (plan.executor, as_guest) if plan.executor else (threads, pool.call)
    warm_up, check = (jobs.warm_up, plan.solving), (jobs.check, plan.reading)
    pending: dict[Future[Any], tuple[int, str | None]] = {}
    finished: queue.SimpleQueue[Future[Any]] = queue.SimpleQueue()

    def track(future: Future[Any], index: int, key: str | None) -> None:
        pending[future] = index, key
        future.add_done_callback(finished.put)

    try:
        # One worker goes alone, so that the others find the kernels in the cache.
        first = _submit(executor, call, (int,), START_SECONDS, warm_up)
        for future in (first, threads.submit(pool.call, (int,), START_SECONDS, check)):
            if error := _error(future):
                raise error
        waiting, ahead = enumerate(sources), AHEAD if plan.executor else 4 * workers
        while True:
            taken = list(islice(waiting, ahead - len(pending)))
            for index, source in taken:
                if isinstance(source, InputError):
                    yield Done(index, error=source)
                else:
                    job = jobs.read, source, plan.reading
                    track(threads.submit(pool.call, job, plan.timeout, check), index, None)
            if not pending:
                if taken:
                    continue
                return
            future = finished.get()
            index, key = pending.pop(future)
            if error := _error(future):
                yield Done(index, key, error=error)
            elif key is not None:
                yield Done(index, key, future.result())
            elif known and known(index, future.result()[0]):
                yield Done(index, future.result()[0])
            else:
                key, section = future.result()
                job = plan.work, section, plan.solving  # type: ignore[assignment]
                track(_submit(executor, call, job, plan.timeout, warm_up), index, key)
    finally:
        for future in pending:
            future.cancel()
        pool.close()
        threads.shutdown()


def _submit(executor: Executor, *call: Any) -> Future[Any]:
    """An executor that has broken down fails the section, and what is finished is kept."""
    try:
        return executor.submit(*call)
    except Exception as error:
        failed: Future[Any] = Future()
        failed.set_exception(error)
        return failed


def _error(future: Future[Any]) -> InputError | AnalysisError | None:
    """Wait for the future, and give what went wrong with it."""
    if future.cancelled():
        return AnalysisError("The executor cancelled this section, or has shut down.")
    error = future.exception()
    if error is None or isinstance(error, InputError | AnalysisError):
        return error
    return AnalysisError(f"The executor failed: {type(error).__name__}: {error}")
