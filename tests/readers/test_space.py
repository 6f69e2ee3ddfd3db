"""Finding the plane of curves in space."""

import math

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from fesection.geometry import Arc
from fesection.readers import space


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("sweep", [math.tau, math.pi, 0.5])
def test_a_tilted_circle_stays_a_circle(seed, sweep):
    matrix = np.eye(4)
    matrix[:3, :3] = Rotation.random(None, np.random.default_rng(seed)).as_matrix()
    span = space.Span.of(Arc.elliptical((1, 2), (3, 0), (0, 3), 0, sweep)).moved(matrix)
    view, _ = space.plane(span.hull())
    arc = span.projected(view)
    assert np.hypot(*(arc.at(np.linspace(0, 1, 9)) - arc.centre).T) == pytest.approx(3)
