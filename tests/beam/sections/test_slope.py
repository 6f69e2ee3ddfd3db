"""The terms of a taper's slope, against differences between sections that are analysed apart."""

from functools import cache

import numpy as np
from pytest import approx

import fesection as fs
from fesection.beam import Load, Segment, Support
from fesection.beam.sections.outline import Sizes
from fesection.beam.sections.slope import NORMAL, SlopeProblem
from fesection.fem.reference import element
from fesection.fem.space import Cells
from fesection.section.internals import fields_of

E = 210e3
analyze = cache(fs.analyze)
# No symmetry, and no corner at which a stress is unbounded.
SIZES = Sizes.of(["triangle:b=100,h=40,offset=30", "triangle:b=140,h=30,offset=10"])
LENGTH, DRIFT, STEP = 500, np.array([0.03, -0.05]), 10


def quadrature(fields):
    """The points (2, m, q) of a mesh, their areas, and the table from nodes to points."""
    shape, nodes = element(fields.order), fields.domain.patches.frame.world(fields.nodes)
    cells = Cells.of(fields.triangulation.topology, nodes, fields.elements, shape)
    return cells.points, cells.dA, shape.values


@cache
def at(dx):
    return fs.analyze(SIZES.at(0.5 + dx / LENGTH), tol=1e-6)


@cache
def problem():
    return SlopeProblem(fields_of(at(0)), SIZES.outline(0.5, LENGTH, None), DRIFT)


def test_psi_is_the_change_of_omega_at_fixed_points():
    p, fields = at(0).properties, fields_of(at(0))
    centre = np.array([p.yc, p.zc])
    points = centre + 0.6 * (at(0).mesh.nodes[::7] - centre)

    def omega(dx):
        """About the pole that the section has before it is moved."""
        there = at(dx).properties
        y, z = (points - centre).T
        pole = (there.zs - p.zs) * y - (there.ys - p.ys) * z
        return at(dx).omega(points - dx * DRIFT) + pole

    expected = (omega(STEP) - omega(-STEP)) / (2 * STEP)
    y, z = (points - centre).T
    remainder = problem().stresses(np.ones(fields.elements.shape, bool)).strain
    holder, functions = fields.locate(points)
    found = np.einsum("nk,kn->n", remainder[holder], functions)
    found += problem().integrals().warping_strain @ [np.ones(len(y)), z, -y, at(0).omega(points)]
    assert found == approx(expected, abs=3e-3 * abs(expected).max())


def test_the_added_shear_is_in_equilibrium_with_the_changing_section():
    """∫∇v·τ dA = d/dx ∫σ v dA, for a v that has no part in the shapes of the normal stress."""
    fields = fields_of(at(0))
    (y, z), dA, table = quadrature(fields)
    tau = problem().stresses(np.ones(fields.elements.shape, bool)).tau @ table
    added = np.einsum("kcmq,cmq->k", tau * dA, [2 * y * z, y**2])

    def moments(dx):
        """∫σ v dA (4, 5) of the unit stresses, for v = y²z and for the middle's 1, z, −y and ω."""
        (y, z), dA, table = quadrature(fields_of(at(dx)))
        sigma = np.array([fields_of(at(dx)).unit_sigma(name) @ table for name in NORMAL])
        y, z = y + dx * DRIFT[0], z + dx * DRIFT[1]
        return np.einsum("kmq,jmq->kj", sigma * dA, [y**2 * z, np.ones_like(y), z, -y, y * z])

    # The fields of Vy, Vz and Tw carry the rest. ω has no value outside its section, so the field
    # of Tw is found from a second v, yz, and then taken out.
    rates = (moments(STEP) - moments(-STEP)) / (2 * STEP)
    own = np.array([np.moveaxis(fields.unit_shear(k), -1, 0) @ table for k in ("Vz", "Vy", "Tw")])
    of_own = np.einsum("kcmq,jcmq->kj", own * dA, [[2 * y * z, y**2], [z, y]])
    rest = rates[:, [0, 4]] - np.outer(rates[:, 2], of_own[0]) + np.outer(rates[:, 3], of_own[1])
    second = np.einsum("kcmq,cmq->k", tau * dA, [z, y])
    Tw = (rest[:, 1] - second) / of_own[2, 1]
    assert added == approx(rest[:, 0] - Tw * of_own[2, 0], rel=1e-2)


def test_the_work_of_the_loads_is_the_energy_of_the_stresses(member):
    """Clapeyron's theorem, on a thin section whose ψ is not of the shape of its ω."""
    sizes = [f"lipped_c:h={h},b=70,c={c},t=2,r_in=3" for h, c in ((240, 10), (120, 40))]
    load = Load(x=1000, T=1e4, Fz=-100)
    options = {"length": 1000, "supports": [Support(0, "fixed")], "G": E / 2, "tol": 1e-3}
    beam = member(load, section=sizes, **options)
    result, taper = beam.solve(), beam._assembly.statics.grid.variation.tapers[0]
    energy = []
    for x in 1000 * taper.fractions:
        stress = result.stress(x)
        _, dA, table = quadrature(fields_of(stress))
        sigma, tau_xy, tau_xz = (
            getattr(stress.field, k) @ table for k in ("sigma", "tau_xy", "tau_xz")
        )
        energy.append(((sigma**2 + 2 * tau_xy**2 + 2 * tau_xz**2) * dA).sum() / E)
    series = np.polynomial.Chebyshev.fit(1000 * taper.fractions, energy, len(energy) - 1).integ()
    tip = result.at(1000)
    assert series(1000) - series(0) == approx(1e4 * tip.twist - 100 * tip.w, rel=5e-4)


def test_a_taper_does_not_depend_on_the_reference_axes(member):
    taper = Segment([SIZES.at(0), SIZES.at(1)], end=LENGTH, move=[(0, 0), LENGTH * DRIFT])
    overhang = Segment("triangle:b=100,h=300,offset=200", start=LENGTH + 1)
    options = {"section": SIZES.at(1), "supports": [Support(0, "fixed")], "tol": 1e-3}
    # A section that does not warp keeps the overhang's own warping away from the taper.
    round_bar = Segment("circle:d=20", start=LENGTH, end=LENGTH + 1)
    plain, shifted = (
        member(Load(x=400, T=1e6), length=LENGTH + 100, segments=segments, **options)
        .solve()
        .at(400)
        for segments in ([taper, round_bar], [taper, round_bar, overhang])
    )
    for name in ("u", "v", "w", "twist", "ry", "rz", "B"):
        assert getattr(shifted, name) == approx(getattr(plain, name), rel=1e-5), name
