"""Where gentle curves cross or touch.

Pairs of curves are cut into ever shorter stretches, and those that cannot meet are dropped. What
is left is polished on the exact curves.
"""

from collections.abc import Iterator

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.errors import InputError, place
from fesection.geometry.curves.bundle import Bundle, Chords, Complexes, ratio, to_segment
from fesection.geometry.curves.extent import Tolerance
from fesection.geometry.overlay.nearby import overlapping

MOST_CONTACTS = 1_000_000
ALONG = 1.5
"""Curves from a shared end that stay within this many tolerances of each other are as one."""

_QUARTERS = np.array([0.25, 0.5, 0.75])


def neighbours(bundle: Bundle, gap: float) -> Iterator[tuple[Ints, Ints, Complexes]]:
    """Batches of pairs i < j that may come within `gap`, other than at a shared end.

    With each comes the point where two straight lines plainly cross, or NaN.
    """
    whole, count = bundle.whole, 0
    boxes = whole.boxes(gap / 2)
    for i, j in overlapping(boxes, boxes):
        i, j = i[i < j], j[i < j]
        if len(i) > 2000:
            keep = _straddles(whole[i], whole[j], gap)
            i, j = i[keep], j[keep]
        keep = _may_meet(whole[i], whole[j], gap)
        if not keep.any():
            continue
        i, j = i[keep], j[keep]
        count += len(i)
        _check_count(count, bundle, i)
        a, b = whole[i], whole[j]
        s, _, distance = _closest(a, b)
        plain = (distance == 0) & (a.sag + b.sag == 0) & (_ends(a, b)[1].min(axis=0) > 2 * gap)
        yield i, j, np.where(plain, a.a + s * (a.b - a.a), np.nan)


def follows(bundle: Bundle, i: Ints, t0: Floats, t1: Floats, j: Ints, gap: float) -> Bools:
    """Whether each curve i, from t0 to t1, runs along curve j."""
    p = bundle.at(i, t0[:, None] + (t1 - t0)[:, None] * _QUARTERS)
    distance = bundle.nearest(np.repeat(j, 3), p.ravel())[1]
    return distance.reshape(-1, 3).max(axis=1) <= ALONG * gap


def meetings(
    bundle: Bundle, i: Ints, j: Ints, tolerance: Tolerance
) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    """Where pairs meet away from their shared ends: i, j, ti, tj and the distance left.

    A pair that meets several times may need another call, once it has been cut.
    """
    gap = tolerance.gap
    i, j, s, t, distance = _hits(bundle, i, j, gap)
    pair, fresh, found = i * len(bundle.start) + j, np.ones(len(i), dtype=bool), []
    for end, corner in enumerate((bundle.start[i], bundle.end[i])):
        k = np.flatnonzero((corner == bundle.start[j]) | (corner == bundle.end[j]))
        k = k[follows(bundle, i[k], np.full(len(k), float(end)), s[k], j[k], gap)]
        fresh[k] = False
        k = _least(pair, -np.abs(s - end), k[bundle.curved[i[k]] | bundle.curved[j[k]]])
        if len(k):
            found.append(_recrossing(bundle, i[k], j[k], s[k], t[k], end, tolerance))
    k = _least(pair, distance, np.flatnonzero(fresh))
    found.append(np.array([i[k], j[k], s[k], t[k], distance[k]]))
    bent = bundle.curved[i[k]] | bundle.curved[j[k]]
    if len(k := k[bent]):
        found[-1][2:, bent] = _polished(bundle, i[k], j[k], s[k], t[k], gap)
    i, j, s, t, distance = np.hstack(found)
    return i.astype(np.int64), j.astype(np.int64), s, t, distance


def _least(group: Ints, value: Floats, rows: Ints) -> Ints:
    """Of `rows`, the one with the least value in each group."""
    rows = rows[np.argsort(value[rows], kind="stable")]
    return rows[np.unique(group[rows], return_index=True)[1]]


def _recrossing(
    bundle: Bundle, i: Ints, j: Ints, s: Floats, t: Floats, end: int, tolerance: Tolerance
) -> Floats:
    """Where curves that graze from a shared `end` cross again, as snapping can make them do.

    The sliver between that point and the end is then merged away.
    """
    s, t, distance = _newton(bundle, i, j, s, t, touch=False)
    depth = bundle.nearest(j, bundle.at(i, (s[:, None] + end) / 2)[:, 0])[1]
    real = depth > np.maximum(tolerance.noise, 4 * distance)
    i, j, s = i[real], j[real], s[real]
    corner = (bundle.end if end else bundle.start)[i]
    # A crossing too near the end to be a vertex of its own is taken a little further on.
    reach = np.abs(bundle.at(i, s[:, None])[:, 0] - corner)
    s = np.clip(end + (s - end) * np.maximum(1, 2 * tolerance.gap / reach), 0, 1)
    t, distance = bundle.nearest(j, bundle.at(i, s[:, None])[:, 0])
    return np.array([i, j, s, t, np.zeros(len(i))])[:, distance <= tolerance.gap]


def _hits(
    bundle: Bundle, i: Ints, j: Ints, gap: float
) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    """The closest points of all the practically straight stretches that come within `gap`."""
    curve = np.stack([i, j], axis=1)
    begin, width = np.zeros(curve.shape), np.ones(curve.shape)
    found = []
    while len(curve):
        a, b = (bundle.chords(curve[:, k], begin[:, k], (begin + width)[:, k]) for k in (0, 1))
        live = _may_meet(a, b, gap)
        straight = np.maximum(a.sag, b.sag) <= gap / 16
        if (done := live & straight).any():
            s, t, distance = _closest(a[done], b[done])
            where = begin[done] + width[done] * np.stack([s, t], axis=1)
            found.append(np.column_stack([curve[done], where, distance])[distance <= gap])
        rows = np.repeat(np.flatnonzero(live & ~straight), 4)
        _check_count(len(rows), bundle, curve[:, 0])
        cut = np.arange(len(rows)), (b.sag > a.sag)[rows].astype(int)
        curve, begin, width = curve[rows], begin[rows], width[rows]
        width[cut] /= 4
        begin[cut] += width[cut] * (cut[0] % 4)
    i, j, s, t, distance = np.vstack([np.empty((0, 5)), *found]).T
    return i.astype(np.int64), j.astype(np.int64), s, t, distance


def _polished(bundle: Bundle, i: Ints, j: Ints, s: Floats, t: Floats, gap: float) -> Floats:
    """The exact touching point if the curves only graze there, or else the exact crossing."""
    best = np.array([s, t, np.abs(bundle.at(i, s[:, None]) - bundle.at(j, t[:, None]))[:, 0]])
    for touch, most in ((False, gap / 16), (True, gap)):
        trial = _newton(bundle, i, j, s, t, touch)
        good = (trial[2] <= most) & (np.abs(trial[:2] - 0.5).max(axis=0) < 0.5)
        good &= follows(bundle, i, s, trial[0], j, gap)
        best[:, good] = trial[:, good]
    return best


@np.errstate(all="ignore")  # a step that fails shows in the distance
def _newton(bundle: Bundle, i: Ints, j: Ints, s: Floats, t: Floats, touch: bool) -> Floats:
    """Rows s, t and distance at the crossing, or the closest approach, near the given s and t."""
    both, x = np.concatenate([i, j]), np.array([s, t])
    for _ in range(8):
        p, q = bundle.at(both, x.reshape(-1, 1)).reshape(2, -1)
        near = np.clip(x.reshape(-1, 1) + np.array([0, -1e-5, 1e-5]), 0, 1)
        slopes = bundle.derivative(both, near)
        dp, dq = slopes[:, 0].reshape(2, -1)
        slope, miss = dp / dq, (q - p) / dq
        if touch:  # make the tangents parallel, with each point at the other's foot
            rates = np.angle(slopes[:, 2] / slopes[:, 1]) / (near[:, 2] - near[:, 1])
            kp, kq = rates.reshape(2, -1)
            ds = -(np.arctan(slope.imag / slope.real) + kq * miss.real) / (kp - kq * slope.real)
        else:
            ds = miss.imag / slope.imag
        x = np.clip(np.nan_to_num(x + np.array([ds, slope.real * ds - miss.real])), 0, 1)
    p, q = bundle.at(both, x.reshape(-1, 1)).reshape(2, -1)
    return np.array([*x, np.abs(p - q)])


def _straddles(a: Chords, b: Chords, gap: float) -> Bools:
    """A cheap test: false where b lies well to one side of the line through a."""
    side = (a.b - a.a).conj()
    first, last = ((b.a - a.a) * side).imag, ((b.b - a.a) * side).imag
    reach = (gap + a.sag + b.sag) * np.abs(side)
    return (np.minimum(first, last) <= reach) & (np.maximum(first, last) >= -reach)


def _may_meet(a: Chords, b: Chords, gap: float) -> Bools:
    # From a shared end, each stretch stays in a wedge about its chord. They cannot meet again
    # if the wedges are clear of each other.
    same, opposed = (a.a == b.a) | (a.b == b.b), (a.a == b.b) | (a.b == b.a)
    da, db = a.b - a.a, b.b - b.a
    la, lb = np.maximum(np.abs(da), 1e-3 * gap), np.maximum(np.abs(db), 1e-3 * gap)
    angle = np.abs(np.angle(da * db.conj()))
    clear = np.where(same, angle, np.pi - angle) - 4 * (a.sag / la + b.sag / lb)
    keep = (clear < 1.5) & (np.minimum(la, lb) * np.sin(np.maximum(clear, 0)) <= gap)
    apart = ~(same | opposed)
    if apart.any():
        a, b = a[apart], b[apart]
        keep[apart] = _closest(a, b)[2] <= gap + a.sag + b.sag
    return keep


def _ends(a: Chords, b: Chords) -> tuple[Floats, Floats]:
    """Each of the four ends against the other chord: where along it, and how far off."""
    p = np.array([a.a, a.b, b.a, b.b])
    return to_segment(p, p[[2, 2, 0, 0]], p[[3, 3, 1, 1]])


def _closest(a: Chords, b: Chords) -> tuple[Floats, Floats, Floats]:
    """The shares along two chords at which they are closest, and the distance there."""
    along, distance = _ends(a, b)
    end, rows = distance.argmin(axis=0), np.arange(len(a.a))
    foot, least = along[end, rows], distance[end, rows]
    s, t = np.where(end < 2, end, foot), np.where(end < 2, foot, end - 2)

    first, last = ratio(np.array([b.a, b.b]) - a.a, a.b - a.a)
    crosses = first.imag * last.imag < 0
    tx = first.imag / np.where(crosses, first.imag - last.imag, 1)
    sx = first.real + tx * (last.real - first.real)
    crosses &= (sx >= 0) & (sx <= 1)
    return np.where(crosses, sx, s), np.where(crosses, tx, t), np.where(crosses, 0, least)


def _check_count(count: int, bundle: Bundle, curves: Ints) -> None:
    if count > MOST_CONTACTS:
        raise InputError(
            f"Curves cross or graze each other in more than {MOST_CONTACTS:,} places, which is the "
            f"limit. One of them starts at {place(bundle.point(bundle.start[curves[0]]))}."
        )
