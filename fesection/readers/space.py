"""Curves and points in three dimensions, and the plane in which they lie."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry import Arc, Bezier, Curve, Line

FLATNESS = 1e-6  # points lie in a plane if they leave it by less than this share of their size
# Inclined coordinates are each rounded in the file, so such a plane is allowed to be rougher.
_INCLINED_ALLOWANCE = 10
_ROUND_OFF_STEPS = 4  # units in the last place that a few transformations may cost a coordinate
_LARGEST = 1e30  # the sixth power of a length, as in Iw, must not overflow
_X, _Y, _Z = range(3)


@dataclass(frozen=True)
class Span:
    """A line, a Bézier curve or an arc in space.

    Attributes:
        points: (n, 3) the control points, or the start and end of a line or an arc.
        weights: One for each control point of a rational Bézier curve.
        axes: (2, 3) an arc's u and v, as `Arc` defines them; None for any other curve.
        sweep: The angle of an arc, in radians.
    """

    points: Floats
    weights: tuple[float, ...] | None = None
    axes: Floats | None = None
    sweep: float = 0.0

    @classmethod
    def of(cls, curve: Line | Arc, height: float = 0.0) -> "Span":
        """A planar curve, laid in the plane Z = `height`."""
        points = np.array([(*curve.start, height), (*curve.end, height)])
        if isinstance(curve, Line):
            return cls(points)
        return cls(points, None, np.array([(*curve.u, 0.0), (*curve.v, 0.0)]), curve.sweep)

    def moved(self, matrix: Floats) -> "Span":
        """The span with each point p replaced by (p, 1) @ `matrix`, which is (4, 4)."""
        linear, shift = matrix[:3, :3], matrix[3, :3]
        axes = None if self.axes is None else self.axes @ linear
        return Span(self.points @ linear + shift, self.weights, axes, self.sweep)

    def hull(self) -> Floats:
        """(n, 3) points that lie in a plane only if the span does."""
        if self.axes is None:
            return self.points
        u, v = self.axes
        # The ends of a full circle coincide, so its middle alone would not fix its plane.
        angle = self.sweep * np.array([[1 / 3], [1 / 2], [2 / 3]])
        one_less_cosine = 2 * np.sin(angle / 2) ** 2  # in this form a flat arc keeps its digits
        return np.vstack([self.points, self.points[0] - one_less_cosine * u + np.sin(angle) * v])

    def projected(self, view: Floats) -> Curve:
        """The planar curve seen in `view`, whose (2, 3) rows are the directions of y and z."""
        points = [(y, z) for y, z in (self.points @ view.T).tolist()]
        if self.axes is not None:
            u, v = ((y, z) for y, z in (self.axes @ view.T).tolist())
            return Arc(points[0], points[1], u, v, self.sweep)
        return Line(*points) if len(points) == 2 else Bezier(tuple(points), self.weights)


def hull(spans: Sequence[Span]) -> Floats:
    """(n, 3) points that lie in a plane only if all the spans do."""
    return np.vstack([span.hull() for span in spans])


def check_coordinates(points: Floats) -> None:
    """Refuse coordinates that are NaN, infinite or absurdly large."""
    if not (np.abs(points) < _LARGEST).all():
        raise InputError(f"A coordinate is not a number, or is beyond {_LARGEST:g}.")


def plane(points: Floats) -> tuple[Floats, tuple[str, ...]] | None:
    """The plane of (n, 3) points, or None if they are not flat.

    Returns:
        A view, whose (2, 3) rows are the directions of the section's y and z, and the warnings
        that tell the user of any plane other than XY.
    """
    check_coordinates(points)
    extent = np.ptp(points, axis=0)
    slack = FLATNESS * extent.max() + _ROUND_OFF_STEPS * np.spacing(np.abs(points).max())
    # A coordinate plane that is as rough as an inclined one may be is still not called inclined.
    roughness = slack if extent.min() <= slack else _INCLINED_ALLOWANCE * slack
    for normal, across, up in ((_Z, _X, _Y), (_X, _Y, _Z), (_Y, _X, _Z)):
        if extent[normal] <= roughness:
            first, second = "XYZ"[across], "XYZ"[up]
            note = f"The section lies in the {first}{second} plane: {first} is y and {second} is z."
            return np.eye(3)[[across, up]], () if normal == _Z else (note,)

    # The normal of the best-fitting plane is the direction in which the points scatter least.
    centred = points - points.mean(axis=0)
    direction = np.linalg.eigh(centred.T @ centred).eigenvectors[:, 0]
    if np.ptp(centred @ direction) > _INCLINED_ALLOWANCE * slack:
        return None
    view = _inclined_view(direction)
    y, z = ("(" + ", ".join(f"{c + 0.0:.4g}" for c in row.round(9)) + ")" for row in view)
    return view, (f"The section's plane is inclined: y runs along {y}, z along {z}.",)


def _inclined_view(normal: Floats) -> Floats:
    """The directions of y and z, chosen to resemble those of the nearest coordinate plane."""
    nearest = int(np.argmax(np.abs(normal)))
    # XY is seen from +Z and YZ from +X, but XZ from −Y, since X × Z = −Y.
    normal = normal * np.sign(normal[nearest]) * (-1 if nearest == _Y else 1)
    across = np.eye(3)[_Y if nearest == _X else _X]
    y = (across - (across @ normal) * normal) / np.sqrt(1 - (across @ normal) ** 2)
    return np.array([y, np.cross(normal, y)])
