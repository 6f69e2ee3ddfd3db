"""The lines of a solver's input deck, with the files that it includes."""

import os
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

from fesection.errors import InputError
from fesection.readers import limits
from fesection.readers.text import read_text

DeckLine = tuple[str, int, str]  # the file's name, the line's number, and its text
Included = Callable[[str, Iterator[str]], str | None]
"""The file that a line includes, if any. It may take further lines from the iterator."""


def lines(path: Path, included: Included, notes: list[str]) -> Iterator[DeckLine]:
    """Every line of the deck, with each included file in place. Warnings are added to `notes`."""
    files = size = 0

    def of(file: Path, above: tuple[Path, ...]) -> Iterator[DeckLine]:
        nonlocal files, size
        if file.resolve() in above:
            raise InputError(f"{file.name} includes itself.")
        limits.check_count(len(above) + 1, limits.INCLUDE_DEPTH, "files inside one another")
        text = read_text(file, limits.MESH_BYTES)
        files, size = files + 1, size + len(text)
        limits.check_count(files, limits.INCLUDES, "included files")
        limits.check_count(size, limits.MESH_BYTES, "bytes in the deck and its included files")
        numbered = enumerate(text.split("\n"), 1)
        following = (line for _, line in numbered)
        for number, line in numbered:
            if (name := included(line, following)) is None:
                yield file.name, number, line
            else:
                yield from of(_found(name, path, file, notes), (*above, file.resolve()))

    return of(path, ())


def _found(name: str, job: Path, including: Path, notes: list[str]) -> Path:
    """A solver looks in the job's folder. Failing that, the name starts from the including file."""
    name = name.strip().replace("\\", "/")
    by_job, beside = job.parent / name, including.parent / name
    if not os.path.exists(by_job):
        return beside
    if os.path.exists(beside) and not beside.samefile(by_job):
        notes.append(f"{including.name} includes {name}: {by_job} was read, and not {beside}.")
    return by_job


@contextmanager
def understood(where: str) -> Iterator[None]:
    """Name the card whose fields are missing or are not numbers."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    except (ValueError, LookupError, OverflowError) as error:
        raise InputError(f"{where}: a field is missing or not valid ({error}).") from error


def real(text: str) -> float:
    """A number in capitals as Fortran reads it: 2.1D5 and 2.1+5 are 2.1E5, and a blank is 0."""
    return float(re.sub(r"(?<=[0-9.])([+-])", r"E\1", text.replace("D", "E")) or 0)


def without_moduli(reasons: dict[str, str]) -> list[str]:
    """The warning for materials whose moduli cannot be used. `reasons` holds why, by name."""
    if not reasons:
        return []
    told = "; ".join(f"{name} {reason}" for name, reason in list(reasons.items())[:8])
    more = f"; and {len(reasons) - 8} more" if len(reasons) > 8 else ""
    return [
        f"Moduli that cannot be used: {told}{more}. The results are for one isotropic material, "
        "unless a section file gives others."
    ]
