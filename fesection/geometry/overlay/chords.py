"""Quick tests on pairs of chords, which rule out most pairs of curves that cannot meet.

Each function takes two `Chords` of equal length n, and compares them row by row.
"""

from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.geometry.curves.bundle import WEDGE, Chords, crossed, ratio, to_segment

_WIDE_OPEN = 1.5  # radians; wedges nearly a right angle apart are clear however short they are
_SHORTEST = 1e-3  # of the gap: a chord's length is taken as at least this, to divide by it


class Closest(NamedTuple):
    """Where two chords are nearest to each other. Each array is (n,)."""

    along_first: Floats  # the fraction of the way along it
    along_second: Floats
    distance: Floats  # zero where they cross


def straddles(first: Chords, second: Chords, gap: float) -> Bools:
    """The cheapest test: false where the second lies well to one side of the first's line."""
    side = first.end - first.start
    # Distances from that line, all times the length of `side`.
    start, end = crossed(side, second.start - first.start), crossed(side, second.end - first.start)
    reach = (gap + first.sag + second.sag) * np.abs(side)
    return (np.minimum(start, end) <= reach) & (np.maximum(start, end) >= -reach)


def may_meet(first: Chords, second: Chords, gap: float) -> Bools:
    """Whether the stretches may come within `gap` of each other, other than at a shared end."""
    alike = (first.start == second.start) | (first.end == second.end)
    in_series = (first.start == second.end) | (first.end == second.start)
    # From a shared end, each stretch stays in a wedge about its chord. They cannot meet again
    # if the wedges are clear of each other.
    a, b = first.end - first.start, second.end - second.start
    length_a, length_b = (np.maximum(np.abs(side), _SHORTEST * gap) for side in (a, b))
    angle = np.abs(np.angle(a * b.conj()))
    wedges = WEDGE * (first.sag / length_a + second.sag / length_b)
    clear_angle = np.where(alike, angle, np.pi - angle) - wedges
    opening = np.minimum(length_a, length_b) * np.sin(np.maximum(clear_angle, 0))
    possible = (clear_angle < _WIDE_OPEN) & (opening <= gap)

    apart = ~(alike | in_series)
    if apart.any():
        first, second = first[apart], second[apart]
        possible[apart] = closest(first, second).distance <= gap + first.sag + second.sag
    return possible


def end_distances(first: Chords, second: Chords) -> tuple[Floats, Floats]:
    """For each end, the fraction along the other chord that is nearest to it, and the distance.

    Both are (4, n): the first chord's start and end, then the second's.
    """
    return to_segment(
        np.array([first.start, first.end, second.start, second.end]),
        np.array([second.start, second.start, first.start, first.start]),
        np.array([second.end, second.end, first.end, first.end]),
    )


def closest(first: Chords, second: Chords) -> Closest:
    """Where the chords cross or, if they do not, where an end of one is nearest to the other."""
    feet, distances = end_distances(first, second)
    nearest, rows = distances.argmin(axis=0), np.arange(len(first.start))
    foot, distance = feet[nearest, rows], distances[nearest, rows]
    owner, own_end = np.divmod(nearest, 2)  # the chord whose end it is; its start or its end
    of_first = owner == 0

    # The second chord's ends, in coordinates in which the first runs from 0 to 1.
    start, end = ratio(np.array([second.start, second.end]) - first.start, first.end - first.start)
    crosses = start.imag * end.imag < 0
    on_second = start.imag / np.where(crosses, start.imag - end.imag, 1)
    on_first = start.real + on_second * (end.real - start.real)
    crosses &= (on_first >= 0) & (on_first <= 1)
    return Closest(
        np.where(crosses, on_first, np.where(of_first, own_end, foot)),
        np.where(crosses, on_second, np.where(of_first, foot, own_end)),
        np.where(crosses, 0, distance),
    )
