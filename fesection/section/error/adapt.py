"""Refining where the error is: first for the properties, and later, if asked, for the stresses."""

import logging
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.meshing.refine import LAYER_RATIO, Triangulation
from fesection.section.error.estimate import Estimate, estimate
from fesection.section.error.pointwise import stress_errors
from fesection.section.solve.domain import Domain
from fesection.section.solve.solution import Solution, solve
from fesection.section.stress.fields import Fields

log = logging.getLogger("fesection.progress")

ORDER = 4
MAX_ELEMENTS = 150_000
MAX_ROUNDS = 25
MAX_STRESS_ROUNDS = 5
SMALLEST = 1e-11  # an element smaller than this, over the section's size, has no digits left


def stress_tolerance(tol: float) -> float:
    """Properties are energies, so stresses go as their root: 0.2% at the default of 1e-4."""
    return 0.2 * tol**0.5


@dataclass(frozen=True, eq=False)
class Round:
    """One mesh's solution, with its errors."""

    solution: Solution
    errors: Estimate
    fields: Fields
    peak_error: Floats  # of the peak stress in torsion, by element and node

    @classmethod
    def on(cls, domain: Domain, mesh: Triangulation, order: int) -> "Round":
        solution = solve(domain, mesh, order)
        errors = estimate(solution)
        fields = Fields.of(solution, errors.departure)
        return cls(solution, errors, fields, stress_errors(fields, 1)[1])


def for_properties(domain: Domain, tol: float, pregraded: bool) -> Round:
    """The first solution within `tol`, or the last one that the limits allow."""
    mesh = Triangulation.of(domain.patches)
    if pregraded:
        graded = mesh.graded(_first_layers(domain, tol))[0]
        mesh = graded if len(graded) <= MAX_ELEMENTS else mesh
    spare_rounds = MAX_STRESS_ROUNDS
    for _ in range(MAX_ROUNDS):
        result = Round.on(domain, mesh, ORDER)
        demand = result.errors.demand() / tol
        worst = demand.sum(axis=1).max()
        log.info("%s elements: error %.0e, aiming at %.0e", f"{len(mesh):,}", worst * tol, tol)
        peak = result.peak_error / stress_tolerance(tol)
        if worst <= 1 and (peak.max() <= 1 or (spare_rounds := spare_rounds - 1) < 0):
            break
        excess = _excess(demand) * (worst > 1)
        while True:  # near the limit, spend what is left on the largest errors
            plans = _for_energy(domain, mesh, excess), _for_stress(domain, mesh, peak)
            finer = _refined(mesh, *map(np.maximum, *plans))
            if len(finer) <= MAX_ELEMENTS or len(mesh) > 0.7 * MAX_ELEMENTS:
                break
            excess, peak = excess / 4, peak / 2
        if not len(mesh) < len(finer) <= MAX_ELEMENTS:
            break
        mesh = finer
    return result


def for_stresses(fields: Fields, count: int, tol: float, rounds: int) -> tuple[Fields, float]:
    """Fields of which the first `count` have accurate stresses, and their error."""
    domain, errors = fields.domain, stress_errors(fields, count)[0]
    for _ in range(rounds):
        if errors.max() <= stress_tolerance(tol):
            break
        mesh = fields.triangulation
        finer = _refined(mesh, *_for_stress(domain, mesh, errors / stress_tolerance(tol)))
        if not len(mesh) < len(finer) <= MAX_ELEMENTS:
            break
        log.info("%s elements: refining for the stresses", f"{len(finer):,}")
        fields = Fields.of(solve(domain, finer, ORDER, compare=False), fields.departure)
        errors = stress_errors(fields, count)[0]
    return fields, float(errors.max())


def _first_layers(domain: Domain, tol: float) -> Ints:
    """The grading that a re-entrant corner is known to need, which saves a round or two."""
    exponent = domain.corners.exponent.clip(0.4, 1.0)
    error = 0.2 * (1 - exponent) ** 2 * domain.corners.singular * (exponent < 0.9)
    return _steps(error / tol, LAYER_RATIO ** (-2 * exponent))


def _steps(excess: Floats, gain: Floats | float) -> Ints:
    """How many steps that each divide an error by `gain` bring `excess` down to 1."""
    return np.ceil(np.log(np.maximum(excess, 1.0)) / np.log(gain)).astype(np.int64)


def _excess(demand: Floats) -> Floats:
    """Each element's error over the level to which cutting all errors would meet the demand."""
    ranked = np.sort(demand, axis=1)
    count = demand.shape[1]
    below = np.cumsum(ranked, axis=1) - ranked
    # Cutting at a level between two ranked errors leaves `below`, and the level for each above.
    level = ((0.7 - below) / (count - np.arange(count))).max(axis=1, keepdims=True)
    return (demand / level).max(axis=0)


def _for_energy(domain: Domain, mesh: Triangulation, excess: Floats) -> tuple[Ints, Ints]:
    """Layers by vertex and halvings by element."""
    exponent = np.full(mesh.topology.vertex_count, np.inf)
    chosen = np.flatnonzero(domain.corners.rough)
    exponent[chosen] = domain.corners.exponent[chosen]
    triangles = mesh.topology.triangles
    vertex = triangles[np.arange(len(mesh)), exponent[triangles].argmin(axis=1)]
    # An element at a corner gains from layers if it is small enough for the corner to rule it.
    layered = np.isfinite(exponent[vertex])
    layered[layered] = mesh.sizes[layered] < 2 * domain.patches.feature[vertex[layered]]
    gain = LAYER_RATIO ** (-2 * exponent[vertex[layered]].clip(min=0.2))
    layers = np.zeros(len(domain.zone), dtype=np.int64)
    np.maximum.at(layers, vertex[layered], _steps(excess[layered], gain).clip(max=6))
    return layers, (_steps(excess, 100.0) * ~layered).clip(max=2)


def _for_stress(domain: Domain, mesh: Triangulation, excess: Floats) -> tuple[Ints, Ints]:
    """The same from errors by node. Where the curvature jumps they fall only as the size does."""
    triangles = mesh.topology.triangles
    joint = triangles < len(domain.zone)
    joint[joint] = domain.patches.feature[triangles[joint]] > 0
    layers = np.zeros(len(domain.zone), dtype=np.int64)
    if excess.max() <= 1:
        return layers, np.zeros(len(mesh), dtype=np.int64)
    excess = 1.25 * excess
    at_joint = _steps(excess[:, :3] * joint, 1 / LAYER_RATIO).clip(max=3)
    np.maximum.at(layers, triangles[joint], at_joint[joint])
    return layers, (_steps(excess.max(axis=1), 10.0) * ~at_joint.any(axis=1)).clip(max=2)


def _refined(mesh: Triangulation, layers: Ints, levels: Ints) -> Triangulation:
    smallest = np.full(mesh.topology.vertex_count, np.inf)
    np.minimum.at(smallest, mesh.topology.triangles, mesh.sizes[:, None])
    room = _steps(smallest[: len(layers)] / SMALLEST, 1 / LAYER_RATIO) - 1
    graded, parent = mesh.graded(np.minimum(layers, room))
    small = graded.sizes < np.maximum(0.4 * mesh.sizes[parent], SMALLEST)
    return graded.halved(levels[parent] * ~small)
