"""The report's chapters on a solid member."""

from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Floats
from fesection.output.beam.quantities import of_case
from fesection.output.print_units import forces_in
from fesection.output.report.conventions import conventions
from fesection.output.report.drawing import section_drawing
from fesection.output.report.elevation import elevation
from fesection.output.report.figures import SMALL, chart, contour
from fesection.output.report.markup import Chapter, items, tables, tag, text
from fesection.output.report.member_input import input_tables
from fesection.output.report.origin import Origin
from fesection.output.report.section import chief_tables, shape_tables
from fesection.output.solid.pictures import ACCENT, NAMES, cut_scene, distortion_scene
from fesection.output.solid.study import SolidStudy
from fesection.output.solid.tables import SolidPrinter, case_tables, governing_tables, member_table
from fesection.prism.solid import SolidResponse
from fesection.prism.solid.results.comparison import beam_values
from fesection.prism.solid.results.fields import DISPLACEMENTS, FIELDS
from fesection.prism.solid.results.records import SolidPeak
from fesection.prism.solid.translate import section_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MODEL = (
    "The member is a linear elastic, isotropic body, and its section may distort.",
    "A patch carries a uniform traction: the contact pressure is an input. A load without a patch "
    "is spread over the section as beam theory's stresses are.",
    "A fork holds v and w all over its section, and a fixed end all three displacements. A seat "
    "holds its strip flat across the member, and rocks along it. Seats and pads can pull.",
    "The error is that of the stresses away from singular places: sharp corners, held sections and "
    "the edges of patches.",
)
_CUT_FIELDS = ("von_mises", "sigma", "sigma_y", "sigma_z", "tau_xz")
_COMPARED = 120  # places along x at which beam theory is drawn, at most


def solid_chapters(study: SolidStudy, origin: Origin) -> list[Chapter]:
    beam = study.beam
    section = section_of(beam)
    with forces_in(beam.force_unit):
        given = tables([member_table(study), *input_tables(beam)])
        shape = section_drawing(section) + tables([*shape_tables(section), *chief_tables(section)])
        return [
            ("Governing results", tables(governing_tables(study))),
            ("Input", elevation(beam) + origin.of_member() + given),
            ("Section", shape),
            ("Results", "".join(tag("div", tables(group)) for group in case_tables(study))),
            ("Along the member", along_chart(study.governing)),
            ("Over the section", _cuts(study)),
            ("The model", items(_MODEL)),
            conventions(member=True, rigid_section=False),
        ]


def _cuts(study: SolidStudy) -> str:
    cut = study.section_to_draw()
    scenes = [*(cut_scene(cut, name) for name in _CUT_FIELDS), distortion_scene(cut)]
    where = f"At x = {SolidPrinter(study.governing).coordinate(cut.x)}"
    where += of_case(study.governing.case, ", under ")
    where += ", where the von Mises stress is largest." if study.cut is None else "."
    pictures = "".join(contour(scene, SMALL) for scene in scenes)
    return tag("p", text(where), class_="lead") + tag("div", pictures, class_="fields")


def along_chart(result: SolidResponse) -> str:
    caption = "Each line runs along the member through the point where that quantity is largest."
    return chart(along_figure(result), caption)


def along_figure(result: SolidResponse) -> "Figure":
    """The largest tension, transverse stress and displacement along x, beside beam theory's."""
    from matplotlib.figure import Figure

    printer, extremes = SolidPrinter(result), result.extremes

    def largest_among(*names: str) -> tuple[str, SolidPeak]:
        peaks = [(n, p.away or p) for n in names for p in vars(getattr(extremes, n)).values()]
        return max(peaks, key=lambda named: abs(named[1].value))

    tension = extremes.sigma.max.away or extremes.sigma.max
    lines = [("sigma", tension), largest_among("sigma_y", "sigma_z"), largest_among("v", "w")]
    length = printer.member.unit("x")
    picture = Figure(figsize=(8.5, 6), layout="constrained")
    for axes, (name, peak) in zip(picture.subplots(3, sharex=True), lines, strict=True):
        unit = printer.member.unit(name if name in DISPLACEMENTS else "sigma")
        x, values = _solid_line(result, name, peak)
        axes.plot(x * length.factor, values * unit.factor, color="#1f4e79", label="solid")
        x, values = _beam_line(result, name, peak)
        axes.plot(x * length.factor, values * unit.factor, "--", color=ACCENT, label="beam theory")
        y, z = printer.coordinate(peak.y), printer.coordinate(peak.z)
        axes.set_title(f"{NAMES[name]} at ({y}, {z})", loc="left", fontsize=10)
        axes.set_ylabel(unit.label, parse_math=False)
        axes.grid(alpha=0.3)
    picture.axes[0].legend(frameon=False)
    picture.axes[-1].set_xlabel(f"x ({length.label})")
    return picture


def _solid_line(result: SolidResponse, name: str, peak: SolidPeak) -> tuple[Floats, Floats]:
    """Places along the member, and a field there on the line through `peak`."""
    x = np.unique(result.stations.x)
    points = np.column_stack([x, np.tile((peak.y, peak.z), (len(x), 1))])
    return x, getattr(result.probe(points, material=peak.material), name)


def _beam_line(result: SolidResponse, name: str, peak: SolidPeak) -> tuple[Floats, Floats]:
    """The same by beam theory, at fewer places, since each is evaluated on its own."""
    stations, point = np.unique(result.stations.x), np.array([[peak.y, peak.z]])
    x = np.union1d(stations[:: 1 + len(stations) // _COMPARED], [peak.x, stations[-1]])
    values = [beam_values(result.beam_theory, at, "right", point, peak.material) for at in x]
    return x, np.array(values)[:, FIELDS.index(name), 0]
