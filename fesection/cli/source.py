"""From a command's SECTION and options to the section."""

from dataclasses import asdict
from typing import TYPE_CHECKING

import fesection
from fesection.cli import console
from fesection.cli.groups import MeshOptions, OutputOptions, ReadOptions
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection import Geometry, Mesh, Section


def loaded(
    source: str, reading: ReadOptions, writing: OutputOptions | None = None
) -> "Geometry | Mesh":
    """A command that can draw shows the parts of a drawing that leaves the choice open."""
    from fesection.readers import load

    try:
        return load(source, **asdict(reading))
    except InputError as error:
        if writing and isinstance(error, fesection.AmbiguousSection):
            advice = "--plot parts.png draws them."
            if writing.plot:
                fesection.plot(error, writing.plot)
                advice = f"The parts are drawn in {writing.plot}."
            error.args = (f"{error}\n{advice}",)
        raise


def analysed(shape: "Geometry | Mesh", solving: MeshOptions) -> "Section":
    from fesection.section import analyze

    with console.interruptible():
        return analyze(shape, **asdict(solving))
