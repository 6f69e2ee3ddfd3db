"""A straight cut through the section: the shear flow that a weld or a glue line must carry.

The line is split where it meets the elements' sides. The stress is smooth on each piece, so a Gauss
rule integrates it well.
"""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Floats, Ints, Point, cross
from fesection.errors import InputError, place
from fesection.fem.locate import ON_EDGE
from fesection.fem.reference import gauss, on_side, shape
from fesection.section.internals import internals
from fesection.section.stress.fields import Fields
from fesection.section.stress.values import StressValues

if TYPE_CHECKING:
    from fesection.section.stress.load_case import Stress

GAUSS_POINTS = 5  # on each piece; exact to degree 9, where a straight element's stress is cubic
SIDE_PIECES = 16  # a side is searched for crossings in this many pieces
BISECTIONS = 36  # they place a crossing within such a piece to 1e-12 of the side
ON_LINE = 1e-12  # over the section's size
LEAST_LENGTH = 10 * ON_EDGE  # less material than this is only the slack where a cut touches a tip


@dataclass(frozen=True, eq=False)
class Cut:
    """The shear through the material on a straight line, made by `Stress.cut`.

    Shear is positive towards the left of the way from `start` to `end`. F is the loads' unit of
    force, and L the section's unit of length.

    Attributes:
        start, end: The line's ends (y, z), as they were given.
        length: That of the material on it, L.
        flow: The shear force through it, per length of the beam, F/L.
        mean_tau: `flow` over `length`, F/L².
        Sw: The warping statical moment, which is the flow under Tw = Iw, L⁴. For a cut that severs
            the section it is ∫ω dA of the piece on the right. None for separate parts.
        points: The stresses at points spread evenly over the material.
        tau_n: The shear stress across the cut at each of those, F/L².

    Example:
        >>> import fesection as fs
        >>> cut = fs.analyze("rectangle:b=60,h=100").stress(Vz=6000).cut((-50, 0), (50, 0))
        >>> round(cut.length), round(cut.flow), round(cut.mean_tau, 3)
        (60, 90, 1.5)
    """

    start: Point
    end: Point
    length: float
    flow: float
    mean_tau: float
    Sw: float | None
    points: StressValues
    tau_n: Floats


@dataclass(frozen=True, eq=False)
class _Pieces:
    """The stretches of a line that lie in the material, each within one element."""

    fields: Fields
    start: Floats  # (2,), in the local frame
    way: Floats  # (2,): the line's unit direction
    begin: Floats  # (pieces,): the distance from `start`, in the local frame
    width: Floats  # (pieces,)
    group: Ints  # (pieces,)

    @classmethod
    def of(cls, fields: Fields, ends: Floats) -> "_Pieces":
        start, end = fields.domain.patches.frame.local(ends)
        length = float(np.hypot(*(end - start)))
        if length < ON_EDGE:
            raise InputError(f"The cut at {place(ends[0])} has no length.")
        way = (end - start) / length
        stops = np.unique(np.append(_crossings(fields, start, way), [0, length]).clip(0, length))
        begin, width = stops[:-1], np.diff(stops)
        middles = start + (begin + width / 2)[:, None] * way
        found = fields.locator.find(middles, fields.rank(None))
        inside = found.distance <= ON_EDGE
        if width[inside].sum() < LEAST_LENGTH:
            raise InputError(
                f"The cut from {place(ends[0])} to {place(ends[1])} misses the section."
            )
        return cls(
            fields, start, way, begin[inside], width[inside], fields.group[found.element[inside]]
        )

    def points(self, distance: Floats) -> Floats:
        """The user's coordinates (..., 2) at distances (...) from the start."""
        return self.fields.domain.patches.frame.world(self.start + distance[..., None] * self.way)

    def across(self, values: StressValues) -> Floats:
        """The shear stress towards the line's left."""
        return self.way[0] * values.tau_xz - self.way[1] * values.tau_xy

    def flow(self, stress: "Stress") -> float:
        """The integral of that over all pieces."""
        x, w = gauss(GAUSS_POINTS)
        points = self.points(self.begin[:, None] + self.width[:, None] * x)
        weights = self.fields.domain.patches.frame.scale * self.width[:, None] * w
        return float((self.across(stress.at(points)) * weights).sum())

    def spread(self, count: int) -> Floats:
        """`count` points at even steps of the material's length, in the user's coordinates."""
        travelled = np.linspace(0, self.width.sum(), count)
        before = np.cumsum(self.width) - self.width
        piece = np.searchsorted(before, travelled, side="right") - 1
        return self.points(self.begin[piece] + travelled - before[piece])


def cut_along(stress: "Stress", ends: Floats, samples: int) -> Cut:
    """The cut between `ends` (2, 2), with stresses at `samples` points."""
    section, inner = stress.section, internals(stress.section)
    pieces = _Pieces.of(inner.stress_fields, ends)
    length = float(inner.size * pieces.width.sum())

    without_Ts = replace(stress, resultants=replace(stress.resultants, Ts=0.0))
    flow = pieces.flow(without_Ts) + stress.resultants.Ts * _flow_of_torque(inner.fields, pieces)
    Iw = section.properties.Iw
    points = stress.at(pieces.spread(samples))
    start, end = ((float(y), float(z)) for y, z in ends)
    return Cut(
        start=start,
        end=end,
        length=length,
        flow=flow,
        mean_tau=flow / length,
        Sw=pieces.flow(section.stress(Tw=Iw)) if Iw else Iw,
        points=points,
        tau_n=pieces.across(points),
    )


def _flow_of_torque(fields: Fields, pieces: _Pieces) -> float:
    """The flow under a unit Ts, as the fall of Prandtl's function along each piece.

    Torsion's large stresses mostly cancel across a wall, so integrating them would leave noise.
    """
    assert fields.psi is not None
    flow = 0.0
    for group in np.unique(pieces.group):  # the function may jump from one loose part to the next
        own = pieces.group == group
        distance = np.concatenate([pieces.begin[own], (pieces.begin + pieces.width)[own]])
        ends = pieces.start + distance[:, None] * pieces.way
        element, bary, _ = fields.locator.find(ends, np.where(fields.group == group, 1.0, -1.0))
        psi = np.einsum("nk,kn->n", fields.psi[fields.elements[element]], shape(fields.order, bary))
        entering, leaving = psi.reshape(2, -1)
        flow += float((entering - leaving).sum())
    return flow


def _crossings(fields: Fields, start: Floats, way: Floats) -> Floats:
    """The distances from `start` at which the line meets the sides of elements."""
    nodes = fields.nodes[fields.elements] - start
    height = cross(way, nodes)  # (m, k): to the left of the line
    near = np.abs(height).min(axis=1) <= np.ptp(height, axis=1)
    height, along = height[near], nodes[near] @ way
    s, found = np.linspace(0, 1, SIDE_PIECES + 1), []
    for side in range(3):
        table = shape(fields.order, on_side(side, s))
        sampled = height @ table
        found.append((along @ table)[np.abs(sampled) < ON_LINE])

        element, piece = np.nonzero(sampled[:, :-1] * sampled[:, 1:] < 0)
        low, high, starts_below = s[piece], s[piece + 1], sampled[element, piece] < 0
        for _ in range(BISECTIONS):
            middle = (low + high) / 2
            functions = shape(fields.order, on_side(side, middle)).T
            not_yet = ((height[element] * functions).sum(axis=1) < 0) == starts_below
            low, high = np.where(not_yet, middle, low), np.where(not_yet, high, middle)
        found.append((along[element] * functions).sum(axis=1))
    return np.concatenate(found)
