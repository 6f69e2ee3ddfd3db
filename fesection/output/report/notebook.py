"""What Jupyter shows of a section or a result: a drawing and a table."""

from collections.abc import Sequence
from typing import Any

from fesection.geometry import Geometry
from fesection.output.beam.study import study_of
from fesection.output.beam.tables import beam_tables
from fesection.output.local.pictures import figure_of
from fesection.output.local.tables import signature_tables
from fesection.output.report import member
from fesection.output.report.drawing import drawing, section_drawing
from fesection.output.report.figures import LARGE, chart, contours
from fesection.output.report.markup import items, tables, tag
from fesection.output.report.page import STYLE
from fesection.output.report.section import chief_tables
from fesection.output.section.stress_tables import stress_tables
from fesection.output.section.study import StressStudy
from fesection.output.solid.chapters import along_chart
from fesection.output.solid.study import solid_study_of
from fesection.output.solid.tables import solid_tables
from fesection.output.text import Table
from fesection.prism.local import Signature
from fesection.section import Section, Stress


def shown(result: Any) -> str:
    warnings: Sequence[str] = result.warnings
    if isinstance(result, Geometry):
        picture, found = drawing(result), [_contents(result)]
    elif isinstance(result, Section):
        picture, found = section_drawing(result), chief_tables(result)
    elif isinstance(result, Stress):
        loaded = StressStudy(result)
        picture, found = contours(result, ["von_mises"], LARGE), stress_tables(loaded)
        warnings = loaded.warnings
    elif isinstance(result, Signature):
        picture, found = chart(figure_of(result), "The signature curve."), signature_tables(result)
    elif solid := solid_study_of(result):
        picture, found = along_chart(solid.governing), solid_tables(solid)
    else:
        study = study_of(result)
        assert study
        found = beam_tables(study)
        if study.critical:
            picture, found = member.modes(study.beam, study.critical), [found[0], found[-1]]
        elif study.vibration:
            picture, found = member.vibration_modes(study.vibration), [found[0], found[-1]]
        else:
            picture = member.diagram(study)
    content = picture + tag("div", tables(found)) + items(warnings, "warnings") * bool(warnings)
    return tag("style", STYLE) + tag("div", content, class_="fesection notebook")


def _contents(geometry: Geometry) -> Table:
    regions = geometry.regions
    materials = ", ".join(dict.fromkeys(r.material.name for r in regions if r.material))
    y0, z0, y1, z1 = (f"{value + 0.0:.7g}" for value in geometry.bounds)
    rows = [
        ["y", f"{y0} to {y1}"],
        ["z", f"{z0} to {z1}"],
        ["regions", str(len(regions))],
        ["holes", str(sum(len(region.holes) for region in regions))],
        ["materials", materials or "none"],
    ]
    return Table(geometry.name or "Geometry", (), "ll", rows)
