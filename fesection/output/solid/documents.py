"""A solid member's JSON document and CSV file."""

import os

from fesection.output.cells import write_stations
from fesection.output.documents import Document, document
from fesection.output.solid.study import SolidStudy
from fesection.prism.solid import SolidResponse
from fesection.prism.solid.results.fields import FIELDS


def solid_document(study: SolidStudy) -> Document:
    """The governing case, with the extremes of all. docs/solid.md lists the keys."""
    envelope, governing = study.envelope, study.governing
    content = document(
        study.beam.unit,
        study.warnings,
        force_unit=study.beam.force_unit,
        theory="solid",
        second_order=False,
        case=governing.case,
        **_case(study, governing) | {"extremes": envelope.extremes},
    )
    if len(envelope.cases) > 1:
        content["cases"] = {name: _case(study, result) for name, result in envelope.cases.items()}
    return content


def _case(study: SolidStudy, result: SolidResponse) -> Document:
    return {
        "position": result.position,
        "accuracy": result.accuracy,
        "extremes": result.extremes,
        "probes": [result.probe(point) for point in study.probes],
        "reactions": result.reactions,
        "bedding_reactions": result.bedding_reactions,
        "points": [vars(result.at(x)) | {"left": result.at(x, "left")} for x in study.places],
        "stations": result.stations,
        "section_points": result.points,
    }


def write_csv(study: SolidStudy, path: str | os.PathLike[str]) -> None:
    """A row for each case and station."""
    cases = []
    for case, result in study.envelope.cases.items():
        columns = dict(vars(result.stations))
        for name, point in result.points.items():
            columns |= {f"{key}({name})": getattr(point, key) for key in FIELDS}
        cases.append((case, list(columns.values())))
    write_stations(path, list(columns), cases)
