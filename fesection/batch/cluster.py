"""A Dask cluster as an executor."""

import logging
from collections.abc import Iterator
from concurrent.futures import Executor
from contextlib import contextmanager

from fesection.batch import jobs
from fesection.batch.pool import START_SECONDS, as_guest
from fesection.errors import AnalysisError, InputError

WAIT_SECONDS = 30
log = logging.getLogger("fesection")


@contextmanager
def connected(address: str, solving: jobs.HowToSolve) -> Iterator[Executor]:
    try:
        from distributed import Client
        from distributed.comm import get_address_host
    except ImportError as error:
        raise InputError(
            "--scheduler needs Dask. Install the extra `dask`, or: pip install distributed"
        ) from error
    # Dask logs tracebacks when it loses the scheduler; the rows' errors say that more briefly.
    logging.getLogger("distributed").setLevel(logging.CRITICAL + 1)
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL + 1)
    try:
        client = Client(address, timeout=WAIT_SECONDS, set_as_default=False)
    except (ValueError, TypeError) as error:
        raise InputError(f"{address!r} is no address such as tcp://host:8786: {error}") from error
    except (OSError, RuntimeError) as error:
        raise AnalysisError(f"No Dask scheduler answers at {address}: {error}") from error
    with client:
        if not client.nthreads():
            log.info("Waiting for the cluster's first worker.")
            client.wait_for_workers(1)
        # One worker of each machine compiles for the others there.
        hosts = {get_address_host(worker): worker for worker in client.nthreads()}
        job = (int,), START_SECONDS, (jobs.warm_up, solving)
        first = [
            client.submit(as_guest, *job, workers=[worker], allow_other_workers=True, pure=False)
            for worker in hosts.values()
        ]
        client.gather(first, errors="skip")  # the batch meets any failure again, and reports it
        yield client.get_executor(pure=False)
