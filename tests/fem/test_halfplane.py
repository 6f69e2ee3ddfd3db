import numpy as np
import pytest
from pytest import approx

from fesection.fem.halfplane import beyond
from fesection.fem.reference import gauss


@pytest.mark.parametrize("level", [0.0, 0.3, 0.9])
def test_the_cap_of_a_parabola(level):
    """s = 1 − t², closed by its chord. The cap has 2/3 of its box, and its centroid at 2/5."""
    s, dt = np.array([(1.0, 0, -1), (0, 0, 0)]), np.array([(1.0, 0, 0), (-1, 0, 0)])
    height = 1 - level
    width = 2 * height**0.5
    expected = width, 2 / 3 * width * height, 2 / 3 * width * height * 2 / 5 * height
    assert beyond(s, dt, level, *gauss(4)) == approx(expected, rel=1e-12)
