"""The chapters on a member."""

from collections.abc import Iterator, Mapping
from typing import Any

from fesection.beam import Beam, Buckling, Vibration
from fesection.beam.inspection import stretches_of
from fesection.output.beam.diagrams import diagrams, mode_shapes, vibration_shapes
from fesection.output.beam.quantities import MemberPrinter, of_case
from fesection.output.beam.study import Study
from fesection.output.beam.tables import case_tables, governing_tables, member_table
from fesection.output.print_units import forces_in
from fesection.output.report.conventions import conventions
from fesection.output.report.drawing import section_drawing
from fesection.output.report.elevation import elevation
from fesection.output.report.figures import chart
from fesection.output.report.markup import Chapter, tables, tag, text
from fesection.output.report.member_input import constants_table, input_tables
from fesection.output.report.origin import Origin
from fesection.output.report.section import CHIEF, chief_tables, shape_tables, stress_fields

# The properties that only a stability analysis uses.
_STABILITY = ("r0", "beta_y", "beta_z", "beta_w")
_MODES_CAPTION = "Each mode is scaled to a largest value of 1."
_WIDTH = 8.5  # inches; at the page's width the lettering is then about 8 pt
_TALLEST = 1.1 * _WIDTH  # so that a figure and its heading fit one page


def chapters(study: Study, origin: Origin) -> list[Chapter]:
    with forces_in(study.beam.force_unit):
        return _chapters(study, origin)


def _chapters(study: Study, origin: Origin) -> list[Chapter]:
    beam, found = study.beam, []
    if governing := governing_tables(study):
        found.append(("Governing results", tables(governing)))
    given = tables([member_table(study), *input_tables(beam)])
    found.append(("Input", elevation(beam) + origin.of_member() + given))
    found.append(("Sections", "".join(_sections(study))))
    if study.loaded:
        # Small tables stand side by side, but never beside those of another case.
        results = "".join(tag("div", tables(group)) for group in case_tables(study))
        found += [("Results", results), ("Diagrams", diagram(study))]
    if study.loaded and study.envelope.extremes:
        found.append(("Governing section", _governing_section(study)))
    if study.critical and study.critical.modes:
        found.append(("Buckling modes", modes(beam, study.critical)))
    if study.vibration:
        found.append(("Modes of vibration", vibration_modes(study.vibration)))
    return [*found, conventions(member=True)]


def diagram(study: Study) -> str:
    return _fitted(diagrams(study), "Resultants and displacements. Arrowheads mark the supports.")


def modes(beam: Beam, buckling: Buckling) -> str:
    return _fitted(mode_shapes(beam, buckling), _MODES_CAPTION)


def vibration_modes(vibration: Vibration) -> str:
    return _fitted(vibration_shapes(vibration), _MODES_CAPTION)


def _fitted(picture: Any, caption: str) -> str:
    picture.set_size_inches(_WIDTH, min(picture.get_figheight(), _TALLEST))
    return chart(picture, caption)


def _governing_section(study: Study) -> str:
    """The stresses over the section where the von Mises stress is largest."""
    assert study.envelope.extremes
    printer, peak = MemberPrinter(study.beam), study.envelope.extremes.von_mises.max
    peak = peak.away or peak
    where = f"At x = {printer.x(peak.x)}{of_case(peak.case, ', under ')}"
    if peak.position is not None:
        where += f", with the first wheel at {printer.position(peak.position)}"
    where += ", where the von Mises stress is largest."
    if any(stretch.moved for stretch in stretches_of(study.beam)):
        where += " y and z are the section's own, before its move."
    stress = study.envelope.cases[peak.case].stress(peak.x, peak.side)
    return tag("p", text(where), class_="lead") + stress_fields(stress)


def _sections(study: Study) -> Iterator[str]:
    """Each section once, with both ends of a taper."""
    printer = MemberPrinter(study.beam)
    first_use: dict[Any, tuple[Any, float]] = {}
    for stretch in stretches_of(study.beam):
        for section in stretch.sections:
            key = getattr(section, "geometry", None) or id(section)
            first_use.setdefault(key, (section, stretch.start))
    stability = bool(study.buckling) or study.governing.second_order
    for section, start in first_use.values():
        of = f", from x = {printer.given(start)}" if len(first_use) > 1 else ""
        if isinstance(section, Mapping):
            yield tables([constants_table(study.beam, section, f"Constants, as given{of}")])
        else:
            heading = tag("h3", text((section.name or "Section") + of))
            found = chief_tables(section, CHIEF + _STABILITY * stability)
            yield heading + section_drawing(section) + tables([*shape_tables(section), *found])
