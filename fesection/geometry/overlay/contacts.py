"""Where gentle curves cross or touch.

Pairs of curves are cut into ever shorter stretches, and those that cannot meet are dropped. What
is left is polished on the exact curves by Newton's method.

Throughout, a pair is curve `i` at parameter `s` and curve `j` at parameter `t`, as arrays (n,).
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.errors import InputError, place
from fesection.geometry.curves.bundle import Bundle, Complexes
from fesection.geometry.curves.extent import Tolerance
from fesection.geometry.overlay.chords import closest, end_distances, may_meet, straddles
from fesection.geometry.overlay.nearby import overlapping

MOST_CONTACTS = 1_000_000
ALONG = 1.5
"""Curves from a shared end that stay within this many gaps of each other are as one."""

_NEGLIGIBLE = 1 / 16  # of the gap: a sag or a miss this small cannot change what is joined
_CLEAR_OF_ENDS = 2  # gaps; a point nearer to an end than this would be snapped to it
_MANY_PAIRS = 2000  # from here on, a cheaper test before the full one pays
_CUTS = 4  # a stretch that is not yet straight is cut into this many
_QUARTERS = np.array([0.25, 0.5, 0.75])
_NEWTON_STEPS = 8  # the start is already within the gap, so a few reach round-off
_DIFFERENCE = 1e-5  # the step of a parameter over which a tangent's turn is measured
_SURE_DEPTH = 4  # a sliver is real if it is this many times deeper than its crossing's error


@dataclass(frozen=True, eq=False)
class Contacts:
    """Places where two curves are close, and the distance between them there."""

    i: Ints
    j: Ints
    s: Floats
    t: Floats
    distance: Floats

    def __getitem__(self, rows: Ints | Bools) -> "Contacts":
        return Contacts(*(column[rows] for column in vars(self).values()))

    @classmethod
    def joined(cls, batches: Sequence["Contacts"]) -> "Contacts":
        """All the batches' rows, in order."""
        none = cls(np.empty(0, np.int64), np.empty(0, np.int64), *np.empty((3, 0)))
        columns = zip(*(vars(batch).values() for batch in (none, *batches)), strict=True)
        return cls(*map(np.concatenate, columns))


def neighbours(bundle: Bundle, gap: float) -> Iterator[tuple[Ints, Ints, Complexes]]:
    """Batches of pairs i < j that may come within `gap`, other than at a shared end.

    With each pair comes the point where it plainly crosses, if it is two lines, or else NaN.
    """
    whole, count = bundle.whole, 0
    boxes = whole.boxes(gap / 2)
    for i, j in overlapping(boxes, boxes):
        i, j = i[i < j], j[i < j]
        if len(i) > _MANY_PAIRS:
            keep = straddles(whole[i], whole[j], gap)
            i, j = i[keep], j[keep]
        keep = may_meet(whole[i], whole[j], gap)
        if not keep.any():
            continue
        i, j = i[keep], j[keep]
        count += len(i)
        _check_count(count, bundle, i)
        first, second = whole[i], whole[j]
        s, _, distance = closest(first, second)
        _, from_ends = end_distances(first, second)
        lines_cross = (distance == 0) & (first.sag + second.sag == 0)
        plain = lines_cross & (from_ends.min(axis=0) > _CLEAR_OF_ENDS * gap)
        yield i, j, np.where(plain, first.start + s * (first.end - first.start), np.nan)


def follows(bundle: Bundle, i: Ints, s0: Floats, s1: Floats, j: Ints, gap: float) -> Bools:
    """Whether each curve i, from parameter s0 to s1, runs along curve j."""
    probes = bundle.at(i, s0[:, None] + (s1 - s0)[:, None] * _QUARTERS)
    _, distance = bundle.nearest(np.repeat(j, len(_QUARTERS)), probes.ravel())
    return distance.reshape(probes.shape).max(axis=1) <= ALONG * gap


def meetings(bundle: Bundle, i: Ints, j: Ints, tolerance: Tolerance) -> Contacts:
    """Where pairs meet, away from their shared ends.

    A pair that meets several times may need another call, once it has been cut.
    """
    gap = tolerance.gap
    hits = _hits(bundle, i, j, gap)
    pair = hits.i * len(bundle.start) + hits.j  # one number for each pair of curves
    bent = bundle.curved[hits.i] | bundle.curved[hits.j]
    on_its_own = np.ones(len(pair), dtype=bool)
    found = []
    # Curves that leave a shared end at a tangent stay close for a while. That is no new meeting,
    # unless they cross before they part.
    for end, vertex in ((0.0, bundle.start[hits.i]), (1.0, bundle.end[hits.i])):
        rows = np.flatnonzero((vertex == bundle.start[hits.j]) | (vertex == bundle.end[hits.j]))
        shared = hits[rows]
        grazing = rows[follows(bundle, shared.i, np.full(len(rows), end), shared.s, shared.j, gap)]
        on_its_own[grazing] = False
        farthest = _least(pair, -np.abs(hits.s - end), grazing[bent[grazing]])
        if len(farthest):
            found.append(_recrossings(bundle, hits[farthest], end, tolerance))
    nearest = _least(pair, hits.distance, np.flatnonzero(on_its_own))
    return Contacts.joined([*found, _polished(bundle, hits[nearest], gap)])


def _least(group: Ints, value: Floats, rows: Ints) -> Ints:
    """Of `rows`, the one with the least value in each group."""
    rows = rows[np.argsort(value[rows], kind="stable")]
    _, first_of_group = np.unique(group[rows], return_index=True)
    return rows[first_of_group]


def _hits(bundle: Bundle, i: Ints, j: Ints, gap: float) -> Contacts:
    """The closest points of all the practically straight stretches that come within `gap`."""
    # (pairs, 2): each stretch's curve, its first parameter, and its range of the parameter.
    curve = np.stack([i, j], axis=1)
    begin, width = np.zeros(curve.shape), np.ones(curve.shape)
    found = []
    while len(curve):
        end = begin + width
        first, second = (bundle.chords(curve[:, k], begin[:, k], end[:, k]) for k in (0, 1))
        possible = may_meet(first, second, gap)
        straight = np.maximum(first.sag, second.sag) <= _NEGLIGIBLE * gap
        if (done := possible & straight).any():
            *fractions, distance = closest(first[done], second[done])
            s, t = (begin[done] + width[done] * np.stack(fractions, axis=1)).T
            found.append(Contacts(curve[done, 0], curve[done, 1], s, t, distance)[distance <= gap])

        # Each other pair gives way to several, each with a part of its more curved stretch.
        parent = np.repeat(np.flatnonzero(possible & ~straight), _CUTS)
        _check_count(len(parent), bundle, curve[:, 0])
        rows, cut = np.arange(len(parent)), np.where(second.sag > first.sag, 1, 0)[parent]
        curve, begin, width = curve[parent], begin[parent], width[parent]
        width[rows, cut] /= _CUTS
        begin[rows, cut] += width[rows, cut] * (rows % _CUTS)
    return Contacts.joined(found)


def _recrossings(bundle: Bundle, hits: Contacts, end: float, tolerance: Tolerance) -> Contacts:
    """Where curves that graze from a shared end cross again, as snapping can make them do.

    `end` is that end's parameter on curve i. The sliver between it and the crossing is later
    merged away.
    """
    crossings = _newton(bundle, hits, touch=False)
    _, depth = bundle.nearest(crossings.j, bundle.at_each(crossings.i, (crossings.s + end) / 2))
    real = crossings[depth > np.maximum(tolerance.noise, _SURE_DEPTH * crossings.distance)]
    # A crossing too near the end to be a vertex of its own is taken a little further on.
    vertex = (bundle.end if end else bundle.start)[real.i]
    reach = np.abs(bundle.at_each(real.i, real.s) - vertex)
    further = np.maximum(1, _CLEAR_OF_ENDS * tolerance.gap / reach)
    s = np.clip(end + (real.s - end) * further, 0, 1)
    t, distance = bundle.nearest(real.j, bundle.at_each(real.i, s))
    return Contacts(real.i, real.j, s, t, np.zeros(len(s)))[distance <= tolerance.gap]


def _polished(bundle: Bundle, hits: Contacts, gap: float) -> Contacts:
    """Each hit moved to the exact touching point if the curves only graze, or else the crossing."""
    rows = np.flatnonzero(bundle.curved[hits.i] | bundle.curved[hits.j])  # two lines are exact
    if not len(rows):
        return hits
    rough = hits[rows]
    s, t, distance = hits.s.copy(), hits.t.copy(), hits.distance.copy()
    distance[rows] = np.abs(bundle.at_each(rough.i, rough.s) - bundle.at_each(rough.j, rough.t))
    # The touching point comes second, so it wins where both are found.
    for touch, widest in ((False, _NEGLIGIBLE * gap), (True, gap)):
        trial = _newton(bundle, rough, touch)
        between_ends = np.maximum(np.abs(trial.s - 0.5), np.abs(trial.t - 0.5)) < 0.5
        same_contact = follows(bundle, rough.i, rough.s, trial.s, rough.j, gap)
        good = (trial.distance <= widest) & between_ends & same_contact
        better, at = trial[good], rows[good]
        s[at], t[at], distance[at] = better.s, better.t, better.distance
    return replace(hits, s=s, t=t, distance=distance)


@np.errstate(all="ignore")  # a step that fails shows in the distance
def _newton(bundle: Bundle, start: Contacts, touch: bool) -> Contacts:
    """The crossings near `start` or, with `touch`, the closest approaches.

    With p(s) and q(t) the two curves, a crossing needs p + p′ ds = q + q′ dt. Divided by q′, that
    is slope · ds − dt = miss: its imaginary part gives ds, and its real part dt. A closest approach
    keeps the real part, and asks for parallel tangents in place of the imaginary one.
    """
    i, j, s, t = start.i, start.j, start.s, start.t
    for _ in range(_NEWTON_STEPS):
        (dp, turn_p), (dq, turn_q) = _tangents(bundle, i, s), _tangents(bundle, j, t)
        slope, miss = dp / dq, (bundle.at_each(j, t) - bundle.at_each(i, s)) / dq
        if touch:  # angle + turn_p ds − turn_q dt = 0
            angle = np.arctan(slope.imag / slope.real)
            ds = -(angle + turn_q * miss.real) / (turn_p - turn_q * slope.real)
        else:
            ds = miss.imag / slope.imag
        dt = slope.real * ds - miss.real
        s, t = np.clip(np.nan_to_num([s + ds, t + dt]), 0, 1)
    return Contacts(i, j, s, t, np.abs(bundle.at_each(i, s) - bundle.at_each(j, t)))


def _tangents(bundle: Bundle, curve: Ints, t: Floats) -> tuple[Complexes, Floats]:
    """The derivatives at t, and the angle through which they turn for each unit of t."""
    around = np.clip(t[:, None] + np.array([-_DIFFERENCE, 0, _DIFFERENCE]), 0, 1)
    before, here, after = bundle.derivative(curve, around).T
    return here, np.angle(after / before) / (around[:, -1] - around[:, 0])


def _check_count(count: int, bundle: Bundle, curves: Ints) -> None:
    if count > MOST_CONTACTS:
        raise InputError(
            f"Curves cross or graze each other in more than {MOST_CONTACTS:,} places, which is the "
            f"limit. One of them starts at {place(bundle.point(bundle.start[curves[0]]))}."
        )
