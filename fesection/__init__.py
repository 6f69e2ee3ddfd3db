"""Beam cross-sections and members by finite elements.

Start with `analyze` for a section's constants and stresses, and `Beam` for a member.

    >>> import fesection as fs
    >>> round(fs.analyze("rectangle:b=100,h=50").properties.J, -3)
    2859000.0

Names load on first use, so that importing the package, and `fesection --help`, stay quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from fesection.batch import analyze_many
    from fesection.beam import (
        Beam,
        Bedding,
        Hinge,
        Imperfection,
        Load,
        Mass,
        Segment,
        Support,
        Train,
        Wheel,
    )
    from fesection.errors import AnalysisError, AnalysisWarning, InputError
    from fesection.geometry import Geometry, Material
    from fesection.meshing import Mesh
    from fesection.output.cards import export
    from fesection.output.plot import plot
    from fesection.output.report.page import write_report
    from fesection.output.vtk import write_vtk
    from fesection.prism.local import buckle
    from fesection.prism.solid import solve_solid
    from fesection.readers import load
    from fesection.readers.drawing.choice import AmbiguousSection
    from fesection.section import Section, Stress, analyze

__version__ = "0.1.0"

__all__ = [
    "AmbiguousSection",
    "AnalysisError",
    "AnalysisWarning",
    "Beam",
    "Bedding",
    "Geometry",
    "Hinge",
    "Imperfection",
    "InputError",
    "Load",
    "Mass",
    "Material",
    "Mesh",
    "Section",
    "Segment",
    "Stress",
    "Support",
    "Train",
    "Wheel",
    "analyze",
    "analyze_many",
    "buckle",
    "export",
    "load",
    "plot",
    "solve_solid",
    "write_report",
    "write_vtk",
]

_HOME = {
    "AmbiguousSection": "readers.drawing.choice",
    "AnalysisError": "errors",
    "AnalysisWarning": "errors",
    "InputError": "errors",
    "Geometry": "geometry",
    "Material": "geometry",
    "Mesh": "meshing",
    "load": "readers",
    "Section": "section",
    "Stress": "section",
    "analyze": "section",
    "analyze_many": "batch",
    **dict.fromkeys(("Beam", "Support", "Load", "Segment", "Imperfection"), "beam"),
    **dict.fromkeys(("Bedding", "Hinge", "Mass", "Train", "Wheel"), "beam"),
    "buckle": "prism.local",
    "solve_solid": "prism.solid",
    "export": "output.cards",
    "plot": "output.plot",
    "write_report": "output.report.page",
    "write_vtk": "output.vtk",
}


def __getattr__(name: str) -> Any:
    if name == "shapes":
        return import_module("fesection.shapes")
    if name not in _HOME:
        raise AttributeError(f"module 'fesection' has no attribute {name!r}")
    return getattr(import_module(f"fesection.{_HOME[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__", "shapes"]
