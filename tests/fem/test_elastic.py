"""The elastic forms, against energies and waves that are known in closed form."""

import numpy as np
import pytest

import fesection as fs
from fesection.fem.elastic import ElasticSpace, factorised, isotropic
from fesection.section.analysis import fixed_mesh

E, NU, RADIUS = 200.0, 0.3, 2.0
G, AREA, INERTIA = E / (2 + 2 * NU), np.pi * RADIUS**2, np.pi * RADIUS**4 / 4


@pytest.fixture(scope="module")
def bar():
    mesh = fixed_mesh(fs.load(f"circle:d={2 * RADIUS}"), 1.0, 4)
    space = ElasticSpace.of(mesh.nodes - mesh.nodes[mesh.elements].mean(axis=(0, 1)), mesh.elements)
    centre = np.einsum("mg,mgc->c", space.dA, space.points) / space.dA.sum()
    space = ElasticSpace.of(space.nodes - centre, mesh.elements)
    return space.forms(np.broadcast_to(isotropic(E, NU), (len(mesh.elements), 6, 6)))


def coordinates(space):
    return space.nodes[space.elements].transpose(2, 0, 1)


def twice_the_energy(forms, q, slope):
    return q @ forms.A0 @ q + 2 * slope @ forms.A1 @ q + slope @ forms.A2 @ slope


def test_rigid_motions_strain_nothing(bar):
    rigid = bar.space.rigid_motions()
    assert np.abs(bar.A0 @ rigid).max() < 1e-10 * E
    assert np.abs(bar.A1 @ rigid).max() < 1e-10 * E


def test_any_uniform_strain_in_an_anisotropic_material(bar):
    random = np.random.default_rng(1)
    root, slope = random.normal(size=(6, 6)), random.normal(size=(3, 3))  # slope[axis, component]
    C, space = root @ root.T, bar.space
    forms = space.forms(np.broadcast_to(C, (len(space.elements), 6, 6)))
    y, z = coordinates(space)
    q = space.field(*(slope[1, i] * y + slope[2, i] * z for i in range(3)))
    shear = slope + slope.T
    strain = np.array([*np.diag(slope), shear[0, 1], shear[0, 2], shear[1, 2]])
    found = twice_the_energy(forms, q, space.field(*slope[0]))
    assert found == pytest.approx(AREA * strain @ C @ strain, rel=1e-6)


def test_long_waves_meet_the_stiffnesses_of_a_bar(bar):
    k, rigid = 0.01, bar.space.rigid_motions()
    loads = bar.space.mass() @ rigid / [AREA, AREA, AREA, 2 * INERTIA]
    compliance = np.diag(loads.T @ factorised(bar.wave(k)).solve(loads))
    bending = E * INERTIA * k**4
    expected = [E * AREA * k**2, bending, bending, 2 * G * INERTIA * k**2]
    assert 1 / compliance == pytest.approx(expected, rel=1e-3)  # shear strain adds (k r)²


def test_the_mass_takes_a_varying_weight(bar):
    space = bar.space
    z = coordinates(space)[1]
    found = space.field(1, 2, 3) @ space.mass(space.points[..., 1]) @ space.field(z, z, z)
    assert found == pytest.approx(6 * INERTIA, rel=1e-6)


def test_parts_slide_along_but_not_across(bar):
    upper = bar.space.points[..., 1].mean(axis=1) > 0
    space = ElasticSpace.of(bar.space.nodes, bar.space.elements, upper.astype(int))
    A0 = space.forms(np.broadcast_to(isotropic(E, NU), (len(upper), 6, 6))).A0
    sliding, lifting = space.field(u=upper[:, None]), space.field(w=upper[:, None])
    assert abs(sliding @ A0 @ sliding) < 1e-9 * E
    assert lifting @ A0 @ lifting > E
