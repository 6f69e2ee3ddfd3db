"""Elastic critical load factors and their modes."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import TWIST, WARPING
from fesection.beam.results.stations import peaks, stations
from fesection.beam.sections.slices import bending_compliance, gyration
from fesection.beam.solve.elements import TORSION, Discretisation, Field
from fesection.beam.solve.grid import interval
from fesection.beam.solve.refinement import first_edges, halved
from fesection.beam.solve.restraints import Restraints
from fesection.beam.stability import eigen
from fesection.beam.stability.geometric import SLOPES, Geometric, Prestress
from fesection.display import Displayed

TOLERANCE = 1e-4
_ORDERS = (5, 7)
_ROUNDS = 16
# A share of the energy or of the work below this does not count in naming a mode.
_TRACE = 1e-3


@dataclass(frozen=True, eq=False)
class Mode:
    """A buckling mode at the stations `x`. The largest of v, w and r·twist is 1.

    r is the polar radius of gyration. `kind` is "flexural", "torsional", "flexural-torsional" or
    "lateral-torsional". `Ncr` is the largest compression at buckling, if axial force alone drives
    the mode, and `Mcr` the largest bending moment, if axial force plays no part.
    """

    factor: float
    kind: str
    Ncr: float | None
    Mcr: float | None
    x: Floats = field(repr=False)
    v: Floats = field(repr=False)
    w: Floats = field(repr=False)
    twist: Floats = field(repr=False)
    _field: Field = field(repr=False)


@dataclass(frozen=True, eq=False)
class Buckling(Displayed):
    """The lowest modes of a load case; there are none if its loads cannot buckle the member."""

    case: str
    modes: tuple[Mode, ...]
    converged: bool
    warnings: tuple[str, ...]
    _beam: Any = field(default=None, repr=False)

    @property
    def factors(self) -> Floats:
        return np.array([mode.factor for mode in self.modes])


def buckle(case: str, prestress: Prestress, restraints: Restraints, count: int) -> Buckling:
    model = prestress.model
    ceiling, (limit, place, direction) = _ceiling(prestress), _short_wave_limit(prestress)
    edges, warnings = first_edges(model, count + 1), []
    most = 20 * len(edges) + 200
    for _ in range(_ROUNDS):
        levels, shift = [], None
        for order in _ORDERS:
            geometric = Geometric(Discretisation(model, restraints, edges, order), prestress)
            shift = shift or eigen.find_shift(geometric, min(ceiling, 2 * limit))
            factors, vectors = np.zeros(0), np.zeros((0, 0))
            if shift:
                factors, vectors = eigen.lanczos(geometric, shift, count, 1e-7)
            below = factors < min(limit * (1 - TOLERANCE), ceiling)
            factors, vectors = factors[below], vectors[below]
            levels.append(np.append(factors, [min(limit, ceiling)] * (count - len(factors))))
        if converged := bool(np.allclose(levels[0], levels[1], rtol=TOLERANCE, atol=0)):
            break
        if len(edges := halved(edges, _unresolved(geometric.mesh, vectors))) > most:
            break
    if not converged:
        warnings.append(f"The buckling factors have not converged to {TOLERANCE:g}.")

    largest = _largest_forces(prestress)
    modes = [_mode(f, x, geometric, largest) for f, x in zip(factors, vectors, strict=True)]
    if len(modes) < count and limit < ceiling:
        modes.append(_mode(limit, _ripple(geometric.mesh, place, direction), geometric, largest))
        warnings.append(
            f"At a factor of {limit:.5g} the section at x = {place:.6g} has no stiffness left "
            "against short waves of twist or shear. Any such wave is a mode: the list ends there."
        )
    if not modes:
        warnings.append("These loads cannot buckle the member.")
    elif modes[0].Mcr and not _about_major_axis(prestress):
        warnings.append(
            "The member is not bent mainly about a major axis, so the deflection before buckling, "
            "which is left out, matters. Mcr is probably too low: the member may never buckle."
        )
    return Buckling(case, tuple(modes), converged, tuple(warnings))


def _ceiling(prestress: Prestress) -> float:
    """A factor so large that only round-off in the resultants can have caused it."""
    model = prestress.model
    x, left = stations(model)
    state = prestress.solution.state(x, left)
    motion = abs(np.array([state.u, state.v, state.w])).max() / model.length
    s = model.slices(x, left)
    strain = motion + abs(state.twist).max() * gyration(s).max() / model.length
    # Loads that go straight into a support strain nothing, but leave their round-off.
    direct = abs(prestress.loading.points.forces / model.scales[0]).max()
    strain += (abs(state.N).max() + direct) / s["EA"].min()
    return 1e8 / strain if strain else np.inf


def _short_wave_limit(prestress: Prestress) -> tuple[float, float, Floats]:
    """The factor, place and direction in (v, w, θ) at which ever shorter waves meet no stiffness.

    Bending and warping cannot resist such waves if shear deformation is allowed or Iw = 0.
    """
    model = prestress.model

    def softening(x: Floats, left: Bools) -> Floats:
        s = model.slices(x, left)
        C, GJ = s["shear"], s["GJ"]
        C = C - C[:, 2:] * C[:, :, 2:] * (GJ / (1 + GJ * C[:, 2, 2]))[:, None, None]
        flat = s["EIw"] == 0
        C[flat, 2, 2] = 1 / GJ[flat]
        return -C @ prestress.at_shear_centre(x, left)

    def measure(x: Floats, left: Bools) -> Floats:
        return np.linalg.eigvals(softening(x, left)).real.max(axis=1, keepdims=True)

    x, left, (rate,) = peaks(measure, *stations(model))
    rates, directions = np.linalg.eig(softening(x, left)[0])
    if rate <= 1e-12 * abs(rates).max():
        return np.inf, 0.0, np.zeros(3)
    place = np.nextafter(x[0], 0) if left[0] else x[0]
    return float(1 / rate), float(place), directions[:, rates.real.argmax()].real


def _ripple(mesh: Discretisation, place: float, direction: Floats) -> Floats:
    """The unknowns of one wave, in the element at `place`, to stand for the short-wave modes."""
    k = interval(mesh.edges, np.array(place))
    t = (mesh.x - mesh.edges[k]) / (mesh.edges[k + 1] - mesh.edges[k])
    rates, resultants = np.zeros((len(t), 7)), np.zeros((len(t), 8))
    rates[:, SLOPES] = np.outer(t * (1 - t) * (1 - 2 * t) * (abs(t - 0.5) < 0.5), direction)
    # Resultants with the wave's share of energy in bending and in torsion, to name it by.
    s = mesh.sections
    resultants[:, SLOPES] = rates[:, SLOPES] * np.column_stack([s["EA"], s["EA"], s["GJ"]])
    return mesh.rates.T @ rates.ravel() + mesh.resultants.T @ resultants.ravel()


def _energies(mesh: Discretisation, resultants: Floats) -> Floats:
    """Twice the strain energy of each resultant at each Gauss point."""
    strains = np.einsum("nij,nj->ni", mesh.compliance, resultants)
    return mesh.weights[:, None] * resultants * strains


def _unresolved(mesh: Discretisation, vectors: Floats) -> Bools:
    """The elements in which the last terms of a mode's series hold the most energy."""
    n = len(mesh.edges) - 1
    weight = np.diagonal(mesh.compliance, axis1=1, axis2=2) * mesh.weights[:, None]
    weight, tail = weight.reshape(n, -1, 8).sum(axis=1)[:, None], np.zeros(n)
    for vector in vectors:
        energy = mesh.field(vector).resultants ** 2 * weight
        tail = np.maximum(tail, energy[:, -2:].sum(axis=(1, 2)) / energy.sum())
    return tail >= 0.02 * tail.max()


def _largest_forces(prestress: Prestress) -> Floats:
    """The largest compression and bending moment."""

    def measure(x: Floats, left: Bools) -> Floats:
        state = prestress.solution.state(x, left)
        return np.column_stack([-state.N, np.hypot(state.My, state.Mz)])

    return peaks(measure, *stations(prestress.model))[2]


def _about_major_axis(prestress: Prestress) -> bool:
    """Whether a large moment anywhere meets a stiffer axis than the one across it."""
    x, left = stations(prestress.model)
    state = prestress.solution.state(x, left)
    C = bending_compliance(prestress.model.slices(x, left))
    moment = np.column_stack([state.My, state.Mz])
    size = (moment**2).sum(axis=1)
    stiffer = np.einsum("ni,nij,nj->n", moment, C, moment) < 0.49 * size * np.einsum("nii->n", C)
    return bool(stiffer[size >= 0.1 * size.max()].any())


def _mode(factor: float, unknowns: Floats, geometric: Geometric, largest: Floats) -> Mode:
    mesh, restraints = geometric.mesh, geometric.mesh.restraints
    energy = _energies(mesh, (mesh.resultants @ unknowns).reshape(-1, 8))
    springs = restraints.flexibility * (mesh.reactions @ unknowns) ** 2
    torsion = (
        energy[:, TORSION].sum() + springs[np.isin(restraints.unknown, [TWIST, WARPING])].sum()
    )
    torsion /= energy.sum() + springs.sum()
    axial = geometric.axial_share(unknowns)
    if torsion < _TRACE or torsion > 1 - _TRACE:
        kind = "flexural" if torsion < _TRACE else "torsional"
    else:
        kind = "flexural-torsional" if axial > 0.5 else "lateral-torsional"
    compression, moment = (float(value) for value in factor * largest)

    x = np.union1d(stations(mesh.model)[0], np.linspace(mesh.edges[:-1], mesh.edges[1:], 9))
    shape = mesh.field(unknowns)
    state = shape.state(x)
    motions = np.concatenate([state.v, state.w, gyration(mesh.sections).mean() * state.twist])
    size = motions[np.argmax(abs(motions) > (1 - 1e-6) * abs(motions).max())]
    return Mode(
        factor=float(factor),
        kind=kind,
        Ncr=compression if abs(axial - 1) < _TRACE else None,
        Mcr=moment if abs(axial) < _TRACE and kind == "lateral-torsional" else None,
        x=x,
        v=state.v / size,
        w=state.w / size,
        twist=state.twist / size,
        _field=mesh.field(unknowns / size),
    )
