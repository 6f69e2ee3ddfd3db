"""The JSON documents."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import asdict, fields, is_dataclass
from typing import Any

import numpy as np

from fesection.meshing import Mesh
from fesection.output.rails.values import rail_entries
from fesection.output.section.study import StressStudy
from fesection.section import Cases, Section
from fesection.section.stress.values import StressValues

SCHEMA = 1
Document = dict[str, Any]


def document(unit: str | None, warnings: Iterable[str], **content: Any) -> Document:
    return {"schema": SCHEMA, "unit": unit, "warnings": list(dict.fromkeys(warnings)), **content}


def dumps(content: Document) -> str:
    """Indented, unless it is so long that indenting would take seconds."""
    text = json.dumps(data := plain(content), allow_nan=False)
    return text if len(text) > 1e6 else json.dumps(data, indent=2)


def plain(value: Any) -> Any:
    """Dataclasses and arrays as JSON's own types, with null for what is not finite.

    A dataclass's private fields are left out.
    """
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if is_dataclass(value):
        names = (field.name for field in fields(value) if not field.name.startswith("_"))
        return {name: plain(getattr(value, name)) for name in names}
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value


def mesh_summary(mesh: Mesh) -> Document:
    return {"elements": len(mesh.elements), "nodes": len(mesh.nodes), "order": mesh.order}


def section_document(section: Section) -> Document:
    content = document(
        section.unit,
        section.warnings,
        name=section.name,
        properties=section.properties,
        accuracy=section.accuracy,
        mesh=mesh_summary(section.mesh),
        kern=section.kern,
    )
    if section.reference:
        content |= {"stiffness": section.stiffness, "reference": section.reference.name}
    if section.materials:
        content["materials"] = section.materials
    return content | rail_entries(section)


def stress_document(study: StressStudy) -> Document:
    stress = study.stress
    content = section_document(stress.section) | document(
        stress.section.unit,
        study.warnings,
        mesh=mesh_summary(stress.mesh),
        stress_unit=study.stress_unit,
        resultants=stress.resultants,
        points=_rows(study.points),
        extremes=stress.extremes,
        by_resultant={
            name: {"points": _rows(alone.at(study.places)), "extremes": alone.extremes}
            for name, alone in stress.by_resultant.items()
        },
        by_material=stress.by_material,
        utilisation=study.utilisation,
        cuts=[asdict(cut) | {"points": _rows(cut.points)} for cut in study.cuts],
    )
    if study.cases:
        index = study.cases.governing
        content["cases"] = _cases(study.cases, study.names)
        content["governing"] = {"index": index, "name": study.names[index]}
    return content


def _rows(values: StressValues) -> list[Document]:
    return _transposed(plain(values))


def _transposed(columns: Document) -> list[Document]:
    """Nested objects that hold lists, as a list of nested objects."""
    lists = [_transposed(c) if isinstance(c, dict) else c for c in columns.values()]
    return [dict(zip(columns, row, strict=True)) for row in zip(*lists, strict=True)]


def _cases(cases: Cases, names: Sequence[str]) -> list[Document]:
    utilisation = [None] * len(names) if cases.utilisation is None else cases.utilisation
    columns = {"name": names, "resultants": cases.resultants, "extremes": cases.extremes}
    return _transposed(plain(columns | {"utilisation": utilisation}))
