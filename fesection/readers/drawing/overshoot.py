"""Closing a chain that ends on itself, as where the last line meets a first that is too long.

A line that ends on another chain is left alone: that is what dimension lines do.
"""

import math
from typing import NamedTuple

import numpy as np

from fesection.arrays import Point, cross
from fesection.geometry import Curve
from fesection.geometry.curves.kinds import as_point
from fesection.readers.drawing.network import (
    ONE_CURVE,
    ClosedGap,
    DrawnEdge,
    EdgeCut,
    StrokeGraph,
    curves_at_nodes,
    cut,
    nodes_on_edges,
    parameter_of,
)
from fesection.readers.welding import groups

# The parameters at which a grazing curve is followed from its free end. They stop short of its
# middle, since its other end may be trimmed too.
_FOLLOWED = np.linspace(0, 0.4, 101).tolist()


class _Landing(NamedTuple):
    """What becomes of a free end."""

    trimmed: float  # the share of its curve's parameter that is cut off
    node: Point


def closed_on_themselves(edges: list[DrawnEdge], reach: float) -> StrokeGraph | None:
    """The edges with a node wherever a chain ends within `reach` of itself; None if none does."""
    meeting = curves_at_nodes(edges)
    number = {node: i for i, node in enumerate(meeting)}
    starts = [number[edge.curve.start] for edge in edges]
    chain_of_node = groups(len(number), starts, [number[edge.curve.end] for edge in edges])
    free_ends = [node for node, curves in meeting.items() if len(curves) == 1]
    tolerance = reach / ONE_CURVE  # `parameter_of` widens it to `reach` again

    cuts, gaps = [], []
    landings: dict[Point, _Landing] = {}
    for edge, t, end in nodes_on_edges(edges, free_ends, tolerance):
        if chain_of_node[starts[edge]] != chain_of_node[number[end]] or end in landings:
            continue
        target, (arriving,) = edges[edge].curve, meeting[end]
        width = math.dist(target.at(t), end)
        leaving = arriving if arriving.start == end else arriving.reversed()
        trimmed, t = _last_crossing(leaving, target, t, tolerance)
        node = as_point(target.at(t))
        landings[end] = _Landing(trimmed, node)
        cuts.append(EdgeCut(edge, t, node))
        gaps.append(ClosedGap(width, node))
    if not cuts:
        return None
    return StrokeGraph([_landed(edge, landings) for edge in cut(edges, cuts)], 0, gaps)


def _landed(edge: DrawnEdge, landings: dict[Point, _Landing]) -> DrawnEdge:
    curve = edge.curve
    start, end = (landings.get(node, _Landing(0.0, node)) for node in (curve.start, curve.end))
    if start.trimmed or end.trimmed:
        curve = curve.part(start.trimmed, 1 - end.trimmed)
    return DrawnEdge(curve.with_ends(start.node, end.node), edge.layer)


def _last_crossing(curve: Curve, target: Curve, t: float, tolerance: float) -> tuple[float, float]:
    """The parameters on `curve` and on `target` at which the two are to be joined.

    `curve` starts on `target` at t. If it leaves at a grazing angle, it may cross `target` again
    while still within the tolerance. It is then joined at the last crossing, or the loop would
    cross itself.
    """
    crossing, last_offset = (0.0, t), 0.0
    for on_curve in _FOLLOWED:
        point = as_point(curve.at(on_curve))
        on_target = parameter_of(point, target, tolerance)
        if on_target is None or not 0 < on_target < 1:
            break
        offset = float(cross(target.derivative(on_target), point - target.at(on_target)))
        if offset * last_offset < 0:
            crossing = on_curve, on_target
        last_offset = offset or last_offset
    return crossing
