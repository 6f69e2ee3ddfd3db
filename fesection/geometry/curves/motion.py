"""Moving, turning, mirroring and scaling in the plane."""

import math
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Floats, Point
from fesection.errors import InputError, finite


class Motion(NamedTuple):
    """The map from p to matrix @ p + offset."""

    matrix: Floats  # (2, 2)
    offset: Point = (0.0, 0.0)

    def of(self, p: Point) -> Point:
        """Where the point p goes."""
        y, z = (self.matrix @ p + self.offset).tolist()
        return y, z


def rotation(degrees: float) -> Floats:
    """The matrix that turns anticlockwise about the origin."""
    angle = math.fmod(finite(degrees, "The angle"), 360)
    cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    if angle % 90 == 0:  # exactly, so that upright edges stay upright
        cos, sin = round(cos), round(sin)
    return np.array([[cos, -sin], [sin, cos]], dtype=float)


def reflection(axis: Any) -> Floats:
    """The matrix that reflects in the axis "y" or "z"."""
    if not isinstance(axis, str) or axis not in ("y", "z"):
        raise InputError(
            'The mirror axis must be "z" (swaps left and right) or "y" (swaps top and bottom), '
            f"not {axis!r:.60}."
        )
    return np.diag([1.0, -1.0] if axis == "y" else [-1.0, 1.0])
