"""Keeping BLAS to one thread.

The work here is many small products, in numpy and scipy by turns. Each brings a pool of threads
that spin while they wait, so they hinder each other: with them, a solid takes longer by the clock,
and three times the processor time.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

from threadpoolctl import threadpool_limits


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The caller's own setting comes back afterwards."""
    # The setting belongs to the whole process, so two threads could restore it in the wrong order.
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    with threadpool_limits(1, user_api="blas"):
        yield
