"""The lowest natural frequencies, by shifted Lanczos iteration on finer and finer meshes.

With M = R Rᵀ, and G the geometric stiffness of any preload, Rᵀ (K + G − σM)⁻¹ R is symmetric and
has the eigenvalues 1/(ω² − σ). A shift σ just below the lowest ω² sets apart even the crowded
frequencies of a long rail on its bedding.
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from fesection.arrays import Floats
from fesection.beam.input.unknowns import RY, RZ, TWIST, WARPING, U, V, W
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.mixed.elements import Discretisation
from fesection.beam.solve.mixed.refinement import edges_for_modes, halved
from fesection.beam.solve.statics import Statics
from fesection.beam.stability import eigen, shapes
from fesection.beam.stability.buckling import buckle, refuse_past_critical
from fesection.beam.stability.geometric import Geometric, Prestress
from fesection.beam.stability.shapes import TOLERANCE, TRACE
from fesection.beam.vibration.inertia import mass_root
from fesection.beam.vibration.records import Vibration, VibrationMode
from fesection.errors import AnalysisError, InputError

# The unknowns whose strain energy counts for each part of a mode's name.
_KINDS = {"axial": [U], "flexural": [V, W, RY, RZ], "torsional": [TWIST, WARPING]}
# An ω² this many times that of the shortest wave that a beam can have comes from round-off.
_ABSURD = 1e6


class _Spectrum(NamedTuple):
    """The modes on one mesh."""

    squares: Floats  # (modes,): ω², rising
    vectors: Floats  # (modes, unknowns)


def vibrate(
    statics: Statics, count: int, preload: Prestress | None = None, case: str | None = None
) -> Vibration:
    """The lowest `count` modes, under the `preload` of the load case `case` if one is given.

    Raises:
        InputError: If the mass or a constant is missing, or the member is not stable.
    """
    _refuse_unfit(statics, preload, case)
    grid, restraints = statics.grid, statics.restraints.unpinned()
    edges = edges_for_modes(grid, count)
    most = shapes.GROWTH * len(edges) + shapes.SPARE_EDGES
    for _ in range(shapes.ROUNDS):
        by_order, shift = [], 0.0
        for order in shapes.ORDERS:
            mesh = Discretisation(grid, restraints, edges, order)
            R = mass_root(mesh, statics.masses)
            G = (
                Geometric(mesh, preload).matrix
                if preload
                else sparse.csr_array(mesh.stiffness.shape)
            )
            if not shift:
                shift = eigen.JUST_BELOW * _lowest_roughly(mesh, G, R)
            found = _lanczos(mesh, G, R, shift, count, shapes.ITERATION_TOLERANCE)
            by_order.append(np.sqrt(found.squares))
        complete = len(by_order[0]) == len(by_order[1]) == count
        if converged := complete and np.allclose(by_order[0], by_order[1], rtol=TOLERANCE, atol=0):
            break
        if len(edges := halved(edges, shapes.unresolved(mesh, found.vectors))) > most:
            break
    modes = tuple(_mode(mesh, *pair) for pair in zip(*found, strict=True))
    warnings = [] if converged else [f"The frequencies have not converged to {TOLERANCE:g}."]
    axial = [str(number) for number, mode in enumerate(modes, 1) if mode.motion == "u"]
    if axial and restraints.u_by_default:
        warnings.append(
            f"Nothing restrains u, so it is held at one place by default. The axial modes (number "
            f"{', '.join(axial)}) only reflect that: give the real hold or springs on u."
        )
    return Vibration(case if preload else None, modes, bool(converged), tuple(warnings))


def _refuse_unfit(statics: Statics, preload: Prestress | None, case: str | None) -> None:
    if statics.rigid:
        raise InputError(f"Vibration needs the section's {' and '.join(statics.rigid)}.")
    if np.isnan(statics.grid.variation.table["mass"]).any():
        raise InputError("Vibration needs the member's mass, but density is missing.")
    if preload:
        refuse_past_critical(buckle(case or "", preload, statics.restraints, 1))
    elif message := statics.restraints.hanging:
        raise InputError(f"{message} Only its loads hold it, so it vibrates only with the preload.")


def _lowest_roughly(mesh: Discretisation, G: sparse.csr_array, R: sparse.csr_array) -> float:
    """An estimate from above of the lowest ω²."""
    square, s = _lanczos(mesh, G, R, 0.0, 1, eigen.ROUGHLY).squares[0], mesh.sections
    # The ω² of an axial wave that is about as long as the section is deep.
    shortest_wave = (s["EA"] / s["mass"] / gyration(s) ** 2).max()
    if not 0 < square < _ABSURD * shortest_wave:
        raise AnalysisError(eigen.NO_MODES)
    return float(square)


def _lanczos(
    mesh: Discretisation,
    G: sparse.csr_array,
    R: sparse.csr_array,
    shift: float,
    count: int,
    tol: float,
) -> _Spectrum:
    """Up to `count` modes whose ω² are nearest to `shift`."""
    transposed = R.T.tocsr()
    factors = mesh.factors(G - shift * (R @ transposed))
    inverses, vectors = eigen.dominant(
        lambda e: transposed @ factors.rough(R @ e), R.shape[1], count, tol
    )
    squares = shift + 1 / inverses
    rising = np.argsort(squares)
    return _Spectrum(squares[rising], np.array([factors.rough(R @ e) for e in vectors[rising]]))


def _mode(mesh: Discretisation, square: float, unknowns: Floats) -> VibrationMode:
    """The named and scaled mode with ω² = `square`."""
    shares = shapes.energy_shares(mesh, unknowns)
    kind = "-".join(name for name, own in _KINDS.items() if shares[own].sum() >= TRACE)

    field, s = mesh.field(unknowns), mesh.sections
    inside = field.state(mesh.x)
    motions = {
        "u": inside.u,
        "v": inside.v - (s["zm"] - s["zs"]) * inside.twist,
        "w": inside.w + (s["ym"] - s["ys"]) * inside.twist,
        "twist": gyration(s) * inside.twist,
    }
    x = shapes.mode_stations(mesh)
    state, radius = field.state(x), gyration(s).mean()
    size = shapes.first_peak(np.concatenate([state.u, state.v, state.w, radius * state.twist]))
    return VibrationMode(
        frequency=float(np.sqrt(square) / (2 * np.pi)),
        kind=kind,
        motion=max(motions, key=lambda name: mesh.weights @ motions[name] ** 2),
        x=x,
        u=state.u / size,
        v=state.v / size,
        w=state.w / size,
        twist=state.twist / size,
        _field=mesh.field(unknowns / size),
    )
