"""A straight cut through the section: the shear flow that a weld or a glue line must carry."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Floats, Point, cross
from fesection.errors import InputError, place
from fesection.fem.locate import ON_EDGE
from fesection.fem.reference import gauss, on_side, shape
from fesection.section.stress.fields import Fields
from fesection.section.stress.values import StressValues

if TYPE_CHECKING:
    from fesection.section.stress.load_case import Stress


@dataclass(frozen=True, eq=False)
class Cut:
    """Shear is positive towards the left of the way from `start` to `end`.

    `length` counts only material. `Sw` is the warping statical moment, the flow under Tw = Iw: for
    a cut that severs the section, ∫ω dA of the piece on the right. `points` are spread evenly over
    the material, and `tau_n` is the shear stress across the cut at each.
    """

    start: Point
    end: Point
    length: float
    flow: float
    mean_tau: float
    Sw: float | None
    points: StressValues
    tau_n: Floats


def cut_along(stress: "Stress", ends: Floats, samples: int) -> Cut:
    section, fields = stress.section, stress.section._fields
    frame = fields.domain.patches.frame
    start, end = frame.local(ends)
    length = float(np.hypot(*(end - start)))
    if length < ON_EDGE:
        raise InputError(f"The cut at {place(ends[0])} has no length.")
    way = (end - start) / length
    stops = np.unique(np.append(_crossings(fields, start, way), [0, length]).clip(0, length))
    begin, width = stops[:-1], np.diff(stops)
    middles = start + (begin + width / 2)[:, None] * way
    inside = fields.locator.find(middles, fields.rank(None))[2] <= ON_EDGE
    begin, width = begin[inside], width[inside]
    if width.sum() < 10 * ON_EDGE:
        raise InputError(f"The cut from {place(ends[0])} to {place(ends[1])} misses the section.")

    def across(values: StressValues) -> Floats:
        return way[0] * values.tau_xz - way[1] * values.tau_xy

    x, w = gauss(5)
    nodes = frame.world(start + (begin[:, None] + width[:, None] * x)[..., None] * way)
    weights, total = frame.scale * width[:, None] * w, float(frame.scale * width.sum())
    # Torsion's large stresses mostly cancel across a wall; Prandtl's function gives what is left.
    rest = replace(stress, resultants=replace(stress.resultants, Ts=0.0))
    edges = frame.world(start + np.concatenate([begin, begin + width])[:, None] * way)
    assert section._first.psi is not None
    entering, leaving = section._first.interpolated(section._first.psi, edges).reshape(2, -1)
    flow = float((across(rest.at(nodes)) * weights).sum())
    flow += stress.resultants.Ts * float((entering - leaving).sum())
    Iw = section.properties.Iw
    Sw = float((across(section.stress(Tw=Iw).at(nodes)) * weights).sum()) if Iw else Iw

    travelled = np.linspace(0, width.sum(), samples)
    before = np.cumsum(width) - width
    piece = np.searchsorted(before, travelled, side="right") - 1
    along = begin[piece] + travelled - before[piece]
    points = stress.at(frame.world(start + along[:, None] * way))
    first, last = ((float(y), float(z)) for y, z in ends)
    return Cut(first, last, total, flow, flow / total, Sw, points, across(points))


def _crossings(fields: Fields, start: Floats, way: Floats) -> Floats:
    """How far along the line it meets the sides of elements."""
    nodes = fields.nodes[fields.elements] - start
    height = cross(way, nodes)
    near = np.abs(height).min(axis=1) <= np.ptp(height, axis=1)
    height, along = height[near], nodes[near] @ way
    s, found = np.linspace(0, 1, 17), []
    for side in range(3):
        table = shape(fields.order, on_side(side, s))
        sampled = height @ table
        found.append((along @ table)[np.abs(sampled) < 1e-12])
        element, k = np.nonzero(sampled[:, :-1] * sampled[:, 1:] < 0)
        low, high, rising = s[k], s[k + 1], sampled[element, k] < 0
        for _ in range(36):
            middle = (low + high) / 2
            functions = shape(fields.order, on_side(side, middle)).T
            short = ((height[element] * functions).sum(axis=1) < 0) == rising
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        found.append((along[element] * functions).sum(axis=1))
    return np.concatenate(found)
