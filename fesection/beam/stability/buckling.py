"""Elastic critical load factors: found on finer and finer meshes, and then named."""

from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.unknowns import TWIST, WARPING
from fesection.beam.results.stations import peaks, stations
from fesection.beam.sections.slices import bending_compliance, gyration
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.refinement import edges_for_modes, halved
from fesection.beam.solve.restraints import Restraints
from fesection.beam.stability import eigen, shapes
from fesection.beam.stability.geometric import Geometric, Prestress
from fesection.beam.stability.modes import Buckling, Mode
from fesection.beam.stability.shapes import TOLERANCE, TRACE
from fesection.beam.stability.short_waves import short_wave_limit
from fesection.errors import InputError

# A factor that would strain the member by this much can only come from round-off in the resultants.
_ABSURD_STRAIN = 1e8
# A moment is about a major axis if it meets less than this share of the sum of the two bending
# compliances. At 45° to the principal axes, or with Iy = Iz, it meets a half.
_MAJOR_AXIS = 0.49
# Moments whose square is below this share of the largest do not count in that test.
_MINOR_MOMENT = 0.1


class _Found(NamedTuple):
    """The modes on one mesh."""

    geometric: Geometric
    factors: Floats  # (modes,), rising
    vectors: Floats  # (modes, unknowns)


def buckle(case: str, prestress: Prestress, restraints: Restraints, count: int) -> Buckling:
    """The lowest `count` modes under multiples of `prestress`, or as many as exist."""
    ceiling, short_wave = _ceiling(prestress), short_wave_limit(prestress, restraints.beds)
    found, converged = _refined(prestress, restraints, count, ceiling, short_wave.factor)
    warnings = [] if converged else [f"The buckling factors have not converged to {TOLERANCE:g}."]

    geometric, largest = found.geometric, _largest_forces(prestress)
    modes = [
        _mode(factor, vector, geometric, largest)
        for factor, vector in zip(found.factors, found.vectors, strict=True)
    ]
    if len(modes) < count and short_wave.factor < ceiling:
        wave = short_wave.unknowns(geometric.mesh)
        modes.append(_mode(short_wave.factor, wave, geometric, largest))
        warnings.append(
            f"At a factor of {short_wave.factor:.5g} the section at x = {short_wave.x:.6g} has no "
            "stiffness left against short waves of twist or shear. Any such wave is a mode: the "
            "list ends there."
        )
    if not modes:
        warnings.append("These loads cannot buckle the member.")
    elif modes[0].Mcr and not _about_major_axis(prestress):
        warnings.append(
            "The member is not bent mainly about its major principal axis, so its deflection "
            "before buckling matters, and is left out. Mcr can then err either way, and a member "
            "bent about its minor axis alone may never buckle."
        )
    return Buckling(case, tuple(modes), converged, tuple(warnings))


def refuse_past_critical(critical: Buckling) -> None:
    """Loads with a factor of 1 or less have no stable equilibrium."""
    if critical.modes and (factor := critical.modes[0].factor) <= 1:
        raise InputError(
            f"The loads of case {critical.case!r} are past the critical ones: the member buckles "
            f"at {factor:.5g} times them, in a {critical.modes[0].kind} mode."
        )


def _refined(
    prestress: Prestress, restraints: Restraints, count: int, ceiling: float, limit: float
) -> tuple[_Found, bool]:
    """The modes below `ceiling` and the short-wave `limit`, and whether they have converged."""
    grid = prestress.grid
    edges = edges_for_modes(grid, count)
    most = shapes.GROWTH * len(edges) + shapes.SPARE_EDGES
    for _ in range(shapes.ROUNDS):
        by_order, shift = [], None
        for order in shapes.ORDERS:
            mesh = Discretisation(grid, restraints.unpinned(), edges, order)
            geometric = Geometric(mesh, prestress)
            if not shift:
                # The first estimate inverts K alone, for which a hanging member needs its pin.
                pinned = (
                    Discretisation(grid, restraints, edges, order) if restraints.hanging else mesh
                )
                # On a mesh short waves buckle a little above their limit, so the search passes it.
                shift = eigen.find_shift(geometric, pinned, min(ceiling, 2 * limit))
            found = _modes_below(geometric, shift, count, min(limit * (1 - TOLERANCE), ceiling))
            # A missing mode counts as one at the end of the list, so that the orders compare.
            missing = [min(limit, ceiling)] * (count - len(found.factors))
            by_order.append(np.append(found.factors, missing))
        if np.allclose(by_order[0], by_order[1], rtol=TOLERANCE, atol=0):
            return found, True
        edges = halved(edges, shapes.unresolved(geometric.mesh, found.vectors))
        if len(edges) > most:
            break
    return found, False


def _modes_below(geometric: Geometric, shift: float | None, count: int, bound: float) -> _Found:
    if not shift:
        return _Found(geometric, np.zeros(0), np.zeros((0, 0)))
    factors, vectors = eigen.lanczos(geometric, shift, count, shapes.ITERATION_TOLERANCE)
    return _Found(geometric, factors[factors < bound], vectors[factors < bound])


def _ceiling(prestress: Prestress) -> float:
    """A factor so large that only round-off in the resultants can have caused it."""
    grid = prestress.grid
    x, left = stations(grid)
    state, s = prestress.solution.state(x, left), grid.slices(x, left)
    motion = abs(np.array([state.u, state.v, state.w])).max()
    strain = (motion + abs(state.twist).max() * gyration(s).max()) / grid.length
    # Loads that go straight into a support or a hold strain nothing, but leave their round-off.
    direct = abs(prestress.loading.points.forces / grid.scales.forces).max()
    direct += abs(prestress.loading.ends.forces / grid.scales.forces).max() * grid.length
    strain += (abs(state.N).max() + direct) / s["EA"].min()
    return _ABSURD_STRAIN / strain if strain else np.inf


def _largest_forces(prestress: Prestress) -> Floats:
    """The largest compression and the largest bending moment."""

    def measure(x: Floats, left: Bools) -> Floats:
        state = prestress.solution.state(x, left)
        return np.column_stack([-state.N, np.hypot(state.My, state.Mz)])

    return peaks(measure, *stations(prestress.grid)).value


def _about_major_axis(prestress: Prestress) -> bool:
    """Whether a large moment anywhere meets a stiffer axis than the one across it."""
    x, left = stations(prestress.grid)
    state = prestress.solution.state(x, left)
    C = bending_compliance(prestress.grid.slices(x, left))
    moment = np.column_stack([state.My, state.Mz])
    squared = (moment**2).sum(axis=1)
    energy = np.einsum("ni,nij,nj->n", moment, C, moment)
    major = energy < _MAJOR_AXIS * squared * np.trace(C, axis1=1, axis2=2)
    return bool(major[squared >= _MINOR_MOMENT * squared.max()].any())


def _mode(factor: float, unknowns: Floats, geometric: Geometric, largest: Floats) -> Mode:
    """The named and scaled mode. `largest` is the largest compression and moment of the loads."""
    mesh = geometric.mesh
    torsion = shapes.energy_shares(mesh, unknowns)[[TWIST, WARPING]].sum()
    axial = geometric.axial_share(unknowns)
    if torsion < TRACE:
        kind = "flexural"
    elif torsion > 1 - TRACE:
        kind = "torsional"
    else:
        kind = "flexural-torsional" if axial > 0.5 else "lateral-torsional"
    compression, moment = (float(value) for value in factor * largest)

    x = shapes.mode_stations(mesh)
    state, radius = mesh.field(unknowns).state(x), gyration(mesh.sections).mean()
    size = shapes.first_peak(np.concatenate([state.v, state.w, radius * state.twist]))
    return Mode(
        factor=float(factor),
        kind=kind,
        Ncr=compression if abs(axial - 1) < TRACE else None,
        Mcr=moment if abs(axial) < TRACE and kind == "lateral-torsional" else None,
        x=x,
        v=state.v / size,
        w=state.w / size,
        twist=state.twist / size,
        _field=mesh.field(unknowns / size),
    )
