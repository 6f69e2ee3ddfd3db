import numpy as np
import pytest

from fesection.meshing.refine import Triangulation
from fesection.section.error import adapt, marking
from fesection.section.internals import internals


def test_errors_after_refining_add_up_to_the_aim():
    demand = 10 ** np.random.default_rng(0).uniform(-5, 1, (1, 50))
    excess = marking.excess_of(demand)
    assert 0 < (excess > 1).sum() < 50

    def left(ceiling):
        return np.where(demand > ceiling, marking.LEFT_OF_CEILING * ceiling, demand).sum()

    ceiling = demand.max() / excess.max()
    assert left(ceiling * (1 - 1e-9)) <= marking.AIM < left(ceiling * (1 + 1e-9))


@pytest.mark.parametrize("excess", [5.0, 200.0])
def test_layers_at_a_corner_gain_what_was_planned(angle, excess):
    """At 270°, λ = 2/3, and each layer gains 4^(4/3) = 6.35."""
    domain = internals(angle).domain
    (corner,) = np.flatnonzero(domain.corners.singular)

    def error_at_corner(mesh):
        touching = (mesh.topology.triangles == corner).any(axis=1)
        return adapt.Round.on(domain, mesh, 4).errors.shares["J"][touching].sum(), touching

    mesh, _ = Triangulation.of(domain.patches).graded(2 * domain.corners.singular)
    before, touching = error_at_corner(mesh)
    steps = marking.for_energy(domain, mesh, excess * touching)
    after, _ = error_at_corner(marking.refined(mesh, steps))
    assert excess < before / after < 6.35 * excess
