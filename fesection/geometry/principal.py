"""The principal axes of bending, by one rule for analysed sections and for typed constants."""

import math

import numpy as np

from fesection.arrays import Floats

ROUND = 1e-6
"""Where I1 − I2 is below this share of their sum, every axis is taken to be principal."""

SYMMETRIC = 1e-8
"""An Iyz below this share of Iy + Iz is taken for zero: drawings often have only eight digits."""

DIAGONAL = 0.1
"""Principal axes within this many degrees of the diagonals are taken to lie on them.

For an equal angle that is a difference of 0.4% between Iy and Iz, which covers a table's rounding.
"""


def principal_angle(Iy: float, Iz: float, Iyz: float, round_off: float = 0.0) -> float:
    """The degrees from y to the major axis, in (−90, 90].

    What is within `round_off`, a relative error of the moments, of symmetry counts as symmetric.
    """
    noise = (SYMMETRIC + round_off) * (Iy + Iz)
    if math.hypot(Iy - Iz, 2 * Iyz) <= ROUND * (Iy + Iz) + noise:
        return 0.0
    if abs(Iyz) <= noise:
        return 90.0 if Iz > Iy else 0.0
    return math.degrees(math.atan2(-2 * Iyz, Iy - Iz)) / 2


def wagner_angle(Iy: float, Iz: float, Iyz: float, round_off: float = 0.0) -> float:
    """The degrees from y to the principal axis that `beta_y` belongs to.

    It is the one nearer to y. On the diagonals, as for an equal angle, it is the major axis.
    """
    major = principal_angle(Iy, Iz, Iyz, round_off)
    return major if abs(major) <= 45 + DIAGONAL else major - math.copysign(90, major)


def axes_at(degrees: float) -> Floats:
    """Two unit vectors, as rows: y and z, turned anticlockwise by that angle."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array([[c, s], [-s, c]]).round(16)  # so that cos 90° is zero
