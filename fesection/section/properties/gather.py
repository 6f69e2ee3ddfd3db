"""Gathering a section's properties, with their errors, in the user's units."""

import math
from dataclasses import fields

import numpy as np

from fesection.arrays import Floats
from fesection.geometry import Material
from fesection.section.error.adapt import Round, stress_tolerance
from fesection.section.error.estimate import Estimate
from fesection.section.properties.bending import (
    Values,
    axes_at,
    bending_properties,
    mass_and_centre,
)
from fesection.section.properties.records import Accuracy, Properties, Stiffness
from fesection.section.solve.problems import VY
from fesection.section.solve.solution import Solution
from fesection.section.stress.resultants import BASIS
from fesection.section.stress.search import Search

EXACT = 1e-10
"""The error of an integral round the exact boundary."""

_POWER = {f.name: f.metadata["power"] for f in fields(Properties)}
_ORIGIN = {"yc": 0, "ys": 0, "ypl": 0, "zc": 1, "zs": 1, "zpl": 1}


def constants(result: Round, tol: float) -> tuple[Properties, Accuracy]:
    solution, estimate, domain = result.solution, result.errors, result.solution.domain
    frame = domain.patches.frame
    values = bending_properties(domain)
    error: Values = dict.fromkeys(values, EXACT + domain.round_off / domain.thickness)
    values["J"], error["J"] = solution.J, estimate.error("J")
    if domain.part_count == 1:
        solved, solved_error = _solved(solution, estimate, values["alpha"] or 0.0)
        values |= solved
        error |= solved_error
    for name, value in values.items():
        if value is not None and isinstance(power := _POWER[name], int):
            offset = frame.origin[_ORIGIN[name]] if name in _ORIGIN else 0.0
            values[name] = float(value * frame.scale**power + offset)
    values["Wt"], error["Wt"] = _torsion_modulus(result, tol)
    if weighed := mass_and_centre(domain):
        values["mass"], error["mass"] = weighed[0], error["A"]
    if domain.part_count == 1:
        values["omega_max"] = result.fields.largest_omega()
        error["omega_max"] = max(_omega_error(solution), error["Iw"] or 0.0)

    floor = error["A"] or 0.0
    known = {
        name: None if values.get(name) is None else max(float(error[name] or 0.0), floor)
        for name in _POWER
    }
    J = solution.J * frame.scale**4
    corners = frame.world(domain.patches.vertices[domain.corners.singular])
    accuracy = Accuracy(
        tol,
        converged=bool(estimate.demand().sum(axis=1).max() <= tol),
        J_lower=max(J * (1 - estimate.error("J") - floor), 0.0),
        J_upper=J * (1 + estimate.shape + floor),
        error=known,
        singular_corners=tuple(
            map(tuple, corners.round(12 - int(math.log10(frame.scale))).tolist())
        ),
    )
    return Properties(**{name: values.get(name) for name in _POWER}), accuracy  # type: ignore[arg-type]


def _torsion_modulus(result: Round, tol: float) -> tuple[float, float]:
    """Wt and its error. Elements far below the level that was held to a tolerance are skipped."""
    fields = result.fields
    level = (fields.basis[:, 4] ** 2 + fields.basis[:, 8] ** 2).max(axis=1)
    held = level[result.peak_error.any(axis=1)]
    search = Search(fields, level >= 0.25 * held.min() if len(held) else None)
    found = search.run(np.eye(8)[:, [BASIS.index("Ts")]])
    # Beside a kink or at the edge of a corner's zone, the figure also depends on where nodes fall.
    least = 3e-2 if found.at_kink[3, 0] else 1e-2 if found.corner[3, 0] >= 0 else 0.0
    error = max(float(result.peak_error.max()), stress_tolerance(tol) / 2, least)
    return float(1 / found.away[3, 0]), error


def shear_compliance(solution: Solution) -> Floats:
    """For Vy, Vz and Tw; the last row and column are zero where there is no warping."""
    matrix, known = np.zeros((3, 3)), len(solution.compliance) - 1
    matrix[:known, :known] = solution.compliance[VY:, VY:]
    return matrix


def _solved(solution: Solution, estimate: Estimate, alpha: float) -> tuple[Values, Values]:
    domain, C, J, Iw = solution.domain, shear_compliance(solution), solution.J, solution.Iw
    area, centroid, inertia = domain.moments
    centre = solution.shear_centre if domain.poisson else solution.centre
    centre = centroid if domain.circular else centre
    e = {name: estimate.error(name) for name in estimate.shares}
    e_Iw, e_Js, e_centre = e.get("Iw", 0.0), e.get("Js", 0.0), math.hypot(e["ys"], e["zs"])
    Js = 1 / C[2, 2] if Iw else 0.0
    Cs = Js / (Js + J)
    r0 = math.sqrt(np.trace(inertia) / area + ((centre - centroid) ** 2).sum())
    spread = np.sqrt(np.diag(C)[:2] * (e["Asy"], e["Asz"]))
    rows = {
        "ys": (centre[0], e["ys"]),
        "zs": (centre[1], e["zs"]),
        "Iw": (Iw, e_Iw),
        "Js": (Js, e_Js),
        "Cs": (Cs, (1 - Cs) * (e_Js + e["J"])),
        "Asy": (1 / C[0, 0], e["Asy"]),
        "Asz": (1 / C[1, 1], e["Asz"]),
        "Cyz": (C[0, 1], math.sqrt(e["Asy"] * e["Asz"])),
        "Cyw": (C[0, 2], max(e["Asy"], e_Js)),
        "Czw": (C[1, 2], max(e["Asz"], e_Js)),
        "r0": (r0, e_centre / r0),
        "beta_w": (solution.wagner[2] / Iw if Iw else 0.0, _beta_w_error(solution, estimate)),
    }
    for name, axis in zip(("As1", "As2"), axes_at(alpha), strict=True):
        compliance = axis @ C[:2, :2] @ axis
        rows[name] = 1 / compliance, (np.abs(axis) @ spread) ** 2 / compliance
    nearer_y = alpha if abs(alpha) <= 45 else alpha - math.copysign(90, alpha)
    for name, axis in zip(("beta_z", "beta_y"), axes_at(nearer_y), strict=True):
        beta = axis @ solution.wagner[:2] / (axis @ inertia @ axis) - 2 * axis @ (centre - centroid)
        rows[name] = beta, 2 * e_centre
    if (m := domain.reference) and m.E and m.G:
        decay = math.sqrt(m.E * Iw / (Cs * m.G * J)) if Iw else 0.0
        rows["decay_length"] = decay, (e_Iw + e_Js + e["J"]) / 2
    return {k: v for k, (v, _) in rows.items()}, {k: v for k, (_, v) in rows.items()}


def _omega_error(solution: Solution) -> float:
    """From the comparison, where ω is near its largest."""
    if not (solution.Iw and solution.comparison):
        return 0.0
    size = np.abs(solution.omega[solution.space.dofs]).max(axis=1)
    change = solution.space.values(solution.omega) - solution.comparison.omega
    return float(3 * np.abs(change[size > 0.9 * size.max()]).max() / size.max())


def _beta_w_error(solution: Solution, estimate: Estimate) -> float:
    """Relative to the larger of βω and 1. An error in ω meets r² here as it meets ω in Iw."""
    if not solution.Iw:
        return 0.0
    area, _, inertia = solution.domain.moments
    polar = np.trace(inertia) * (solution.Iw / area) ** 0.5
    return float(estimate.error("Iw") * (1 + polar / max(solution.Iw, abs(solution.wagner[2]))))


def stiffness_of(properties: Properties, reference: Material) -> Stiffness:
    def product(name: str) -> float | None:
        value = getattr(properties, name[1:])
        return None if value is None else getattr(reference, name[0]) * value

    return Stiffness(*(product(f.name) for f in fields(Stiffness)))  # type: ignore[arg-type]
