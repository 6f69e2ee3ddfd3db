"""A member's JSON document and CSV file."""

import csv
import os
from dataclasses import fields
from typing import Any

import numpy as np

from fesection.beam import Buckling, Response
from fesection.files import whole_file
from fesection.output.beam.study import Study
from fesection.output.cells import inert
from fesection.output.documents import Document, document, plain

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
        **_case(study, governing) | {"extremes": envelope.extremes},
    )
    if study.critical:
        content["buckling"] = _buckling(study.critical)
    if len(envelope.cases) > 1:
        content["cases"] = {name: _case(study, result) for name, result in envelope.cases.items()}
        content["envelope"] = {"min": envelope.min, "max": envelope.max}
    return content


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
    }
    if study.buckling:
        content["buckling"] = _buckling(study.buckling[result.case])
    return content


def _buckling(found: Buckling) -> Document:
    return {
        "case": found.case,
        "factors": found.factors,
        "converged": found.converged,
        "modes": [_public_fields(mode) for mode in found.modes],
    }


def _public_fields(record: Any) -> Document:
    names = (field.name for field in fields(record))
    return {name: getattr(record, name) for name in names if not name.startswith("_")}


def write_csv(study: Study, path: str | os.PathLike[str]) -> None:
    """A row for each case and station. A stress that is not known there is left empty."""
    rows: list[list[object]] = []
    for case, result in study.envelope.cases.items():
        columns = dict(vars(result.stations))
        for name, point in result.points.items():
            columns |= {f"{key}({name})": getattr(point, key) for key in _STRESSES}
        rows += [[inert(case), *row] for row in plain(np.column_stack(list(columns.values())))]
    # Excel knows UTF-8 only by its signature.
    encoding = "utf-8" if "".join([*study.envelope.cases, *columns]).isascii() else "utf-8-sig"
    with whole_file(path) as scratch, scratch.open("w", newline="", encoding=encoding) as file:
        csv.writer(file).writerows([["case", *columns], *rows])
