"""The solid member: 3D stresses of a prismatic member, from the mesh of its section.

`translate` turns a `Beam` into a `problem`. The displacement is a sum of shapes of the section
(`across`), each times a function of x (`along`). `enrichment` finds the shapes, and `control`
refines until the `gauge` shows that the error outside the `zones` is small enough. `analysis`
runs these steps, and `results` gives the answers.
"""

from fesection.prism.solid.analysis import solve_solid
from fesection.prism.solid.results.response import SolidCut, SolidEnvelope, SolidResponse

__all__ = ["SolidCut", "SolidEnvelope", "SolidResponse", "solve_solid"]
