"""Gathering a section's properties, with their errors, in the user's units."""

import math
from dataclasses import fields
from typing import Any

from fesection.errors import AnalysisError
from fesection.geometry import Material
from fesection.meshing.frame import Frame
from fesection.section.error.adapt import DEGENERATE, Round
from fesection.section.properties.bending import bending_properties, mass_and_centre
from fesection.section.properties.records import Accuracy, Properties, Stiffness
from fesection.section.properties.solved import Known, solved_properties

EXACT = 1e-10
"""The error of an integral round the exact boundary, whose series meet an arc to 1e-11."""

CORNER_DIGITS = 12  # of the section's size, so that a corner's place reads as it was typed

_POWER = {f.name: f.metadata["power"] for f in fields(Properties)}
_COORDINATE = {"yc": 0, "ys": 0, "ypl": 0, "zc": 1, "zs": 1, "zpl": 1}  # of the positions


def gathered(result: Round, Wt: Known, tol: float) -> tuple[Properties, Accuracy]:
    """Every property; one that no step gives is None.

    Raises:
        AnalysisError: If a property or its error is not a number.
    """
    domain, estimate = result.solution.domain, result.errors
    frame = domain.patches.frame
    round_off = EXACT + domain.wall_round_off

    exact = bending_properties(domain)
    known = {name: Known(value, round_off) for name, value in exact.items()}
    known |= solved_properties(result, exact["alpha"])
    known["Wt"] = Wt
    if weighed := mass_and_centre(domain):
        mass, _ = weighed
        known["mass"] = Known(mass, round_off)

    values: dict[str, Any] = dict.fromkeys(_POWER)
    errors: dict[str, float | None] = dict.fromkeys(_POWER)
    for name, (value, error) in known.items():
        values[name] = _in_user_units(name, value, frame)
        errors[name] = max(float(error), round_off)
        if not (math.isfinite(values[name]) and math.isfinite(error)):
            raise AnalysisError(f"{name} could not be worked out. {DEGENERATE}")

    J = values["J"]
    corners = frame.world(domain.patches.vertices[domain.zones.singular])
    corners = corners.round(CORNER_DIGITS - int(math.log10(frame.scale)))
    accuracy = Accuracy(
        tol=tol,
        converged=estimate.worst() <= tol,
        # J is itself the upper bound for the meshed shape, which only slivers part from the true.
        J_lower=max(J * (1 - estimate.error("J") - round_off), 0.0),
        J_upper=J * (1 + estimate.J_from_slivers + round_off),
        error=errors,
        singular_corners=tuple((y, z) for y, z in corners.tolist()),
    )
    return Properties(**values), accuracy


def _in_user_units(name: str, value: float, frame: Frame) -> float:
    """From the local frame. A property whose unit is no power of length stays as it is."""
    power = _POWER[name]
    if not isinstance(power, int):
        return float(value)
    origin = frame.origin[_COORDINATE[name]] if name in _COORDINATE else 0.0
    return float(value * frame.scale**power + origin)


def stiffness_of(p: Properties, reference: Material) -> Stiffness:
    """The transformed properties times the moduli that they were transformed to."""
    E, G = reference.E, reference.G
    assert E is not None and G is not None

    def times(modulus: float, value: float | None) -> float | None:
        return None if value is None else modulus * value

    return Stiffness(
        EA=E * p.A,
        EIy=E * p.Iy,
        EIz=E * p.Iz,
        EIyz=E * p.Iyz,
        GJ=G * p.J,
        EIw=times(E, p.Iw),
        GAsy=times(G, p.Asy),
        GAsz=times(G, p.Asz),
        GJs=times(G, p.Js),
    )
