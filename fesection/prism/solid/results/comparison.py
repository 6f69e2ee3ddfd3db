"""What beam theory gives at a point of the body."""

import numpy as np

from fesection.arrays import Floats
from fesection.beam import Response
from fesection.prism.solid.results.fields import with_von_mises
from fesection.prism.solid.translate import section_of


def beam_values(
    response: Response, x: float, side: str, points: Floats, material: str | None
) -> Floats:
    """(10, n): all of FIELDS at points (y, z) of one section. σy, σz and τyz are zero."""
    section, state = section_of(response.beam), response.at(x, side)
    p, (y, z) = section.properties, points.T
    assert p.ys is not None and p.zs is not None
    plane = state.u + state.ry * (z - p.zc) - state.rz * (y - p.yc)
    u = plane + state.warping * section.omega(points)
    v, w = state.v - state.twist * (z - p.zs), state.w + state.twist * (y - p.ys)
    stress, zero = response.stress(x, side).at(points, material), np.zeros(len(points))
    return with_von_mises(
        np.array([u, v, w, stress.sigma, zero, zero, stress.tau_xy, stress.tau_xz, zero])
    )
