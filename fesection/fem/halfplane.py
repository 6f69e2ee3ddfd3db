"""Integrals over the part of a domain beyond a line, taken round its polynomial boundary.

Let s be the coordinate across the line, t the one along it, and h = s − level the height beyond
it. By Green's theorem ∫ f′(h) dA = ∮ f(h) dt, and if f(0) = 0 the line itself adds nothing. So only
the stretches of the boundary with h > 0 are needed, and the domain is never cut.
"""

from fesection.arrays import Floats
from fesection.fem.jit import kernel

PIECES = 32
"""An edge that may cross the line is searched in this many pieces, each taken to cross once.

An edge turns by 46° at most, so a piece that crosses twice hides 2e-6 of its length squared.
"""

BISECTIONS = 44
"""They place a crossing within a piece to 4e-15."""


@kernel
def _value(series: Floats, u: float) -> float:
    """A power series at u, by Horner's rule."""
    value = 0.0
    for power in range(series.shape[0] - 1, -1, -1):
        value = value * u + series[power]
    return value


@kernel
def _crossing(series: Floats, level: float, below: float, above: float) -> float:
    """Where a series reaches `level`, between a parameter where it is below and one above."""
    for _ in range(BISECTIONS):
        middle = (below + above) / 2
        if _value(series, middle) < level:
            below = middle
        else:
            above = middle
    return below


@kernel
def beyond(
    s: Floats, dt: Floats, level: float, points: Floats, weights: Floats
) -> tuple[float, float, float]:
    """The width at s = `level`, the area beyond it, and that area's first moment about it.

    Args:
        s: (edges, terms), each edge's coordinate across the line, as a power series on (−1, 1).
        dt: (edges, terms), the derivative of its coordinate along the line, times any weight.
        level: The value of s on the line.
        points: Those of a Gauss rule on (0, 1).
        weights: That rule's weights.
    """
    width = area = moment = 0.0
    for edge in range(s.shape[0]):
        spread = 0.0  # s stays within this of its constant term
        for power in range(1, s.shape[1]):
            spread += abs(s[edge, power])
        if s[edge, 0] + spread <= level:
            continue
        pieces = 1 if s[edge, 0] - spread > level else PIECES
        for piece in range(pieces):
            start, end = 2.0 * piece / pieces - 1.0, 2.0 * (piece + 1) / pieces - 1.0
            at_start, at_end = _value(s[edge], start), _value(s[edge], end)
            if at_start <= level and at_end <= level:
                continue
            if at_start < level:
                start = _crossing(s[edge], level, start, end)
            elif at_end < level:
                end = _crossing(s[edge], level, end, start)
            for q in range(points.shape[0]):
                u = start + points[q] * (end - start)
                height = _value(s[edge], u) - level
                run = _value(dt[edge], u) * weights[q] * (end - start)
                width += run
                area += run * height
                moment += run * height * height / 2
    return width, area, moment
