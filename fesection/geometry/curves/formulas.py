"""The points and derivatives of arcs and splines: the only place that knows their equations.

Each function serves one curve, or many along leading axes "...". Points are offsets from the
curve's own start, so a short or flat curve far from the origin keeps its digits.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats


def arc_offsets(axes: Floats, phi: ArrayLike) -> Floats:
    """(cos φ − 1) u + sin φ v, as (..., k, 2), for `axes` u and v (..., 2, 2) and φ (..., k)."""
    angle = np.asarray(phi, dtype=float)
    cos_less_one = -2 * np.sin(angle / 2) ** 2  # cos φ − 1 itself would cancel at small φ
    return np.stack([cos_less_one, np.sin(angle)], axis=-1) @ axes


def arc_derivatives(axes: Floats, phi: ArrayLike) -> Floats:
    """The derivatives of `arc_offsets` with respect to φ."""
    return np.stack([-np.sin(phi), np.cos(phi)], axis=-1) @ axes


def bernstein(degree: int, t: ArrayLike) -> Floats:
    """The degree + 1 Bernstein polynomials at t, along a new last axis."""
    s, k = np.asarray(t, dtype=float)[..., None], np.arange(degree + 1)
    return np.array([math.comb(degree, i) for i in k]) * s**k * (1 - s) ** (degree - k)


def spline_offsets(nets: Floats, t: ArrayLike) -> Floats:
    """The points (..., k, 2) of rational Bézier curves at parameters t (..., k).

    A *net* (..., degree + 1, 3) has a row (w·y, w·z, w) for each control point of weight w.
    """
    weighted = bernstein(nets.shape[-2] - 1, t) @ nets
    return weighted[..., :2] / weighted[..., 2:]


def spline_derivatives(nets: Floats, t: ArrayLike) -> Floats:
    """The derivatives of `spline_offsets` with respect to t, by the quotient rule."""
    degree = nets.shape[-2] - 1
    weighted = bernstein(degree, t) @ nets
    rate = degree * bernstein(degree - 1, t) @ np.diff(nets, axis=-2)
    weight, weight_rate = weighted[..., 2:], rate[..., 2:]
    return (rate[..., :2] - weighted[..., :2] * weight_rate / weight) / weight


def raised(net: Floats, size: int) -> Floats:
    """The net of the same curve with `size` control points, by degree elevation."""
    while len(net) < size:
        share = np.arange(1, len(net))[:, None] / len(net)
        net = np.vstack([net[:1], share * net[:-1] + (1 - share) * net[1:], net[-1:]])
    return net
