"""Compiling kernels with numba, once, and telling the user why that first run is slow."""

import logging
from collections.abc import Callable
from pickle import UnpicklingError
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numba.core import event
from numba.core.caching import FunctionCache

log = logging.getLogger("fesection")
Kernel = TypeVar("Kernel", bound=Callable[..., Any])

unsigned = np.uint64
"""Put round a computed index in a kernel, it saves numba's test for a negative one."""


class _Notice(event.Listener):
    """Logs its message the first time that numba compiles one of our functions."""

    message: str | None = "Compiling the numerical kernels; later runs load them from a cache."

    def on_start(self, event: Any) -> None:
        if self.message and event.data["dispatcher"].py_func.__module__.startswith("fesection."):
            log.info(self.message)
            self.message = None

    def on_end(self, event: Any) -> None:
        pass


_notice = _Notice()
event.register("numba:compile", _notice)


NEWEST_CHECKED = (0, 68)
"""The last release of numba that `_QuickCache` was tried on. Later ones get numba's own cache."""


class _QuickCache(FunctionCache):
    """Loads a compiled kernel without first setting up the compiler.

    numba would import all that it can compile, and scipy.linalg too, which is a third of a short
    run. Machine code needs only the runtime. On a miss, the compiler still sets itself up.
    """

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        from numba.core.runtime import rtsys

        rtsys.initialize(target_context)
        try:
            with self._guard_against_spurious_io_errors():
                return self._load_overload(sig, target_context)
        except (EOFError, UnpicklingError):  # a file cut short, which would fail every later run
            self.flush()
        return None  # so that the kernel is compiled


def kernel(function: Kernel) -> Kernel:
    """Compile on first use. numba caches beside the source, or else in the user's cache folder."""
    options: dict[str, Any] = {
        # Sums may be reordered, so that loops vectorise; infinities and NaN keep their meaning.
        "fastmath": {"reassoc", "contract", "nsz"},
        "error_model": "numpy",  # no test for zero before each division
        "nogil": True,  # sections can be analysed in several threads
    }
    try:
        compiled: Any = numba.njit(cache=True, **options)(function)
    except RuntimeError:  # neither place can be written
        _notice.message = (
            "Compiling the numerical kernels. To keep them for later runs, set NUMBA_CACHE_DIR to "
            "a folder that you can write to."
        )
        return cast(Kernel, numba.njit(**options)(function))
    if numba.version_info.short <= NEWEST_CHECKED:
        compiled._cache = _QuickCache(function)
    return cast(Kernel, compiled)
