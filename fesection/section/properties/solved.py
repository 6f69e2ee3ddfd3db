"""The properties that follow from the solution, each with its error, in the local frame.

`error.estimate` gives the errors of J, Iw, Js, the shear areas and the shear centre. Those of the
other properties are carried through their formulas here, to first order.
"""

import math
from typing import NamedTuple

import numpy as np

from fesection.arrays import Floats
from fesection.geometry.principal import axes_at, wagner_angle
from fesection.section.error.adapt import Round
from fesection.section.error.estimate import Estimate
from fesection.section.solve.problems import VY
from fesection.section.solve.solution import Solution

OMEGA_SAFETY = 3.0
"""The error of ω on the boundary, over its largest change at the quadrature points inside."""

NEAR_LARGEST = 0.9
"""An element may hold the largest ω if one of its nodes passes this share of it."""


class Known(NamedTuple):
    """A value and its relative error, as docs/accuracy.md defines that for each property."""

    value: float
    error: float


def solved_properties(result: Round, alpha: float) -> dict[str, Known]:
    """`alpha` is the principal angle. What is undefined for this section is left out."""
    solution, estimate = result.solution, result.errors
    known = {"J": Known(solution.J, estimate.error("J"))}
    if solution.domain.carries_shear:
        known |= _warping(result) | _shear(solution, estimate, alpha)
        known |= _centre_and_stability(solution, estimate)
    return known


def shear_compliance(solution: Solution) -> Floats:
    """(3, 3) for Vy, Vz and Tw. The last row and column are zero where there is no warping."""
    solved = solution.compliance[VY:, VY:]
    matrix = np.zeros((3, 3))
    matrix[: len(solved), : len(solved)] = solved
    return matrix


def _warping(result: Round) -> dict[str, Known]:
    solution, estimate, material = result.solution, result.errors, result.solution.domain.reference
    J, Iw = solution.J, solution.Iw
    if not Iw:
        names = ["Iw", "Js", "omega_max", "beta_w"]
        known = dict.fromkeys(names, Known(0.0, 0.0)) | {"Cs": Known(0.0, estimate.error("J"))}
        return known | ({"decay_length": Known(0.0, estimate.error("J") / 2)} if material else {})

    of_J, of_Iw, of_Js = (estimate.error(name) for name in ("J", "Iw", "Js"))
    Js = 1 / shear_compliance(solution)[2, 2]
    Cs = Js / (Js + J)
    largest = result.fields.largest_omega() / solution.domain.patches.frame.scale**2
    known = {
        "Iw": Known(Iw, of_Iw),
        "Js": Known(Js, of_Js),
        "Cs": Known(Cs, (1 - Cs) * (of_Js + of_J)),
        "omega_max": Known(largest, max(_omega_error(solution, estimate), of_Iw)),
        "beta_w": _beta_w(solution, max(of_Iw, of_J)),
    }
    if material and material.E and material.G:
        decay = math.sqrt(material.E * Iw / (Cs * material.G * J))
        known["decay_length"] = Known(decay, (of_Iw + of_Js + of_J) / 2)
    return known


def _omega_error(solution: Solution, estimate: Estimate) -> float:
    """From the second opinion, in the elements where ω is near its largest."""
    size = np.abs(solution.warping.nodal[solution.space.dofs]).max(axis=1)
    change = estimate.omega_change[size > NEAR_LARGEST * size.max()].max()
    return float(OMEGA_SAFETY * change / size.max())


def _beta_w(solution: Solution, error_of_omega: float) -> Known:
    """∫ω r² dA/Iw, with an error that is relative to the larger of itself and 1.

    `error_of_omega` is the larger of Iw's and J's. The denominator has that error. In the numerator
    it is taken as a share of ω's mean size √(Iw/A), all over the section, and so meets ∫r² dA.
    """
    area = solution.domain.moments.area
    *_, integral = solution.wagner
    Iw = solution.Iw
    numerator_scale = solution.domain.polar_moment * (Iw / area) ** 0.5
    return Known(integral / Iw, error_of_omega * (1 + numerator_scale / max(Iw, abs(integral))))


def _shear(solution: Solution, estimate: Estimate, alpha: float) -> dict[str, Known]:
    """The shear areas and the couplings. Cij's error is at most the root of Cii's times Cjj's."""
    C = shear_compliance(solution)
    of_y, of_z = estimate.error("Asy"), estimate.error("Asz")
    of_Js = estimate.error("Js") if solution.Iw else 0.0
    known = {
        "Asy": Known(1 / C[0, 0], of_y),
        "Asz": Known(1 / C[1, 1], of_z),
        "Cyz": Known(C[0, 1], math.sqrt(of_y * of_z)),
        # Tw's load is itself in error, so these get the larger of the two.
        "Cyw": Known(C[0, 2], max(of_y, of_Js)),
        "Czw": Known(C[1, 2], max(of_z, of_Js)),
    }
    # A force along any axis has a sum of the two fields, whose errors' norms add up at worst.
    of_forces = C[:2, :2]
    norms = np.sqrt(np.diag(of_forces) * (of_y, of_z))
    for name, axis in zip(("As1", "As2"), axes_at(alpha), strict=True):
        compliance = axis @ of_forces @ axis
        known[name] = Known(1 / compliance, (np.abs(axis) @ norms) ** 2 / compliance)
    return known


def _centre_and_stability(solution: Solution, estimate: Estimate) -> dict[str, Known]:
    """The shear centre, and the lengths that depend on it."""
    domain = solution.domain
    area, centroid, inertia = domain.moments
    if domain.circular:
        centre = centroid
    else:
        centre = solution.centre_of_shear() if domain.poisson else solution.warping.centre
    offset = centre - centroid
    of_centre = math.hypot(estimate.error("ys"), estimate.error("zs"))
    r0 = math.sqrt(domain.polar_moment / area + (offset**2).sum())
    known = {
        "ys": Known(centre[0], estimate.error("ys")),
        "zs": Known(centre[1], estimate.error("zs")),
        "r0": Known(r0, of_centre / r0),
    }
    of_bending = solution.wagner[:2]
    (Iz, Iyz), (_, Iy) = inertia
    nearer_y = wagner_angle(Iy, Iz, Iyz, domain.wall_round_off)
    # Bending about z stresses the fibres by their place along y, the first of these axes.
    for name, axis in zip(("beta_z", "beta_y"), axes_at(nearer_y), strict=True):
        beta = axis @ of_bending / (axis @ inertia @ axis) - 2 * axis @ offset
        known[name] = Known(beta, 2 * of_centre)
    return known
