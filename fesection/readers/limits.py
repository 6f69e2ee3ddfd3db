"""How much input is accepted. Each limit is far above real use, and docs/input.md lists them."""

from pathlib import Path

from fesection.errors import InputError
from fesection.geometry.curves.extent import MOST_CURVES

FILE_BYTES = 100_000_000
MESH_BYTES = 500_000_000
CURVES = MOST_CURVES  # points of a list, or curves of a drawing with its blocks expanded
LOOPS = 20_000
BLOCK_DEPTH = 32
INCLUDE_DEPTH = 16
INCLUDES = 2_000  # SECTIONs that one section file names, directly or not
TABLE_ROWS = 1_000_000
TABLE_CELLS = 20_000_000
ELEMENTS = 2_000_000
# What a child process may spend on reading one file.
SECONDS = 60
SECONDS_PER_BYTE = 1e-6
MEMORY_BYTES = 4 * 2**30


def check_file(path: Path, most: int = FILE_BYTES) -> None:
    """Refuse what is missing, empty, too large, or no regular file (a pipe could block)."""
    try:
        if not path.exists():
            raise InputError(f"{path}: no such file.")
        if not path.is_file():
            raise InputError(f"{path} is not a regular file.")
        size = path.stat().st_size
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror or error}.") from error
    if size == 0:
        raise InputError(f"{path} is empty.")
    if size > most:
        raise InputError(f"{path} holds {size / 1e6:.0f} MB; the limit is {most / 1e6:.0f} MB.")


def check_count(count: float, most: int, what: str) -> None:
    """Refuse a `count` above `most`. `what` names the things counted, in the plural."""
    if count > most:
        raise InputError(f"There are more than {most:,} {what}, which is the limit.")
