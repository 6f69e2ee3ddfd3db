import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import fesection as fs
from fesection.arrays import cross, norm
from fesection.meshing.generate import generate
from fesection.meshing.refine import LAYER_RATIO, Triangulation
from fesection.meshing.skeleton import Skeleton


def areas(mesh):
    a, b, c = mesh.vertices[mesh.topology.triangles.T]
    return cross(b - a, c - a) / 2


def free_length(mesh):
    return mesh.side_lengths[mesh.topology.twin < 0].sum()


@given(st.integers(0, 10**6), st.sampled_from([1, 2, 12]))
def test_layers_fill_each_triangle_and_leave_no_hanging_vertex(seed, foci):
    coarse = Triangulation.of(generate(Skeleton.of(fs.load("rhs:b=100,h=60,t=12"))))
    rng, layers = np.random.default_rng(seed), np.zeros(len(coarse.vertices), dtype=np.int64)
    layers[rng.choice(len(layers), foci)] = rng.integers(1, 5, foci)
    fine, origin = coarse.graded(layers)

    assert areas(fine).min() > 0 and np.bincount(origin, areas(fine)) == approx(areas(coarse))
    assert free_length(fine) == approx(free_length(coarse))
    corners = fine.bary @ coarse.vertices[coarse.topology.triangles[fine.patch]]
    assert corners == approx(fine.vertices[fine.topology.triangles], abs=1e-14)
    if foci == 1:
        spokes = [
            np.sort(norm(np.diff(m.vertices[m.topology.edges], axis=1)[:, 0])[at_focus])
            for m in (coarse, fine)
            for at_focus in [(m.topology.edges == layers.argmax()).any(axis=1)]
        ]
        assert spokes[1] == approx(spokes[0] * LAYER_RATIO ** layers.max())
