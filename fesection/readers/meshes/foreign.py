"""Recognising solvers' decks that share a suffix with another kind of file."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fesection.errors import InputError
from fesection.readers import limits
from fesection.readers.text import read_text

_HEAD = 200_000  # characters in which a deck shows its kind
_LINE_END = r"[ \t]*(?:[!#].*)?\n\s*"  # with any comment
# For each kind: what marks it, the suffixes under which it is read, and the advice.
_KINDS = (
    (
        r"(?im)^[ \t]*(?:/PREP7|/BATCH|[NE]BLOCK *,|ET *, *\d+ *,|SECTYPE *,)",
        (),
        "an ANSYS deck, which is not read. Export the section's mesh in Abaqus or Nastran format, "
        "or its outline as IGES or STEP.",
    ),
    (
        # Lines of flags; the counts of nodes, elements and materials; then nodes 1 and 2.
        rf"(?m)^[ \t]*[01](?:[ \t]+[01]){{2,3}}{_LINE_END}(?:.*\n\s*){{0,2}}"
        rf"\d+[ \t]+\d+[ \t]+\d+{_LINE_END}1[ \t]+\S+[ \t]+\S+{_LINE_END}2[ \t]",
        (),
        "a VABS deck, which is not read. Give the mesh that it was made from, as .msh or .inp, or "
        "the outline as DXF.",
    ),
    (
        r"(?im)^\*(?:KEYWORD|ELEMENT_SHELL)\b",
        (),
        "an LS-DYNA deck, which is not read. Export the mesh in Abaqus or Nastran format.",
    ),
    (
        r"(?im)^(?:BEGIN BULK|GRID\*?[ \t,]+\d)",
        (".bdf", ".nas", ".fem"),
        "a Nastran deck. Rename it to end in .bdf.",
    ),
    (r"(?im)^\*NODE *(?:,|$)", (".inp",), "an Abaqus deck. Rename it to end in .inp."),
)


@contextmanager
def other_decks_named(path: Path) -> Iterator[None]:
    """If reading fails and the file is of another kind than its suffix says, give that as why."""
    try:
        yield
    except InputError as error:
        if path.suffix.lower() == ".xlsx":
            raise
        head = read_text(path, limits.MESH_BYTES)[:_HEAD]
        head = "\n".join(filter(str.strip, head.split("\n")))
        for mark, suffixes, advice in _KINDS:
            if re.search(mark, head):
                if path.suffix.lower() in suffixes:
                    break
                raise InputError(f"This looks like {advice}") from error
        raise
