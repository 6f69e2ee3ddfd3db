"""Keeping ezdxf's log lines from the user."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

_LOGGERS = ("ezdxf", "fontTools")


class _Keeper(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.lines: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        self.lines.append(record.getMessage())


@contextmanager
def ezdxf_log() -> Iterator[list[str]]:
    """Yield a list that takes the warnings which would have been logged."""
    keeper, loggers = _Keeper(), [logging.getLogger(name) for name in _LOGGERS]
    propagated = [logger.propagate for logger in loggers]
    for logger in loggers:
        logger.addHandler(keeper)
        logger.propagate = False
    try:
        yield keeper.lines
    finally:
        for logger, before in zip(loggers, propagated, strict=True):
            logger.removeHandler(keeper)
            logger.propagate = before
