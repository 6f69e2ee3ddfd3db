"""From a command's SECTION and options to the section."""

from dataclasses import asdict
from typing import TYPE_CHECKING

from fesection.cli import console
from fesection.cli.groups import MeshOptions, ReadOptions

if TYPE_CHECKING:
    from fesection import Geometry, Mesh, Section


def loaded(source: str, reading: ReadOptions) -> "Geometry | Mesh":
    from fesection.readers import load

    return load(source, **asdict(reading))


def analysed(shape: "Geometry | Mesh", solving: MeshOptions) -> "Section":
    from fesection.section import analyze

    with console.interruptible():
        return analyze(shape, **asdict(solving))
