"""What a section is: regions bounded by exact lines, arcs and splines, and their materials."""

from fesection.geometry.curves.kinds import Arc, Bezier, Curve, Line, Loop
from fesection.geometry.geometry import Geometry, healed
from fesection.geometry.material import Material
from fesection.geometry.region import Region
from fesection.geometry.wear import Wear

__all__ = [
    "Arc",
    "Bezier",
    "Curve",
    "Geometry",
    "Line",
    "Loop",
    "Material",
    "Region",
    "Wear",
    "healed",
]
