"""The chapters on a section and on its stresses."""

from collections.abc import Collection
from dataclasses import replace

from fesection import shapes
from fesection.errors import InputError
from fesection.geometry import Arc, Curve, Geometry, Line
from fesection.output.local.pictures import figure_of
from fesection.output.local.tables import signature_tables
from fesection.output.rails.pictures import wear_drawing
from fesection.output.rails.values import wear_of
from fesection.output.report.conventions import conventions
from fesection.output.report.drawing import section_drawing
from fesection.output.report.figures import LARGE, SMALL, chart, contours
from fesection.output.report.markup import Chapter, tables
from fesection.output.report.origin import Origin
from fesection.output.section.fields import UNIT_LOADS
from fesection.output.section.stress_tables import stress_tables
from fesection.output.section.study import StressStudy
from fesection.output.section.tables import property_row, section_tables, units_of
from fesection.output.text import Table, coordinate
from fesection.prism.local import Signature
from fesection.section import Section, Stress
from fesection.section.internals import internals
from fesection.shapes.catalogue import SHAPES
from fesection.shapes.rails.named import SIZES, shape_of
from fesection.units import LOAD_POWER

CHIEF = (
    "A", "mass", "yc", "zc", "Iy", "Iz", "Iyz", "alpha", "J", "ys", "zs", "Iw", "Js", "Asy", "Asz",
)  # fmt: skip
_CORNERS = 40


def property_chapters(section: Section, origin: Origin) -> list[Chapter]:
    names = ["tau_Ts"] if section.properties.Iw is None else ["omega", *UNIT_LOADS]
    if section.properties.Iw == 0:
        names = list(UNIT_LOADS[:3])
    return [
        *_opening(section, origin),
        ("Properties", tables(section_tables(section))),
        ("Fields", contours(section, names, SMALL)),
        conventions(),
    ]


def stress_chapters(study: StressStudy, origin: Origin) -> list[Chapter]:
    section, found = study.stress.section, stress_tables(study)
    units = units_of(section)
    if study.cases:
        header, columns = ["case"], []
        for name, values in study.cases.resultants.items():
            if values.any():
                printed = units.load(LOAD_POWER[name])
                header.append(f"{name} ({printed.label})")
                columns.append([f"{value * printed.factor:.7g}" for value in values])
        rows = list(zip(study.names, *columns, strict=True))
        given = Table("Resultants of the cases", header, "l" + "r" * len(columns), rows)
        found = [*found[1:], given, found[0]]  # what governs comes before the long lists
    if study.fy is not None:
        strength = f"{study.fy * units.stress().factor:.7g} {units.stress().label}"
        found.insert(1, Table("Yield strength", (), "lr", [["fy", strength]]))
    of = f": {study.names[study.cases.governing]}" if study.cases else ""
    return [
        *_opening(section, origin),
        ("Loads and governing stresses", tables(found)),
        (f"Stress fields{of}", stress_fields(study.stress)),
        ("Properties", tables(section_tables(section))),
        conventions(),
    ]


def signature_chapters(signature: Signature, origin: Origin) -> list[Chapter]:
    caption = "The lowest factor at each half-wavelength, and the buckled sections."
    curve = chart(figure_of(signature), caption)
    return [
        *_opening(signature.section, origin),
        ("Buckling", tables(signature_tables(signature)) + curve),
        ("Properties", tables(chief_tables(signature.section))),
        conventions(rigid_section=False),
    ]


def stress_fields(stress: Stress) -> str:
    """Those that are not zero; von Mises only where it is more than one of them again."""
    e = stress.extremes
    names = ["sigma"] * bool(e.sigma.max.value or e.sigma.min.value)
    names += ["tau"] * bool(e.tau.max.value)
    return contours(stress, names + ["von_mises"] * (len(names) != 1), LARGE)


def chief_tables(section: Section, names: Collection[str] = CHIEF) -> list[Table]:
    """The tables of `section_tables`, with only these properties."""
    properties, *others = section_tables(section)
    known = (name for name in names if name != "mass" or section.properties.mass is not None)
    rows = [property_row(section, name) for name in known]
    others = [replace(t, notes=[n for n in t.notes if not n.startswith("Wt ")]) for t in others]
    return [replace(properties, rows=rows), *others]


def _opening(section: Section, origin: Origin) -> list[Chapter]:
    poisson = internals(section).poisson
    method = [
        ["unit of length", section.unit or "not stated, and written L"],
        ["mesh", "refined to the tolerance" if internals(section).adaptive else "fixed"],
        ["Poisson's effect in flexure", f"ν = {poisson:g}" if poisson else "left out"],
    ]
    given, listing = [Table("Finite element analysis", (), "ll", method)], origin.listing()
    content = origin.html() + listing + tables(given if listing else given + shape_tables(section))
    wear = wear_of(section)
    worn = [("Wear", wear_drawing(wear, section.unit))] if wear else []
    return [("Section", section_drawing(section)), *worn, ("Input", content)]


def shape_tables(section: Section) -> list[Table]:
    """A built-in shape's dimensions, or else the corners of an outline that has few."""
    if section.geometry is None:
        return []
    table = _dimensions(section.geometry) or _corners(section.geometry)
    return [table] if table else []


def _dimensions(geometry: Geometry) -> Table | None:
    try:
        name, given = shapes.parse(geometry.name or "")
        built = shapes.build(geometry.name or "")
    except InputError:
        return None
    if [r.loops for r in built.regions] != [r.loops for r in geometry.regions]:
        return None  # scaled or converted since it was named
    if name in SIZES:
        name, given = shape_of(name), {**SIZES[name], **given}
    if name not in SHAPES:
        return None
    values = [(d, given.get(d.name, d.default)) for d in SHAPES[name].dimensions]
    rows = [
        [d.name, v if isinstance(v, str) else f"{v:.10g}", d.meaning]
        for d, v in values
        if v is not None
    ]
    return Table(f"Dimensions of {geometry.name}", (), "lrl", rows)


def _corners(geometry: Geometry) -> Table | None:
    if sum(len(loop) for region in geometry.regions for loop in region.loops) > _CORNERS:
        return None
    y0, z0, y1, z1 = geometry.bounds
    size, rows = max(y1 - y0, z1 - z0), []
    for number, region in enumerate(geometry.regions, 1):
        name = f"Region {number}" + (f", {region.material.name}" if region.material else "")
        for k, loop in enumerate(region.loops):
            rows.append([f"{name}, hole {k}" if k else name])
            rows += [[*(coordinate(v, size) for v in c.start), _kind(c, size)] for c in loop]
    return Table("Outline", ["y", "z", "to the next point"], "rrl", rows)


def _kind(curve: Curve, size: float) -> str:
    if not isinstance(curve, Arc):
        return "line" if isinstance(curve, Line) else "spline"
    u, v = complex(*curve.u), complex(*curve.v)
    circular = min(abs(v - 1j * u), abs(v + 1j * u)) < 1e-7 * abs(u)
    return f"arc of radius {coordinate(abs(u), size)}" if circular else "elliptical arc"
