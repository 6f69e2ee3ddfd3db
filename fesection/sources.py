"""The files that a command has read sections from, so that its report can name them all."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path

_read: ContextVar[list[str] | None] = ContextVar("files_read", default=None)


@contextmanager
def recorded() -> Iterator[None]:
    """Keep a list for as long as this lasts. Outside it, nothing is kept."""
    token = _read.set([])
    try:
        yield
    finally:
        _read.reset(token)


def note(path: Path) -> None:
    if (paths := _read.get()) is not None:
        paths.append(str(path))


def so_far() -> list[str]:
    return list(_read.get() or ())
