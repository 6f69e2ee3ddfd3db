"""The batch in Python."""

import logging
from collections.abc import Iterable
from concurrent.futures import Executor
from contextlib import closing
from typing import Any

from fesection.batch import jobs
from fesection.batch.dispatch import TIMEOUT, Plan, completed
from fesection.batch.outcome import Outcome
from fesection.errors import InputError

progress = logging.getLogger("fesection.progress")


def analyze_many(
    sources: Iterable[Any],
    tol: float = 1e-4,
    *,
    mesh_size: float | None = None,
    order: int | None = None,
    poisson: float | None = None,
    timeout: float = TIMEOUT,
    workers: int | None = None,
    executor: Executor | None = None,
) -> list[Outcome]:
    """Analyse many sections, each in a process that may fail without harming the others.

    Args:
        sources: Anything that `analyze` takes, one for each section.
        tol, mesh_size, order, poisson: As for `analyze`.
        timeout: The seconds that one section may take.
        workers: The number of processes; by default one for each core.
        executor: Where to run the analyses instead, such as a Dask client's `get_executor()`.
            Files are still read here, so its workers need not see them.

    Returns:
        An outcome for each source, in the same order. A source that is refused, crashes its
        process or runs out of time has only an `error`.

    Raises:
        InputError: An option is wrong, so that every section would fail.

    Example:
        >>> import fesection as fs
        >>> good, bad = fs.analyze_many(["rectangle:b=2,h=3", "rectangle:b=2"], workers=1)
        >>> round(good.properties.A, 6), bad.properties, bool(bad.error)
        (6.0, None, True)
    """
    if isinstance(sources, str | bytes) or not isinstance(sources, Iterable):
        raise InputError(f"Give a list of sections, not one {type(sources).__name__}.")
    solving = jobs.HowToSolve(tol, mesh_size, order, poisson)
    plan = Plan(jobs.outcome, solving, jobs.HowToRead(), timeout, workers, executor)
    sources = list(sources)
    outcomes = [Outcome()] * len(sources)
    with closing(completed(sources, len(sources), plan)) as results:
        for count, done in enumerate(results, 1):
            outcomes[done.index] = Outcome(error=str(done.error)) if done.error else done.result
            progress.info(f"{count:,} of {len(sources):,} sections")
    return outcomes
