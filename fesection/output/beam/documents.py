"""A member's JSON document and CSV file."""

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np

from fesection.arrays import Floats
from fesection.beam import Buckling, Envelope, Response, State
from fesection.beam.input.unknowns import LINE_LOADS
from fesection.beam.inspection import trains_move_in
from fesection.beam.moving.records import Occurrence
from fesection.beam.moving.stresses import POINT_TARGETS
from fesection.beam.solve.state import QUANTITIES
from fesection.errors import InputError
from fesection.output.beam.study import Study
from fesection.output.cells import write_stations
from fesection.output.documents import Document, document

_STRESSES = ("sigma", "tau_xy", "tau_xz", "tau", "von_mises")


def beam_document(study: Study) -> Document:
    """The governing case, with the extremes of all. docs/members.md lists the keys."""
    envelope, governing = study.envelope, study.governing
    content = document(
        study.beam.unit,
        study.warnings,
        force_unit=study.beam.force_unit,
        theory=study.beam.theory,
        second_order=governing.second_order,
        case=governing.case,
        **_case(study, governing) | {"extremes": envelope.extremes, "ranges": envelope.ranges},
    )
    if study.critical:
        content["buckling"] = _buckling(study, study.critical)
    if found := study.vibration:
        content["vibration"] = {
            "case": found.case,
            "frequencies": found.frequencies,
            "converged": found.converged,
            "modes": found.modes,
        }
    if len(envelope.cases) > 1:
        content["cases"] = {name: _case(study, result) for name, result in envelope.cases.items()}
    if len(envelope.cases) > 1 or study.beam.trains:
        content["envelope"] = _envelope(study, envelope)
    return content


def _envelope(study: Study, envelope: Envelope) -> Document:
    content = {
        "min": envelope.min,
        "max": envelope.max,
        "reactions": envelope.reactions,
        "beddings": envelope.beddings,
        "points": [vars(envelope.at(x)) | {"left": envelope.at(x, "left")} for x in study.places],
    }
    if study.beam.trains:
        content["extremes"] = {
            name: {bound: envelope.extreme(name, bound) for bound in ("min", "max")}
            for name in QUANTITIES
        }
        content["section_points"] = {
            point: point_extremes(envelope, point) for point in study.beam.points
        }
    return content


def point_extremes(envelope: Envelope, point: str) -> dict[str, dict[str, Occurrence]]:
    """The extremes at a named point by stress and bound, without those that are not known."""
    found: dict[str, dict[str, Occurrence]] = {}
    for name, bound in POINT_TARGETS:
        with suppress(InputError):
            extreme = envelope.extreme(name, bound, point=point)
            found.setdefault(name, {})[bound] = extreme
    return found


def _case(study: Study, result: Response) -> Document:
    points = [
        vars(result.at(x))
        | {"left": result.at(x, "left"), "extremes": result.extremes and result.stress(x).extremes}
        for x in study.places
    ]
    content: Document = {
        "stations": result.stations,
        "points": points,
        "reactions": result.reactions,
        "section_points": result.points,
        "critical_factor": result.critical_factor,
        "extremes": result.extremes,
        "beddings": result.beddings,
        "position": result.position,
        "ranges": result.ranges,
    }
    if trains_move_in(result):
        content["envelope"] = _envelope(study, study.by_case[result.case])
    if study.buckling:
        content["buckling"] = _buckling(study, study.buckling[result.case])
    return content


def _buckling(study: Study, found: Buckling) -> Document:
    return {
        "case": found.case,
        "factors": found.factors,
        "position": found.position,
        "local": study.local[found.case][0],
        "converged": found.converged,
        "modes": found.modes,
    }


def write_csv(study: Study, path: str | os.PathLike[str]) -> None:
    """A row for each case and station. A stress that is not known there is left empty.

    A case whose trains move has the rows of its two bounds instead, as "crane: min" and so on.
    """
    stresses = [(name, key) for name in study.beam.points for key in _STRESSES]
    beddings = [(k, key) for k in range(len(study.beam.beddings)) for key in LINE_LOADS]
    headings = ["x", *QUANTITIES, *(f"{key}({name})" for name, key in stresses)]
    headings += [f"{key}(bedding {k + 1})" for k, key in beddings]

    def columns(state: State, under: Sequence[Any], points: Any) -> list[Floats]:
        unknown = np.full(len(state.x), np.nan)
        found = [getattr(state, name) for name in ("x", *QUANTITIES)]
        found += [getattr(points[name], key) if points else unknown for name, key in stresses]
        return found + [getattr(under[k], key) for k, key in beddings]

    cases = []
    for case, result in study.envelope.cases.items():
        if trains_move_in(result):
            envelope = study.by_case[case]
            under, points = envelope.beddings, envelope.points
            cases.append((f"{case}: min", columns(envelope.min, under.min, points.min)))
            cases.append((f"{case}: max", columns(envelope.max, under.max, points.max)))
        else:
            cases.append((case, columns(result.stations, result.beddings, result.points)))
    write_stations(path, headings, cases)
