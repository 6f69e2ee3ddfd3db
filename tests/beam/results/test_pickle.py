"""Results can leave a process pool."""

import pickle

import pytest

import fesection as fs


@pytest.mark.parametrize("section", ["rectangle:b=20,h=60", ["circle:d=60", "circle:d=50"]])
def test_a_member_and_its_results_survive(section):
    beam = fs.Beam(
        section,
        length=1000,
        E=210e3,
        nu=0.3,
        tol=1e-2,
        supports=[fs.Support(0, "fixed")],
        loads=[fs.Load(x=1000, Fx=-1e3, Fz=-100)],
    )
    results = beam.solve(), beam.solve(second_order=True), beam.envelope(), beam.buckling(modes=1)
    peak = results[0].extremes.sigma.max
    copy, first, second, envelope, buckling = pickle.loads(pickle.dumps((beam, *results)))
    assert first.extremes.sigma.max == envelope.extremes.sigma.max == peak
    assert copy.solve().at(500).w == first.at(500).w == results[0].at(500).w
    assert second.at(500).w == results[1].at(500).w
    assert buckling.factors == results[3].factors and buckling.beam is copy
