"""Laws that hold for any member, tried on ones in which everything is coupled."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from fesection.beam import Beam, Hinge, Imperfection, Load, Segment, Support
from fesection.beam.input.unknowns import FORCES, UNKNOWNS
from fesection.beam.solve.mixed.refinement import converged, first_edges
from fesection.beam.solve.state import QUANTITIES

seeds = st.integers(0, 2**32)


def random_section(rng, warps=True):
    section = {name: rng.uniform(1, 3) for name in ("A", "Iy", "Iz", "J", "Asy", "Asz", "Js")}
    section |= {name: rng.uniform(-0.5, 0.5) for name in ("Iyz", "yc", "zc", "ys", "zs")}
    return section | {"Iw": 10 ** rng.uniform(-3, 3) * warps}


def random_member(rng, loads, **options):
    springs = dict(zip(UNKNOWNS, rng.uniform(0.01, 1, 7), strict=True))
    supports = [Support(1, "fork", hold=["u"]), Support(4.5, springs=springs), Support(9, "fixed")]
    segments = [Segment(random_section(rng), start=3, end=6)]
    section = random_section(rng, warps=options.pop("warps", True))
    return Beam(
        section, length=10, E=2, G=1, supports=supports, loads=loads, segments=segments, **options
    )


def random_loads(rng):
    line = dict(zip(("qx", "qy", "qz", "mT"), rng.normal(size=(4, 2)), strict=True))
    point = dict(zip(FORCES, rng.normal(size=7), strict=True))
    return [
        Load(start=rng.uniform(0, 4), end=rng.uniform(5, 10), at=rng.normal(size=2), **line),
        Load(x=rng.uniform(3.1, 5.9), at=rng.normal(size=2), **point),
    ]


@given(seeds)
def test_reactions_balance_the_loads(seed):
    rng = np.random.default_rng(seed)
    line, point = loads = random_loads(rng)
    beam = random_member(rng, loads)

    def wrench(x, at, force, moment):
        return np.concatenate([force, np.cross([x, *at], force) + moment])

    total = wrench(point.x, point.at, [point.Fx, point.Fy, point.Fz], [point.T, point.My, point.Mz])
    for t in 0.5 + np.array([-0.5, 0.5]) / 3**0.5:
        *q, mT = (
            np.array([line.qx, line.qy, line.qz, line.mT])
            @ [1 - t, t]
            * (line.end - line.start)
            / 2
        )
        total += wrench(line.start + t * (line.end - line.start), line.at, q, [mT, 0, 0])
    for r in beam.solve().reactions:
        c = beam.segments[0].section if 3 < r.x < 6 else beam.section
        total += wrench(r.x, (c["yc"], c["zc"]), [r.Fx, 0, 0], [r.T, r.My, r.Mz])
        total += wrench(r.x, (c["ys"], c["zs"]), [0, r.Fy, r.Fz], [0, 0, 0])
    assert total == approx(np.zeros(6), abs=1e-10)


@given(seeds, st.integers(0, 6), st.integers(0, 6))
def test_reciprocity(seed, i, j):
    rng = np.random.default_rng(seed)
    a, b = rng.uniform(0, 10, 2)
    loads = [Load(x=a, case="a", **{FORCES[i]: 1}), Load(x=b, case="b", **{FORCES[j]: 1})]
    beam = random_member(rng, loads)
    there = getattr(beam.solve("a").at(b), UNKNOWNS[j])
    assert getattr(beam.solve("b").at(a), UNKNOWNS[i]) == approx(there, rel=1e-9, abs=1e-12)


@settings(max_examples=12)
@given(seeds, st.booleans(), st.sampled_from(["vlasov", "shear-deformable"]))
def test_exact_elements_agree_with_the_minimum_of_energy(seed, warps, theory):
    rng = np.random.default_rng(seed)
    beam = random_member(rng, random_loads(rng), warps=warps, theory=theory)
    statics = beam._assembly.statics
    if theory != "vlasov":
        # A table cannot give the coupling of the shear strains, which real sections have.
        shear = statics.grid.variation.table["shear"]
        size = np.sqrt(np.diagonal(shear, axis1=1, axis2=2))
        shear += size[:, None] * size[:, :, None] * [[0, 0.2, -0.3], [0.2, 0, 0.4], [-0.3, 0.4, 0]]
        del statics.grid.__dict__["sections"]
    exact = statics.first_order({"default": 1})
    edges = first_edges(statics.grid, 2)
    mixed = converged(
        statics.grid,
        statics.restraints,
        edges,
        lambda m: m.factors().solve(m.load(exact.loading)),
    )
    x = rng.uniform(0, 10, 20)
    for name in QUANTITIES:
        expected = getattr(exact.solution.state(x), name)
        error = (1e-3 if name == "twist_3" else 1e-5) * abs(expected).max() + 1e-9
        assert getattr(mixed.state(x), name) == approx(expected, abs=error), name
    assert mixed.reactions == approx(exact.solution.reactions, abs=1e-7)


@given(seeds)
def test_subdivision_changes_nothing(seed):
    loads = random_loads(np.random.default_rng(seed))
    cuts = [Load(x=x, Fx=0) for x in np.random.default_rng(seed).uniform(0, 10, 30)]
    whole, cut = (
        random_member(np.random.default_rng(seed), some).solve().at(np.linspace(0, 10, 13))
        for some in (loads, loads + cuts)
    )
    for name in QUANTITIES:
        assert getattr(cut, name) == approx(getattr(whole, name), rel=1e-9, abs=1e-9), name


@settings(max_examples=10)
@given(st.integers(-6, 6), st.integers(-6, 9))
def test_units_do_not_matter(length, force):
    def twist_and_factor(m, n):
        powers = {"A": 2, "Iy": 4, "Iz": 4, "J": 4, "Iw": 6, "Asy": 2, "Js": 4}
        section = {
            k: v * m**p
            for (k, p), v in zip(powers.items(), (50, 8e3, 6e2, 20, 1e5, 30, 6e3), strict=True)
        }
        supports = [Support(0, "fixed"), Support(400 * m, "fork")]
        loads = [Load(qz=-0.01 * n / m, at=(2 * m, 15 * m))]
        beam = Beam(
            section, length=600 * m, E=2e4 * n / m**2, nu=0.3, supports=supports, loads=loads
        )
        return beam.solve().at(600 * m).twist, beam.buckling(modes=1).factors[0]

    assert twist_and_factor(10.0**length, 10.0**force) == approx(twist_and_factor(1, 1), rel=1e-7)


@settings(max_examples=3)
@given(seeds)
def test_a_quarter_turn_about_x_changes_nothing(seed):
    """It swaps the roles of y and z in every term: of steps, hinges, buckling and inertia."""

    def results(turned):
        rng = np.random.default_rng(seed)

        def pair(y, z):
            return (-z, y) if turned else (y, z)

        def section():
            c = random_section(rng) | {"Iw": rng.uniform(0.1, 1), "Iyz": 0.0}
            c["yc"], c["zc"] = pair(c["yc"], c["zc"])
            c["ys"], c["zs"] = pair(c["ys"], c["zs"])
            c["beta_z"], c["beta_y"] = pair(*rng.normal(size=2))
            swapped = {"Iy": c["Iz"], "Iz": c["Iy"], "Asy": c["Asz"], "Asz": c["Asy"]}
            return c | swapped if turned else c

        (qy, qz), (v, w) = pair(*rng.normal(size=2) / 500), pair(0.02, 0.01)
        springs = dict(zip(("v", "w"), np.abs(pair(0.3, 0.1)), strict=True))
        beam = Beam(
            section(),
            length=10,
            E=2,
            G=1,
            density=1,
            segments=[Segment(section(), start=6)],
            supports=[Support(0, "fixed"), Support(10, "fork")],
            hinges=[Hinge(3, springs=springs | {"twist": 0.5})],
            loads=[Load(qy=qy, qz=qz, at=pair(0.5, 2)), Load(x=10, Fx=-0.005)],
            imperfections=[Imperfection(v=v, w=w)],
        )
        state = beam.solve(second_order=True).at(4)
        modes = beam.buckling(modes=1).factors[0], beam.vibration(modes=1).frequencies[0]
        return *modes, state.twist, state.B, np.hypot(state.v, state.w)

    assert results(True) == approx(results(False), rel=1e-5)
