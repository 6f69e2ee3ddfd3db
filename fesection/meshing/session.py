"""Borrowing gmsh, which is global state, and leaving it as it was found."""

import ctypes
import locale
import os
import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, nullcontext
from functools import cache
from typing import Any

from fesection.errors import AnalysisError

_MODEL = "fesection"
_STANDARD_SIGNALS = range(1, 32)
_ACTION_BYTES = 256  # room for a C `struct sigaction` on any system

_lock = threading.RLock()  # gmsh serves one thread at a time


def _unlock_in_child() -> None:
    """A forked child has no thread that could release a lock held at the fork."""
    global _lock
    _lock = threading.RLock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_in_child)


def _import_gmsh() -> Any:
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise AnalysisError(
            f"gmsh cannot be loaded ({error}). It needs system libraries; on Debian or Ubuntu: "
            "apt-get install libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1"
        ) from error
    return gmsh


@contextmanager
def gmsh_model(options: Mapping[str, float]) -> Iterator[Any]:
    """Yield the gmsh module, with a new empty model current and these numeric options set."""
    gmsh = _import_gmsh()
    settings = {"General.Terminal": 0, "General.NumThreads": 1, **options}
    with (
        _lock,
        _started(gmsh) as borrowed,
        _state_kept(gmsh, settings) if borrowed else nullcontext(),
    ):
        for name, value in settings.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add(_MODEL)
        yield gmsh


@contextmanager
def _state_kept(gmsh: Any, options: Iterable[str]) -> Iterator[None]:
    """Remove our model from a caller's session, and restore its current model, options and box."""
    current = gmsh.model.getCurrent()
    saved = {name: gmsh.option.getNumber(name) for name in options}
    box = [[gmsh.option.getNumber(f"General.{end}{x}") for x in "XYZ"] for end in ("Min", "Max")]
    try:
        yield
    finally:
        gmsh.model.remove()
        # All models share one bounding box, which sets the default element size. It cannot be set,
        # but it follows the model that was synchronised last: so that is one of just its corners.
        gmsh.model.add(_MODEL)
        for corner in box:
            gmsh.model.geo.addPoint(*corner)
        gmsh.model.geo.synchronize()
        gmsh.model.remove()
        gmsh.model.setCurrent(current)
        for name, value in saved.items():
            gmsh.option.setNumber(name, value)


@contextmanager
def _started(gmsh: Any) -> Iterator[bool]:
    """Run gmsh, and yield whether the caller had started it: then it is left running."""
    if gmsh.isInitialized():
        yield True
        return
    # Starting gmsh changes the locale and the search paths, behind Python's back.
    spoken = locale.setlocale(locale.LC_ALL)
    with _signals_kept():
        gmsh.initialize([], readConfigFiles=False, interruptible=False)
    try:
        yield False
    finally:
        gmsh.finalize()
        locale.setlocale(locale.LC_ALL, spoken)
        for name in ("PATH", "PYTHONPATH"):
            if name in os.environ:
                os.putenv(name, os.environ[name])
            else:
                os.unsetenv(name)


@contextmanager
def _signals_kept() -> Iterator[None]:
    """Restore the signal handlers, most of which gmsh's PETSc resets.

    Unlike Python's `signal`, C's sigaction restores any kind of handler, and from any thread.
    """
    if os.name != "posix":
        yield
        return
    saved = {number: ctypes.create_string_buffer(_ACTION_BYTES) for number in _STANDARD_SIGNALS}
    known = [
        number for number, action in saved.items() if _libc().sigaction(number, None, action) == 0
    ]
    try:
        yield
    finally:
        for number in known:
            _libc().sigaction(number, saved[number], None)


@cache
def _libc() -> Any:
    return ctypes.CDLL(None)
