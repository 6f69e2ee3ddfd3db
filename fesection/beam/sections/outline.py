"""The outline of a tapering shape, and how fast each of its points moves along x."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection import shapes
from fesection.arrays import Floats, cross, dot, norm
from fesection.errors import InputError
from fesection.geometry import Geometry, Line
from fesection.units import length_factor

# Chords to a curve. The velocity is linear along each, which is good to 1e-4 on a quarter circle.
_CHORDS = 64
# The velocity is the difference between two outlines this share of the taper apart.
_STEP = 2e-3
# Points are matched to chords in blocks of this many, to bound the memory.
_BLOCK = 500


def chords(geometry: Geometry) -> Floats:
    """The start and the end (n, 2, 2) of straight pieces along every curve, in their order."""
    pieces = []
    for curve in (c for region in geometry.regions for loop in region.loops for c in loop):
        points = curve.at(np.linspace(0, 1, 2 if isinstance(curve, Line) else _CHORDS + 1))
        pieces.append(np.stack([points[:-1], points[1:]], axis=1))
    return np.concatenate(pieces)


@dataclass(frozen=True, eq=False)
class MovingOutline:
    """An outline as n chords. A velocity is the change of (y, z) per length of the member."""

    ends: Floats  # (n, 2, 2): the start and the end of each chord
    velocity: Floats  # (n, 2, 2): of those points

    @property
    def slope(self) -> float:
        """The tangent of the largest angle between the member's surface and the x axis."""
        along = self.ends[:, 1] - self.ends[:, 0]
        length = norm(along)
        real = length > _STEP**2 * length.max()  # a fillet may have shrunk to a point
        across = cross(along[real, None], self.velocity[real]) / length[real, None]
        return float(abs(across).max())

    def velocity_at(self, points: Floats) -> Floats:
        """The velocities (k, 2) of `points` (k, 2) on the outline."""
        start, along = self.ends[:, 0], self.ends[:, 1] - self.ends[:, 0]
        squared = np.maximum(dot(along, along), np.finfo(float).tiny)
        found = []
        for block in np.split(points, np.arange(_BLOCK, len(points), _BLOCK)):
            offset = block[:, None] - start  # (points, chords, 2)
            share = (dot(offset, along) / squared).clip(0, 1)
            chord = norm(offset - share[..., None] * along).argmin(axis=1)
            share = share[np.arange(len(block)), chord, None]
            found.append((1 - share) * self.velocity[chord, 0] + share * self.velocity[chord, 1])
        return np.concatenate(found)


@dataclass(frozen=True)
class Sizes:
    """A shape with its dimensions at the start and at the end of a taper."""

    shape: str
    first: Mapping[str, float]
    last: Mapping[str, float]

    @classmethod
    def of(cls, ends: Any) -> "Sizes":
        """From the user's two texts, such as ["circle:d=80", "circle:d=40"]."""
        if len(ends) != 2 or not all(isinstance(end, str) and shapes.is_name(end) for end in ends):
            raise InputError(
                'A taper is a list of two sizes of a shape, as ["circle:d=80", "circle:d=40"].'
            )
        (name, first), (other, last) = map(shapes.parse, ends)
        if name != other or first.keys() != last.keys() or not first:
            raise InputError(
                "Both ends of a taper must give the same dimensions of one shape, unlike "
                f"{ends[0]!r} and {ends[1]!r}."
            )
        return cls(name, first, last)

    def at(self, fraction: float) -> str:
        """The text of the shape at `fraction` of the way from the start to the end."""
        dimensions = (
            f"{key}={value + fraction * (self.last[key] - value):.14g}"
            for key, value in self.first.items()
        )
        return f"{self.shape}:{','.join(dimensions)}"

    def outline(self, fraction: float, length: float, unit: str | None) -> MovingOutline:
        """The outline at `fraction` of a taper that is `length` long, both in `unit`.

        Two nearby shapes have the same curves in the same order, so their points correspond. Both
        lie inside the taper, for at its very end a radius may be zero, and its arc missing. Where
        a curve comes or goes between the two, the pair on either side is tried.
        """
        for offset in (-_STEP / 2, _STEP, -2 * _STEP):
            before = float(np.clip(fraction + offset, _STEP, 1 - 2 * _STEP))
            near = [shapes.build(self.at(t)) for t in (before, before + _STEP)]
            first, second = map(chords, near)
            if first.shape == second.shape:
                scale = length_factor(near[0].unit, unit) if near[0].unit and unit else 1.0
                change = scale * (second - first) / _STEP
                return MovingOutline(scale * first + (fraction - before) * change, change / length)
        raise InputError(f"The outline changes abruptly near {self.at(fraction)}. Split the taper.")
