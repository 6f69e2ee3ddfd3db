"""What a section is: regions bounded by exact lines, arcs and splines, and their materials.

`geometry` holds `Geometry`: a tuple of the regions of `region`, each of a `material` and bounded by
`curves`. `overlay` joins, cuts and heals regions, `walls` makes them from midlines, and `smoothing`
fits curves through their points. `principal` is the rule for the principal axes, and `wear` the
record of what a measured rail head has lost.
"""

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
