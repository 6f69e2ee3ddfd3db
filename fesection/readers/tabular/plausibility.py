"""Doubting a list of points that makes a valid outline, but probably not the one that was meant."""

import numpy as np
import shapely

from fesection.arrays import Floats, Ints, cross, dot, norm
from fesection.errors import place

_FEWEST = 8  # points; a shorter list is a polygon, whose sides may be anything
_FAR_LONGER = 3.0  # than the sides that it is held against
_GENTLE = np.radians(30)  # a sampled curve turns by less at most of its points
# A closing side is doubted if it is far longer than any other and spans the first share of the
# outline's size, or if it is longer by the larger factor and spans the second.
_WIDE_JUMP, _NARROW_JUMP, _NARROW_FACTOR = 0.25, 0.02, 10.0
_DENSE = 25.0  # steps in a jump, beyond which the list is a sampled curve however it turns
_ON_CIRCLE = 3e-3  # the misfit of a circle, over the outline's size, that rounding can explain
_WAISTED = 0.8  # a profile with a web fills less of its convex hull; a rail's head fills more
_CENTRED = 0.01  # how far the centroid of a symmetric outline may be off, over the closing side
_REMOTE = 50.0  # a point so many times the others' size away belongs to no outline with them
_LEADING_STEPS = 3  # so many short, gentle steps to either side of a slit show a sampled curve
_MOUTH = 3.5  # in those steps. Two misplaced points leave a gap of three; a wider slot was meant


def jump(points: Floats, blunt_end: bool = False) -> str | None:
    """A warning if the points, of shape (n, 2), look like an open curve that a chord closes.

    An arc of a circle is not doubted, for it makes a half-round or a segment. Nor is a short
    chord if the outline may have a `blunt_end`, as an airfoil does, nor the underside of a rail.
    """
    points = _without_repeats(points)
    if len(points) < _FEWEST:
        return None
    steps = np.diff(points, axis=0)
    closing, longest = float(norm(points[0] - points[-1])), norm(steps).max()
    size = np.ptp(points, axis=0).max()
    wide = closing > max(_FAR_LONGER * longest, _WIDE_JUMP * size)
    narrow = closing > max(_NARROW_FACTOR * longest, _NARROW_JUMP * size) and not blunt_end
    turns = np.arctan2(cross(steps[:-1], steps[1:]), dot(steps[:-1], steps[1:]))
    sampled = np.median(np.abs(turns)) < _GENTLE or closing > _DENSE * longest
    if not ((wide or narrow) and sampled) or _on_circle(points, size) or _on_its_foot(points):
        return None
    return (
        f"The list may be an open curve: it was closed by a jump of {closing:.4g}, from "
        f"{place(points[-1])} to {place(points[0])}, and no other step is over {longest:.3g}. If "
        "that straight side is meant, repeat the first point at the end."
    )


def stray(points: Floats) -> str | None:
    """A warning if one point of a loop, of shape (n, 2), lies far off the path of the others."""
    points = _without_repeats(points)
    if len(points) < _FEWEST:
        return None

    def ahead(values: Floats, count: int) -> Floats:
        return np.roll(values, -count, axis=0)

    leaving = ahead(points, 1) - points  # (n, 2): the side that starts at each point
    arriving, before, after = ahead(leaving, -1), ahead(leaving, -2), ahead(leaving, 1)
    depth = np.minimum(norm(arriving), norm(leaving))
    mouth = norm(arriving + leaving)  # the step that would be taken without the point
    far_off = depth > _FAR_LONGER * np.max([mouth, norm(before), norm(after)], axis=0)
    winding = np.sign(cross(points - points[0], leaving).sum())
    inward = winding * cross(arriving, leaving) <= 0
    # The tip of a wedge is outward too, but there the outline turns back rather than going on.
    others_size = np.ptp(np.delete(points, depth.argmax(), axis=0), axis=0).max()
    goes_on, remote = dot(before, after) > 0, depth > _REMOTE * others_size
    doubted = np.flatnonzero(far_off & (inward | goes_on | remote))
    if not len(doubted):
        return None
    k = doubted[depth[doubted].argmax()]
    others = f" There are {len(doubted)} such points." if len(doubted) > 1 else ""
    return (
        f"The point {place(points[k])} lies {depth[k]:.4g} from its neighbours in the list, and "
        f"{'cuts a slit' if inward[k] else 'draws a spike'}. If it is a stray or a reference "
        f"point, remove it.{others}"
    )


def slit(points: Floats) -> str | None:
    """A warning if a sampled loop, of shape (n, 2), dives into the material and straight back.

    That is how two rings look if no break parts them, and so do two stray points in a row.
    """
    points = _without_repeats(points)
    if len(points) < _FEWEST:
        return None
    side = np.roll(points, -1, axis=0) - points  # (n, 2): the one that starts at each point
    length = norm(side)
    if not length[-1]:  # the first point is repeated
        return slit(points[:-1])

    def beside_curve(way: int) -> tuple[Ints, Floats]:
        """The long sides with such a curve before (−1) or after (1) them, and its longest step."""
        steps = np.array([np.roll(side, -way * (k + 1), axis=0) for k in range(_LEADING_STEPS)])
        step = norm(steps).max(axis=0)
        turns = np.arctan2(cross(steps[:-1], steps[1:]), dot(steps[:-1], steps[1:]))
        found = (length > _FAR_LONGER * step) & (np.abs(turns) < _GENTLE).all(axis=0)
        return np.flatnonzero(found), step[found]

    (dives, step), (returns, _) = beside_curve(-1), beside_curve(1)
    arrivals = shapely.STRtree(shapely.points(points[returns] + side[returns]))
    dive, back = arrivals.query(shapely.points(points[dives]), "dwithin", _MOUTH * step)
    dive, back = dives[dive], returns[back]
    after = (back + 1) % len(points)
    mouth, far_end = points[after] - points[dive], points[back] - points[dive] - side[dive]
    winding = np.sign(cross(points - points[0], side).sum())
    doubted = (
        (norm(far_end) * _FAR_LONGER < length[dive])
        & (dot(side[dive - 1], side[after]) > 0)  # the curve goes on, as it does not in a fold
        & (winding * cross(side[dive], mouth) < 0)  # no material lies between the two sides
    )
    if not doubted.any():
        return None
    k = dive[doubted][0]
    return (
        f"The list cuts a slit {length[k]:.4g} long into the section at {place(points[k])}. If "
        "it leads to a hole, end each loop with its own first point. If it leads to stray "
        "points, remove them."
    )


def _without_repeats(points: Floats) -> Floats:
    return points[np.append(True, np.diff(points, axis=0).any(axis=1))]


def _on_its_foot(points: Floats) -> bool:
    """Whether the closing side is the base of a symmetric profile with a web.

    It counts only in a list that gives its other straight sides by their ends, too.
    """
    steps = norm(np.diff(points, axis=0))
    outline, base = shapely.Polygon(points), points[0] - points[-1]
    if steps.max() < _FAR_LONGER * np.median(steps) or not outline.is_valid:
        return False
    off_middle = shapely.get_coordinates(outline.centroid)[0] - (points[0] + points[-1]) / 2
    centred = abs(off_middle @ base) <= _CENTRED * (base @ base)
    return bool(centred and outline.area < _WAISTED * outline.convex_hull.area)


def _on_circle(points: Floats, size: float) -> bool:
    """By the least-squares solution of y² + z² = 2 y yc + 2 z zc + constant."""
    local = (points - points.mean(axis=0)) / size
    terms = np.column_stack([2 * local, np.ones(len(local))])
    centre = np.linalg.lstsq(terms, dot(local, local))[0][:2]
    return bool(np.ptp(norm(local - centre)) <= _ON_CIRCLE)
