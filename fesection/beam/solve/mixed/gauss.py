"""The Gauss points of one element, and the polynomials through values at them."""

from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from fesection.arrays import Floats


class GaussRule(NamedTuple):
    """The p Gauss points of an element that runs from 0 to 1."""

    points: Floats  # (p,)
    weights: Floats  # (p,)
    series: Floats  # (p, p): from values at the points to the terms of their Legendre series
    integral: Floats  # (p, p): from values at the points to their integrals from 0 to each point


@cache
def gauss_rule(order: int) -> GaussRule:
    xi, weights = legendre.leggauss(order)  # from −1 to 1
    series = np.linalg.inv(legendre.legvander(xi, order - 1)).astype(float)
    integral = legendre.legvander(xi, order) @ legendre.legint(series, lbnd=-1)
    return GaussRule((xi + 1) / 2, weights / 2, series, integral / 2)
