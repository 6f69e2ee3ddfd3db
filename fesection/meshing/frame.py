"""The local coordinates in which a section is meshed and solved."""

import math
from dataclasses import dataclass

from fesection.arrays import Floats

PLACE_DIGITS = 9  # of the section's size


@dataclass(frozen=True)
class Frame:
    """Coordinates in which the section is centred and about 1 across.

    They keep the digits of a drawing that lies far from its origin, and make every tolerance a
    share of the section's size.
    """

    origin: Floats  # (2,): the middle of the bounding box, in the user's coordinates
    scale: float  # the longer side of that box

    @classmethod
    def around(cls, points: Floats) -> "Frame":
        """The frame of the box round `points` (n, 2)."""
        low, high = points.min(axis=0), points.max(axis=0)
        return cls((low + high) / 2, float((high - low).max()))

    def local(self, points: Floats) -> Floats:
        """The user's points (..., 2) in this frame."""
        return (points - self.origin) / self.scale

    def world(self, points: Floats) -> Floats:
        """Points (..., 2) of this frame in the user's coordinates."""
        return points * self.scale + self.origin

    def for_message(self, points: Floats) -> Floats:
        """As `world`, but without round-off, so that a corner at the origin reads as typed."""
        decimals = PLACE_DIGITS - int(math.log10(self.scale))
        return self.world(points).round(decimals) + 0.0  # adding zero turns −0 into 0
