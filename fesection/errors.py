"""The package's exceptions, and the pieces that their messages share."""

import math
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any


class InputError(ValueError):
    """The input is wrong. The message names the cause and its place.

    Example:
        >>> import fesection as fs
        >>> try:
        ...     fs.analyze("A100", tol=5)
        ... except fs.InputError as error:
        ...     print(error)
        tol must lie between 1e-09 and 0.1, not 5.
    """


class AnalysisError(RuntimeError):
    """The input is acceptable, but the analysis or an output could not be completed.

    Example:
        >>> import fesection as fs
        >>> issubclass(fs.AnalysisError, RuntimeError)
        True
    """


class AnalysisWarning(UserWarning):
    """Something that the person who signs for the result should know.

    Example:
        >>> import warnings, fesection as fs
        >>> with warnings.catch_warnings():
        ...     warnings.simplefilter("error", fs.AnalysisWarning)  # stop at any
        ...     fs.analyze("A45").warnings
        ()
    """


def suggest(word: str, known: Iterable[str]) -> str:
    """A sentence naming the known words nearest to `word`, with a leading space; or nothing."""
    spellings: dict[str, list[str]] = {}
    for name in known:
        spellings.setdefault(name.lower(), []).append(name)
    near = get_close_matches(word.lower(), spellings, n=3, cutoff=0.6)
    names = [name for key in near for name in spellings[key]]
    return f" Did you mean {' or '.join(names)}?" if names else ""


def place(point: Any) -> str:
    """A point as messages write it."""
    return f"({point[0] + 0.0:.10g}, {point[1] + 0.0:.10g})"


def finite(value: Any, name: str) -> float:
    """`value` as a float; anything but a finite number is refused by name."""
    try:
        number = math.nan if isinstance(value, bool | str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite number, not {value!r}.")
    return number


def positive(value: Any, name: str) -> float:
    """`value` as a float; anything but a finite number above zero is refused by name."""
    number = finite(value, name)
    if number <= 0:
        raise InputError(f"{name} must be greater than zero, not {number:g}.")
    return number
