"""The loops of solving, estimating and refining: for the properties, and later for the stresses."""

import logging
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats
from fesection.errors import AnalysisError
from fesection.meshing.refine import Triangulation
from fesection.section.error import marking
from fesection.section.error.estimate import Estimate, estimate
from fesection.section.error.pointwise import stress_errors
from fesection.section.solve.domain import Domain
from fesection.section.solve.solution import Solution, solve
from fesection.section.stress.fields import Fields

log = logging.getLogger("fesection.progress")

ORDER = 4
MAX_ELEMENTS = 150_000
MAX_ROUNDS = 25
MAX_STRESS_ROUNDS = 5  # of those that only a stress asks for

NEARLY_FULL = 0.7
"""Past this share of `MAX_ELEMENTS`, what is left could not repay another solve."""

STRESS_OVER_ROOT_TOL = 0.2
"""Chosen so that stresses are good to 0.2%, or three digits, at the default tolerance of 1e-4."""

DEGENERATE = "Look for an edge of almost no length, a cusp or a sliver, and remove it."


def stress_tolerance(tol: float) -> float:
    """Properties are energies, so the error of a stress goes as the root of theirs."""
    return STRESS_OVER_ROOT_TOL * tol**0.5


@dataclass(frozen=True, eq=False)
class Round:
    """One mesh's solution, with its errors."""

    solution: Solution
    errors: Estimate
    fields: Fields
    peak_error: Floats  # (m, b): of the peak stress in torsion, and so of Wt

    @classmethod
    def on(cls, domain: Domain, mesh: Triangulation, order: int) -> "Round":
        solution = solve(domain, mesh, order)
        errors = estimate(solution)
        fields = Fields.of(solution, errors.departure)
        peak_error = stress_errors(fields, 1).at_torsion_peak
        # Every comparison with NaN is false, so it would pass for an error that is small enough.
        if not (np.isfinite(errors.demand()).all() and np.isfinite(peak_error).all()):
            raise AnalysisError(f"The error of the solution could not be estimated. {DEGENERATE}")
        return cls(solution, errors, fields, peak_error)


def for_properties(domain: Domain, tol: float, pregraded: bool) -> Round:
    """The first solution within `tol`, or the last one that the limits allow.

    `pregraded` starts with layers at the corners. A user's mesh is first tried as it is.
    """
    mesh = Triangulation.of(domain.patches)
    if pregraded:
        graded = marking.first_mesh(domain, tol)
        mesh = graded if len(graded) <= MAX_ELEMENTS else mesh
    rounds_for_peak = 0
    for _ in range(MAX_ROUNDS):
        result = Round.on(domain, mesh, ORDER)
        worst = result.errors.worst()
        log.info("%s elements: error %.0e, aiming at %.0e", f"{len(mesh):,}", worst, tol)
        peak_excess = result.peak_error / stress_tolerance(tol)
        if worst > tol:
            excess = marking.excess_of(result.errors.demand() / tol)
        else:
            if peak_excess.max() <= 1 or rounds_for_peak == MAX_STRESS_ROUNDS:
                break
            rounds_for_peak += 1
            excess = np.zeros(len(mesh))
        finer = _refined_within_limit(domain, mesh, excess, peak_excess)
        if not len(mesh) < len(finer) <= MAX_ELEMENTS:
            break
        mesh = finer
    return result


def _refined_within_limit(
    domain: Domain, mesh: Triangulation, excess: Floats, peak_excess: Floats
) -> Triangulation:
    """If the whole plan needs too many elements, spend those left on the largest errors."""
    while True:
        steps = marking.for_energy(domain, mesh, excess)
        finer = marking.refined(mesh, steps.joined(marking.for_stress(domain, mesh, peak_excess)))
        if len(finer) <= MAX_ELEMENTS or len(mesh) > NEARLY_FULL * MAX_ELEMENTS:
            return finer
        excess, peak_excess = excess / 4, peak_excess / 2  # as for four times the tolerance


def for_stresses(fields: Fields, count: int, tol: float, rounds: int) -> tuple[Fields, float]:
    """Refine for at most `rounds`, until the first `count` unit fields have accurate stresses.

    Returns the fields, and the largest error that is left in those.
    """
    domain, target = fields.domain, stress_tolerance(tol)
    errors = stress_errors(fields, count).anywhere
    for _ in range(rounds):
        if errors.max() <= target:
            break
        mesh = fields.triangulation
        finer = marking.refined(mesh, marking.for_stress(domain, mesh, errors / target))
        if not len(mesh) < len(finer) <= MAX_ELEMENTS:
            break
        log.info("%s elements: refining for the stresses", f"{len(finer):,}")
        fields = Fields.of(solve(domain, finer, ORDER, prandtl=False), fields.departure)
        errors = stress_errors(fields, count).anywhere
    if not np.isfinite(errors).all():
        raise AnalysisError(f"The error of the stresses could not be estimated. {DEGENERATE}")
    return fields, float(errors.max())
