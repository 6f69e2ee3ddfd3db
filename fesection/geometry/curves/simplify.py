"""Removing vertices that mark no corner, since each would cost the mesh a node."""

import math
from collections.abc import Sequence
from itertools import pairwise

from fesection.geometry.curves.bundle import complexes, to_segment
from fesection.geometry.curves.gentle import is_gentle
from fesection.geometry.curves.kinds import Arc, Curve, Line


def simplified(chain: Sequence[Curve], slack: float, closed: bool) -> list[Curve]:
    """The chain with each run along one line or one arc merged, moving it by at most `slack`.

    Its two ends stay vertices, unless it is `closed`.
    """
    if closed:  # begin at a corner, so that no straight run is cut in two
        corners = (k for k in range(len(chain)) if not _in_line(chain[k - 1], chain[k], slack))
        first = next(corners, 0)
        chain = [*chain[first:], *chain[:first]]
    runs: list[list[Curve]] = [[chain[0]]]  # each is one curve, or several lines nearly in line
    for curve in chain[1:]:
        last = runs[-1][-1]
        if _in_line(last, curve, slack):
            runs[-1].append(curve)
        elif arc := _one_arc(last, curve, slack):
            runs[-1] = [arc]
        else:
            runs.append([curve])
    curves = [c for run in runs for c in (run if len(run) == 1 else _straightened(run, slack))]
    if closed and len(curves) > 2 and (arc := _one_arc(curves[-1], curves[0], slack)):
        return [arc, *curves[1:-1]]
    return curves


def _in_line(first: Curve, second: Curve, slack: float) -> bool:
    """Whether both are lines, and their joint is within `slack` of the line through their ends."""
    if not (isinstance(first, Line) and isinstance(second, Line)):
        return False
    (y0, z0), (y1, z1), (y2, z2) = first.start, first.end, second.end
    twice_area = (y1 - y0) * (z2 - z1) - (z1 - z0) * (y2 - y1)
    return abs(twice_area) <= slack * math.hypot(y2 - y0, z2 - z0)


def _straightened(run: Sequence[Curve], slack: float) -> list[Line]:
    """Fewer lines for a nearly straight run, whose slight kinks may add up to more than `slack`.

    This is Douglas and Peucker's method: cut a stretch at its point farthest from its chord, until
    every chord is near enough.
    """
    points = [run[0].start, *(line.end for line in run)]
    p = complexes(points)
    kept, stretches = [0], [(0, len(run))]
    while stretches:
        first, last = stretches.pop()
        _, distance = to_segment(p[first + 1 : last], p[first], p[last])
        if distance.max(initial=0.0) > slack:
            farthest = first + 1 + int(distance.argmax())
            stretches += [(farthest, last), (first, farthest)]
        else:
            kept.append(last)
    return [Line(points[first], points[last]) for first, last in pairwise(kept)]


def _one_arc(first: Curve, second: Curve, slack: float) -> Arc | None:
    """The first arc carried on to the second's end, if that is gentle and follows the second."""
    if not (isinstance(first, Arc) and isinstance(second, Arc)):
        return None
    if math.dist(first.centre, second.centre) > slack:
        return None
    arc = Arc(first.start, second.end, first.u, first.v, first.sweep + second.sweep)
    if not is_gentle(arc) or math.hypot(*arc.misfit) > slack:
        return None
    middle_of_second = arc.at(1 - second.sweep / arc.sweep / 2)
    return arc if math.dist(middle_of_second, second.at(0.5)) <= slack else None
