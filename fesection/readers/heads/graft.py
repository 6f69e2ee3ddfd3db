"""Joining an aligned trace to the rest of the new rail.

On each side the joint lies just below the last wear or lip. Below the joints the rail keeps its
exact lines and arcs. Between them runs a least-squares cubic spline, which gains knots only where
it misses the trace by more than the noise explains.
"""

import math
from dataclasses import dataclass

import numpy as np
from scipy.interpolate import BSpline
from scipy.ndimage import binary_opening, uniform_filter1d

from fesection.arrays import Floats, Ints, dot, norm
from fesection.errors import InputError
from fesection.geometry import Bezier, Loop
from fesection.geometry.curves.kinds import as_point
from fesection.readers.heads.align import Fit
from fesection.readers.heads.flaws import distances
from fesection.readers.heads.new_head import SAMPLING, NewHead
from fesection.readers.heads.trace import STEP

# Lengths are in mm.
_RUN = round(1.5 / STEP)  # points in a row that show the trace to be back on the rail
_SLIVER = 0.3  # a joint this near to the end of one of the rail's curves moves there
_LONGEST_EXTENSION = 30.0
_NOTICEABLE = 0.3  # a dropped end that is further off the rail is warned of
_FIRST_SPANS = 6
_SHORTEST_SPAN = 1.0
_AVERAGED = 2.0  # the length over which the spline's misses are averaged
_CLOSE_ENOUGH = 0.015  # the spline need not follow even exact data more closely


@dataclass(frozen=True)
class Joint:
    """Where one end of the measured curve meets the rail.

    The trace is kept as far as its point `last`, and `bridge`, (k, 2), leads on from there to the
    rail's sample `sample`. `is_smooth` says that the two meet without a corner.
    """

    last: int
    bridge: Floats
    sample: int
    is_smooth: bool
    notes: tuple[str, ...] = ()


def grafted(fit: Fit) -> tuple[Loop, list[Joint]]:
    """The worn rail's outline, and its joints on the right and on the left."""
    head, right, left = fit.head, _joint(fit, 1), _joint(fit, -1)
    start, end = (_snapped(head, joint.sample) for joint in (right, left))
    below_right, below_left = (
        _part(head.outline, 0, start),
        _part(head.outline, end, len(head.outline)),
    )
    kept = fit.points[right.last : left.last + 1]
    ends = below_right[-1].end, below_left[0].start
    points = np.vstack([ends[0], right.bridge[::-1], kept, left.bridge, ends[1]])
    tangents = (
        below_right[-1].derivative(1.0) if right.is_smooth else None,
        below_left[0].derivative(0.0) if left.is_smooth else None,
    )
    # Three standard deviations of the noise that is left after averaging.
    noise = 3 * fit.trace.noise * math.sqrt(min(1, fit.trace.spacing / _AVERAGED))
    worn = _spline(points, tangents, max(noise, _CLOSE_ENOUGH))
    return below_right + worn + below_left, [right, left]


def _joint(fit: Fit, right: int) -> Joint:
    """The joint on the right for +1, and on the left for −1."""
    head = fit.head
    top = int(np.argmin(np.where(fit.normals[:, 1] > 0.5, np.abs(fit.points[:, 0]), np.inf)))
    # The indices of the trace's points, from the top down to that end.
    down = np.arange(top, -1, -1) if right > 0 else np.arange(top, len(fit.points))
    offsets, band = fit.offsets[down], min(fit.band, _NOTICEABLE)
    on_rail = binary_opening(fit.below_shoulder[down] & (np.abs(offsets) < band), np.ones(_RUN))
    if not on_rail.any():
        return _cut_off(fit, down, right) or _bridged(fit, down, right)
    last = int(np.flatnonzero(on_rail)[-1])
    tail = down[last + 1 :]
    if len(tail) > _RUN and fit.points[tail[_RUN], 1] > head.side_bottom[1]:
        # It leaves the rail again, where wear or a lip can be.
        return _cut_off(fit, down, right) or _bridged(fit, down, right)

    # A lone point outside the band is noise; two in a row are wear or a lip.
    is_off = binary_opening(np.abs(offsets) > band, np.ones(2))
    is_off |= head.points[fit.nearest[down], 1] > head.side_top[1]
    clear = int(np.flatnonzero(is_off[:last]).max(initial=0)) + _RUN
    k = min(clear, last)
    notes = _dropped(fit, tail, right)
    # The last point kept lies a little short of the joint, which may yet move by a sliver.
    return Joint(int(down[k - 2]), np.empty((0, 2)), int(fit.nearest[down[k]]), True, notes)


def _dropped(fit: Fit, tail: Ints, right: int) -> tuple[str, ...]:
    if (worst := np.abs(fit.offsets[tail]).max(initial=0)) <= _NOTICEABLE:
        return ()
    side = "right" if right > 0 else "left"
    return (
        f"The last {STEP * len(tail):.1f} mm of the curve on the {side} "
        f"leave the rail by up to {worst:.1f} mm, below where it wears. The new rail's outline was "
        "used there.",
    )


def _cut_off(fit: Fit, down: Ints, right: int) -> Joint | None:
    """The joint of a worn face that runs on through the underside, and never comes back."""
    inside = np.flatnonzero(fit.offsets[down] < 0)
    if not len(inside) or (k := int(inside[-1])) == len(down) - 1:
        return None
    if fit.points[down[k], 1] > fit.head.side_bottom[1]:
        return None
    notes = _dropped(fit, down[k + 1 :], right)
    return Joint(int(down[k - 2]), np.empty((0, 2)), int(fit.nearest[down[k]]), False, notes)


def _bridged(fit: Fit, down: Ints, right: int) -> Joint:
    """The joint of an end that stops off the rail."""
    head, side, last = fit.head, "right" if right > 0 else "left", int(down[-1])
    end, offset = fit.points[last], float(fit.offsets[last])
    if offset > -_NOTICEABLE:
        # A lip, or next to nothing: back to the rail at a slope of 1:3.
        sample = int(fit.nearest[last]) - right * round((1 + 3 * abs(offset)) / SAMPLING)
    else:
        # A worn face: straight on, as its last 3 mm point, until it leaves the new rail.
        heading = end - fit.points[down[-min(len(down), round(3 / STEP))]]
        ahead = end + np.arange(0, _LONGEST_EXTENSION, SAMPLING)[:, None] * heading / norm(heading)
        offsets, nearest = head.offsets(ahead)
        k = int(np.argmax(offsets >= 0))
        if not k or right * ahead[k, 0] < 0 or ahead[k, 1] < head.bottom:
            raise InputError(
                f"The curve covers too little of the head: on the {side} it stops {-offset:.1f} mm "
                f"inside {head.name}, and does not point back to its outline."
            )
        sample = int(nearest[k])
    length = math.dist(end, head.points[sample])
    bridge = np.linspace(end, head.points[sample], max(2, round(length / STEP) + 1))[1:-2]
    notes: tuple[str, ...] = ()
    if abs(offset) > _NOTICEABLE:
        notes = (
            f"On the {side} the curve stops {abs(offset):.1f} mm "
            f"{'outside' if offset > 0 else 'inside'} the new head. A straight line of "
            f"{length:.1f} mm joins the two, so about {abs(offset) * length / 2:.1f} mm² of the "
            "area is not measured.",
        )
    return Joint(
        last if len(bridge) else int(down[-3]), bridge, sample, abs(offset) < fit.band, notes
    )


def _snapped(head: NewHead, sample: int) -> float:
    """A sample's place on the outline, or that of the curve's end if this is only a sliver away."""
    place = float(head.place[sample])
    curve = head.outline[int(place)]
    gap, end = min(
        (math.dist(curve.start, head.points[sample]), int(place)),
        (math.dist(curve.end, head.points[sample]), int(place) + 1),
    )
    return end if gap < _SLIVER else place


def _part(outline: Loop, start: float, end: float) -> Loop:
    """The outline between two places."""
    spans = [(k, max(start - k, 0), min(end - k, 1)) for k in range(int(start), math.ceil(end))]
    parts = []
    for k, t0, t1 in spans:
        curve = outline[k]
        part = curve if (t0, t1) == (0, 1) else curve.part(t0, t1)
        parts.append(
            part.with_ends(part.start if t0 else curve.start, part.end if t1 < 1 else curve.end)
        )
    return tuple(parts)


def _spline(
    points: Floats, tangents: tuple[Floats | None, Floats | None], tolerance: float
) -> Loop:
    """Cubic spans along `points`, (n, 2), through the first and last, with any `tangents` there."""
    along = distances(points)
    breaks = np.linspace(0, along[-1], _FIRST_SPANS + 1)
    while True:
        knots = np.r_[[0.0] * 3, breaks, [along[-1]] * 3]
        basis = BSpline.design_matrix(along, knots, 3).toarray()  # (n, control points)
        controls = np.vstack([points[0], np.zeros((basis.shape[1] - 2, 2)), points[-1]])
        inner, rest = basis[:, 1:-1], points - basis @ controls
        controls[1:-1] = np.linalg.solve(inner.T @ inner, inner.T @ rest)
        for end, beside, tangent in ((0, 1, tangents[0]), (-1, -2, tangents[1])):
            if tangent is not None:
                reach = dot(controls[beside] - controls[end], tangent) / dot(tangent, tangent)
                controls[beside] = controls[end] + reach * tangent
        misses = basis @ controls - points
        averaged = norm(uniform_filter1d(misses, round(_AVERAGED / STEP), axis=0))
        # At a sharp corner the misses alternate in sign, and would average out.
        is_bad = (averaged > tolerance) | (norm(misses) > 5 * tolerance)
        spans = np.unique(np.searchsorted(breaks, along[is_bad]).clip(1) - 1)
        spans = spans[np.diff(breaks)[spans] > 2 * _SHORTEST_SPAN]
        if not len(spans):
            break
        breaks = np.sort(np.r_[breaks, (breaks[spans] + breaks[spans + 1]) / 2])

    # A cubic's inner control points lie a third of its span along its end tangents.
    spline = BSpline(knots, controls, 3)
    ends, slopes, thirds = spline(breaks), spline(breaks, 1), np.diff(breaks)[:, None] / 3
    ends[[0, -1]] = points[[0, -1]]
    nets = np.stack(
        [ends[:-1], ends[:-1] + thirds * slopes[:-1], ends[1:] - thirds * slopes[1:], ends[1:]], 1
    )
    return tuple(Bezier(tuple(map(as_point, net))) for net in nets)
