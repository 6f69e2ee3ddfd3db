"""What beam theory gives at a point of the body."""

import numpy as np

from fesection.arrays import Floats
from fesection.beam import Response
from fesection.beam.inspection import stretches_of
from fesection.prism.solid.results.fields import with_von_mises


def beam_values(
    response: Response, x: float, side: str, points: Floats, material: str | None
) -> Floats:
    """(10, n): all of FIELDS at points (y, z) of one section. σy, σz and τyz are zero."""
    section = stretches_of(response.beam)[0].sections[0]
    p, state, (y, z) = section.properties, response.at(x, side), points.T
    u = (
        state.u
        + state.ry * (z - p.zc)
        - state.rz * (y - p.yc)
        + state.warping * section.omega(points)
    )
    v, w = state.v - state.twist * (z - p.zs), state.w + state.twist * (y - p.ys)
    stress, zero = response.stress(x, side).at(points, material), np.zeros(len(points))
    return with_von_mises(
        np.array([u, v, w, stress.sigma, zero, zero, stress.tau_xy, stress.tau_xz, zero])
    )
