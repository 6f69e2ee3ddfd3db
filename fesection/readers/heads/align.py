"""Laying a trace on the new rail, by the parts that do not wear.

Those are the undersides, the lower corners and at least one side. Which side is not known
beforehand, and a worn face may be straight too. So each straight, steep stretch of the trace is
tried as that side. Laid on the rail's side it fixes the lean and the sideways shift, and the trace
is slid along it to the height that fits best. Gauss-Newton steps on the distances to the rail
(point-to-plane ICP) then refine all three, and the try that matches most of the rail wins.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import binary_erosion

from fesection.arrays import Bools, Floats, Ints, cross, dot, norm
from fesection.readers.heads.new_head import NewHead
from fesection.readers.heads.trace import STEP, Trace

# Lengths are in mm.
SHORTEST_SIDE = 5.0
_STEEP = math.cos(math.radians(25))  # the least level part of a side's normal, in the file's axes
_STRAIGHT = 0.06  # how far a rolled side strays from a line, besides the noise
_FACES_DOWN = -0.4  # the upward part of a normal, below which no wheel can touch
_TURNED = 0.2  # the fall in that part, from a side's, at which the lower corner has begun
_SAME_WAY = math.cos(math.radians(15))
_SLIDE_STEP = 0.5
_MATCH = 0.3  # the distance at which a point counts for 1/e of a match
_FAR = 1.0  # a point further outside the rail counts against a try
_LEAST_BAND = 0.015  # the band that counts as on the rail is no narrower, for exact data
_LEVEL_CROWN = math.radians(5)  # wear seldom tilts the middle of the crown by more
_PRECISION = 20  # mm of match that 1 mm of misfit costs: of two near equals, the closer fit wins
_STEPS = 15


@dataclass(frozen=True)
class Side:
    """A straight, steep stretch of a trace: +1 on the `right` or −1 on the left.

    `members`, (n,), marks its points. It passes through `centre`, with the outward `normal`.
    """

    right: int
    members: Bools
    centre: Floats
    normal: Floats


@dataclass(frozen=True)
class Fit:
    """A trace, turned anticlockwise by `angle` and then moved by `shift`, on a new rail.

    `side` is the stretch that was taken to be unworn, or None if only the undersides were.
    Every array has a row for each point of the trace.
    """

    trace: Trace
    head: NewHead
    side: Side | None
    angle: float
    shift: Floats

    def placed(self, points: Floats) -> Floats:
        return _turned(points, self.angle) + self.shift

    @cached_property
    def points(self) -> Floats:
        return self.placed(self.trace.points)

    @cached_property
    def normals(self) -> Floats:
        return _turned(self.trace.normals, self.angle)

    @cached_property
    def _found(self) -> tuple[Floats, Ints]:
        return self.head.offsets(self.points)

    @property
    def offsets(self) -> Floats:
        """The distance outside the new rail; wear is negative."""
        return self._found[0]

    @property
    def nearest(self) -> Ints:
        return self._found[1]

    @cached_property
    def below_shoulder(self) -> Bools:
        """Marks the points that face a side of the new head, or a part below it, squarely."""
        is_low = self.head.points[self.nearest, 1] <= self.head.side_top[1]
        return is_low & (dot(self.normals, self.head.normals[self.nearest]) > _SAME_WAY)

    @cached_property
    def underneath(self) -> Bools:
        """Marks the undersides. That of a lip lies higher, beside the new head."""
        faces_down = self.normals[:, 1] < _FACES_DOWN
        # A worn face may cut into the underside, and the normals are blurred across that corner.
        inner = binary_erosion(faces_down, iterations=round(1 / STEP), border_value=1)
        if self.side:
            inner |= faces_down & (self.side.right * self.points[:, 0] > 0)
        return inner & (self.points[:, 1] < self.head.side_bottom[1] + _FAR)

    @cached_property
    def must_fit(self) -> Bools:
        """Marks what cannot have worn. It counts in full, so a wrong rail shows as a misfit."""
        if self.side is None:
            return self.underneath
        z = self.points[:, 1]
        beside = (z > self.head.side_bottom[1]) & (z < self.head.side_top[1])
        members = self.side.members & beside
        # So must the corner below that side, from where the curve begins to turn inwards.
        index = np.arange(len(z))
        beyond = self.side.right * (index[self.side.members].mean() - index) > 0
        outwards = self.side.right * self.trace.normals[:, 0] > 0
        is_corner = beyond & outwards & (self.trace.normals[:, 1] < self.side.normal[1] - _TURNED)
        is_corner &= z < z[self.side.members].min()
        return self.underneath | is_corner | (members if members.any() else self.side.members)

    @cached_property
    def scatter(self) -> float:
        """The root mean square offset of what must fit."""
        return rms(self.offsets[self.must_fit])

    @property
    def misfit(self) -> float:
        """The part of the scatter that is not noise."""
        return math.sqrt(max(self.scatter**2 - self.trace.noise**2, 0.0))

    @property
    def band(self) -> float:
        """The distance within which a point is on the rail."""
        return max(3 * self.scatter, _LEAST_BAND)

    @cached_property
    def used(self) -> Bools:
        """Marks what must fit, and whatever else below the shoulders turns out to be unworn."""
        return self.must_fit | (self.below_shoulder & (np.abs(self.offsets) < self.band))

    def unworn_length(self, right: int) -> float:
        """How much of one half of the trace lies on the rail."""
        on_rail = self.below_shoulder & (np.abs(self.offsets) < self.band)
        return STEP * float(np.sum(on_rail & (right * self.points[:, 0] > 0)))

    @cached_property
    def crown(self) -> Floats:
        """The line through the middle of the crown: its slope, and its height on the axis."""
        y, z = self.points.T
        reach = np.where(self.normals[:, 1] > 0.5, np.abs(y), np.inf)
        middle = np.argsort(reach)[: round(4 / STEP)]
        return np.linalg.lstsq(np.c_[y[middle], np.ones(len(middle))], z[middle])[0]

    @property
    def top_wear(self) -> float:
        return self.head.height - float(self.crown[1])

    @cached_property
    def jacobian(self) -> Floats:
        """(n, 3): the change in each offset with a shift in y or z, and a turn about the top."""
        normals = self.head.normals[self.nearest]
        return np.c_[normals, cross(self.points - (0, self.head.height), normals)]

    @property
    def leverage(self) -> float:
        """The largest error in height that a misfit with a root mean square of 1 can cause.

        By the Cauchy-Schwarz inequality it is √(n C_zz), where C is the inverse of JᵀJ over the n
        points used. It is near 2 with undersides, and 20 or more with sides of 1:20 alone.
        """
        rows = self.jacobian[self.used]
        inverse = np.linalg.inv(rows.T @ rows + 1e-9 * np.eye(3))
        return math.sqrt(len(rows) * inverse[1, 1]) if len(rows) else math.inf

    @cached_property
    def merit(self) -> float:
        """The length that matches the rail, less that which cannot be explained by wear."""
        matched = np.exp(-((self.offsets[self.below_shoulder] / _MATCH) ** 2)).sum()
        wrong = (self.offsets > _FAR) | (self.underneath & (self.offsets < -_FAR))
        # Without undersides, a worn face could pass for the side of a rail that leans far over.
        tilt = max(abs(math.atan(self.crown[0])) - _LEVEL_CROWN, 0.0)
        return float(
            STEP * (matched - wrong.sum() / 2) - tilt * self.head.width - _PRECISION * self.misfit
        )


def rms(values: Floats) -> float:
    return math.sqrt(np.mean(values**2)) if len(values) else 0.0


def _turned(vectors: Floats, angle: float) -> Floats:
    cos, sin = math.cos(angle), math.sin(angle)
    return vectors @ np.array([[cos, sin], [-sin, cos]])


def straight_sides(trace: Trace) -> list[Side]:
    """The two longest straight, steep stretches on each side of a trace."""
    sides, window = [], round(SHORTEST_SIDE / STEP)
    for right in (1, -1):
        free = right * trace.normals[:, 0] > _STEEP
        for _ in range(2):
            index = np.flatnonzero(free)
            if len(index) <= window:
                break
            # Each window's chord proposes a line; the one that passes most points is kept.
            points = trace.points[index]
            starts, chords = points[:-window], points[window:] - points[:-window]
            apart = cross(chords[:, None], points - starts[:, None]) / norm(chords)[:, None]
            near = np.abs(apart) < _STRAIGHT + 2 * trace.noise
            best = index[near[near.sum(axis=1).argmax()]]
            if len(best) < window:
                break
            centre = trace.points[best].mean(axis=0)
            normal = np.linalg.svd(trace.points[best] - centre, full_matrices=False)[2][1]
            members = np.isin(np.arange(len(free)), best)
            sides.append(Side(right, members, centre, normal * np.sign(right * normal[0])))
            free &= ~members
    return sides


def fits(
    trace: Trace, head: NewHead, sides: list[Side], top_wear: float | None = None
) -> list[Fit]:
    """A fit for each of the `sides`, the best first. `top_wear`, if given, holds the height."""
    found = [_refined(_started(trace, head, side, top_wear), top_wear) for side in sides]
    if top_wear is None and (fit := _by_undersides(trace, head, sides)):
        found.append(fit)
    return sorted(found, key=lambda fit: -fit.merit)


def _started(trace: Trace, head: NewHead, side: Side, top_wear: float | None) -> Fit:
    """With `side` on the rail's side, at the given height or else at the best of all heights."""
    normal, bottom = head.side_normal * (side.right, 1), head.side_bottom * (side.right, 1)
    angle = math.atan2(cross(side.normal, normal), dot(side.normal, normal))
    fit = Fit(trace, head, side, angle, bottom - _turned(side.centre, angle))
    down_side = np.array([normal[1] / normal[0], -1.0])  # for each mm of height
    return _slid(fit, down_side, top_wear)


def _slid(fit: Fit, down: Floats, top_wear: float | None) -> Fit:
    head = fit.head
    if top_wear is None:
        # From a little above the new top, to where hardly any side is left.
        wears = np.arange(-2, head.height - head.side_bottom[1] - SHORTEST_SIDE, _SLIDE_STEP)
        flanks = fit.points[fit.normals[:, 1] < 0.5][:: round(1.5 / STEP)]
        tried = flanks + (wears - fit.top_wear)[:, None, None] * down  # (heights, points, 2)
        offsets = head.offsets(tried)[0]
        merits = np.exp(-((offsets / _MATCH) ** 2)) - (offsets > _FAR) / 2
        top_wear = float(wears[merits.sum(axis=1).argmax()])
    return Fit(fit.trace, head, fit.side, fit.angle, fit.shift + (top_wear - fit.top_wear) * down)


def _by_undersides(trace: Trace, head: NewHead, sides: list[Side]) -> Fit | None:
    """The fit of a rail that was turned in the track, and has worn on both sides."""
    under, y = trace.normals[:, 1] < -0.8, trace.points[:, 0]
    middle = (y.min() + y.max()) / 2
    halves = [under & (y > middle), under & (y < middle)]
    if min(half.sum() for half in halves) * STEP < SHORTEST_SIDE:
        return None
    down = np.mean([np.median(trace.normals[half], axis=0) for half in halves], axis=0)
    angle = -math.atan2(down[0], -down[1])
    # A side that is still parallel to the rail's is unworn. Without this, any narrower rail would
    # pass for this one, worn on both sides.
    parallel = math.cos(math.radians(4))
    if any(
        dot(_turned(s.normal, angle), head.side_normal * (s.right, 1)) > parallel for s in sides
    ):
        return None
    centre = _turned(np.mean([trace.points[half].mean(axis=0) for half in halves], axis=0), angle)
    fit = Fit(trace, head, None, angle, np.array([0.0, head.underside[1]]) - centre)
    return _refined(_slid(fit, np.array([0.0, -1.0]), None), None)


def _refined(fit: Fit, top_wear: float | None) -> Fit:
    top = np.array([0.0, fit.head.height])
    for _ in range(_STEPS):
        offsets, rows = fit.offsets[fit.used], fit.jacobian[fit.used]
        weights = 1 / (1 + (offsets / fit.band) ** 2)  # Cauchy's: a stray point has little pull
        matrix, pull = rows.T @ (weights[:, None] * rows), -rows.T @ (weights * offsets)
        matrix += 0.01 * np.eye(3)  # so that a height which nothing fixes stays as it is
        if top_wear is not None:
            stiff = 1e6
            matrix[1, 1] += stiff
            pull[1] += stiff * (fit.top_wear - top_wear)
        dy, dz, turn = np.linalg.solve(matrix, pull)
        shift = _turned(fit.shift - top, turn) + top + (dy, dz)
        fit = Fit(fit.trace, fit.head, fit.side, fit.angle + turn, shift)
        if max(abs(dy), abs(dz), abs(turn) * fit.head.width) < 2e-3:
            break
    return fit
