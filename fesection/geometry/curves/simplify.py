"""Removing vertices that mark no corner, since each would cost the mesh a node."""

import math
from collections.abc import Sequence
from itertools import pairwise

from fesection.geometry.curves.bundle import complexes, to_segment
from fesection.geometry.curves.gentle import is_gentle
from fesection.geometry.curves.kinds import Arc, Curve, Line


def simplified(chain: Sequence[Curve], slack: float, closed: bool) -> list[Curve]:
    """The chain with runs along one line or arc merged. Its ends stay, unless it is `closed`."""
    if closed:
        corners = (k for k in range(len(chain)) if not _in_line(chain[k - 1], chain[k], slack))
        first = next(corners, 0)
        chain = [*chain[first:], *chain[:first]]
    runs: list[list[Curve]] = [[chain[0]]]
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


def _in_line(a: Curve, b: Curve, slack: float) -> bool:
    if not (isinstance(a, Line) and isinstance(b, Line)):
        return False
    (y0, z0), (y1, z1), (y2, z2) = a.start, a.end, b.end
    twice_area = (y1 - y0) * (z2 - z1) - (z1 - z0) * (y2 - y1)
    return abs(twice_area) <= slack * math.hypot(y2 - y0, z2 - z0)


def _straightened(run: Sequence[Curve], slack: float) -> list[Line]:
    """Douglas and Peucker's method: slight kinks must not add up to more than `slack`."""
    points = [run[0].start, *(line.end for line in run)]
    p = complexes(points)
    kept, todo = [0], [(0, len(run))]
    while todo:
        a, b = todo.pop()
        if b - a > 1 and (distance := to_segment(p[a + 1 : b], p[a], p[b])[1]).max() > slack:
            k = a + 1 + int(distance.argmax())
            todo += [(k, b), (a, k)]
        else:
            kept.append(b)
    return [Line(points[a], points[b]) for a, b in pairwise(kept)]


def _one_arc(a: Curve, b: Curve, slack: float) -> Arc | None:
    if not (isinstance(a, Arc) and isinstance(b, Arc)) or math.dist(a.centre, b.centre) > slack:
        return None
    arc = Arc(a.start, b.end, a.u, a.v, a.sweep + b.sweep)
    if not is_gentle(arc) or math.hypot(*arc.misfit) > slack:
        return None
    return arc if math.dist(arc.at(1 - b.sweep / arc.sweep / 2), b.at(0.5)) <= slack else None
