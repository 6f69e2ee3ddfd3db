"""Built-in sections: shapes from their dimensions, rails and named steel profiles.

Each function returns a Geometry, which `fesection.analyze` takes. Sizes are full outside sizes:
`b` along y, to the right, and `h` along z, upwards. `build` makes the same sections from text.

Example:
    >>> import fesection as fs
    >>> fs.shapes.circle(d=50) == fs.shapes.build("circle:d=50")
    True
"""

from fesection.shapes.cold_formed import hat, lipped_c, lipped_z
from fesection.shapes.hollow import box_girder, chs, ehs, hollow_polygon, rhs
from fesection.shapes.profiles import profile
from fesection.shapes.rails import crane_rail, rail, railway_rail
from fesection.shapes.rolled import angle, bulb_flat, channel, cruciform, i, tee
from fesection.shapes.solid import (
    circle,
    ellipse,
    keyed_shaft,
    rectangle,
    regular_polygon,
    trapezoid,
    triangle,
)
from fesection.shapes.syntax import build as build
from fesection.shapes.syntax import is_name as is_name
from fesection.shapes.syntax import parse as parse

__all__ = [
    "angle",
    "box_girder",
    "bulb_flat",
    "channel",
    "chs",
    "circle",
    "crane_rail",
    "cruciform",
    "ehs",
    "ellipse",
    "hat",
    "hollow_polygon",
    "i",
    "keyed_shaft",
    "lipped_c",
    "lipped_z",
    "profile",
    "rail",
    "railway_rail",
    "rectangle",
    "regular_polygon",
    "rhs",
    "tee",
    "trapezoid",
    "triangle",
]
