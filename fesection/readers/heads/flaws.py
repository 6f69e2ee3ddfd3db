"""What an instrument adds to a head's curve: dirt, reflections and stretches recorded twice.

Lengths are in mm, and `points` are (n, 2), in their order along the curve.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from fesection.arrays import Bools, Floats, dot, norm

_SPIKE = 0.3  # a point that stands out further is dirt or a reflection
_DOUBLES_BACK = -0.3  # the cosine of a turn by 107°
_WIDEST_SPIKE = 2.5
_MOST_IN_SPIKE = 50  # points
_SAME_PLACE = 0.3  # two passes over one stretch agree this well
_MOST_REPEATS = 20


def distances(points: Floats) -> Floats:
    """How far along the polyline each point lies."""
    return np.r_[0.0, np.cumsum(norm(np.diff(points, axis=0)))]


def spikes(points: Floats) -> Bools:
    """Marks the points at which the curve has darted out, to come straight back."""
    steps = np.diff(points, axis=0)
    lengths = norm(steps)
    marked = np.zeros(len(points), dtype=bool)
    for count in range(1, min(_MOST_IN_SPIKE, len(steps) - 1) + 1):
        # Step k leads out to `count` points, and step k + count leads back from them.
        out, back = lengths[:-count], lengths[count:]
        found = dot(steps[:-count], steps[count:]) < _DOUBLES_BACK * out * back
        found &= np.minimum(out, back) > _SPIKE
        if count > 1:
            # A lip or a sharp corner turns as far, but in steps of the usual length.
            found &= np.minimum(out, back) > 2 * np.median(lengths)
            found &= norm(points[count + 1 :] - points[: -count - 1]) < _WIDEST_SPIKE
            found &= ~marked[1:-count] & ~marked[count:-1]
        marked[np.flatnonzero(found)[:, None] + np.arange(1, count + 1)] = True
    return marked


def without_repeats(points: Floats) -> Floats:
    """The curve without its detours back along itself.

    They arise where a tracing wheel was rolled back, or where two cameras' views overlap.
    """
    reach = max(_SAME_PLACE, 0.75 * float(np.median(np.diff(distances(points)))))
    for _ in range(_MOST_REPEATS):
        first, second = KDTree(points).query_pairs(reach, output_type="ndarray").T
        along = distances(points)
        detours = along[second] - along[first]
        if detours.max(initial=0) < 4 * reach:  # no more than the way round a sharp corner
            break
        longest = detours.argmax()
        detour = slice(first[longest] + 1, second[longest] + 1)
        rest = np.delete(points, detour, axis=0)
        if len(rest) < 2:
            break
        if shapely.LineString(rest).distance(shapely.points(points[detour])).max() > _SAME_PLACE:
            break  # it shows something that the rest does not
        points = rest
    return points
