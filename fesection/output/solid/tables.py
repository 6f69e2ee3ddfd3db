"""A solid member's results as tables, in the order in which the terminal shows them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, product

import numpy as np

from fesection.arrays import Bools
from fesection.output.beam.quantities import MemberPrinter, of_case
from fesection.output.beam.tables import reaction_table
from fesection.output.section.tables import size_of
from fesection.output.solid.study import SolidStudy
from fesection.output.text import Table, number
from fesection.prism.solid import SolidResponse
from fesection.prism.solid.results.fields import DISPLACEMENTS, FIELDS, STRESSES
from fesection.prism.solid.results.records import SolidPeak, SolidReaction, SolidValues
from fesection.prism.solid.translate import section_of

SYMBOLS = dict(
    zip(FIELDS, ("u", "v", "w", "σ", "σy", "σz", "τxy", "τxz", "τyz", "von Mises"), strict=True)
)
_REACTIONS = ("Fx", "Fy", "Fz", "T", "My", "Mz")
_FORCES, _MOMENTS = ("N", "Vy", "Vz"), ("T", "My", "Mz")
_NORMAL, _SHEAR = STRESSES[:3], STRESSES[3:]
_DIGITS = 4
# The finest figure of a stress and of a displacement, as a share of the error allowed in the
# largest. That error is the worst point's, and most points are far better.
_FINEST_STRESS, _FINEST_DISPLACEMENT = 1e-2, 1e-3
# A force or a moment below this share of the largest is printed as 0.
_ROUND_OFF = 1e-6
# A peak's place is printed so much coarser than a millionth of the section's size.
_COARSER_PLACE = 300
_SINGULAR = (
    "At a singular place the stress is unbounded or jumps, so that value only reflects the mesh. "
    "The row above it is the extreme away from all such places."
)
_NEAR_SINGULAR = (
    "* Near a sharp corner, a held section or the edge of a patch: not held to the tolerance."
)


@dataclass(frozen=True, eq=False)
class SolidPrinter:
    """Writes the numbers of one case, with no more figures than its accuracy can bear."""

    result: SolidResponse

    @cached_property
    def member(self) -> MemberPrinter:
        return MemberPrinter(self.result.beam)

    def value(self, name: str, value: float) -> str:
        """A value of one of FIELDS."""
        accuracy = self.result.accuracy
        if name not in DISPLACEMENTS:
            finest = _FINEST_STRESS * accuracy.tol * accuracy.largest_stress
            return self.member.value("sigma", value, finest, _DIGITS)
        ranges = [getattr(self.result.extremes, key) for key in DISPLACEMENTS]
        largest = max(max(-each.min.value, each.max.value) for each in ranges)
        finest = _FINEST_DISPLACEMENT * accuracy.tol * largest
        return self.member.value(name, value, finest, _DIGITS)

    def resultant(self, name: str, value: float) -> str:
        """A force or a moment. The member's length makes the two comparable."""
        stations, length = self.result.stations, self.result.beam.length
        force, moment = (
            np.abs([getattr(stations, key) for key in keys]).max() for keys in (_FORCES, _MOMENTS)
        )
        floor = _ROUND_OFF * max(force, moment / length) * (length if name in _MOMENTS else 1.0)
        return self.member.value(name, value, floor)

    def coordinate(self, value: float) -> str:
        """An x, y or z that was searched for, to about a thousandth of the section's size."""
        size = size_of(section_of(self.result.beam))
        return self.member.coordinate(value, _COARSER_PLACE * size)


def solid_tables(study: SolidStudy) -> list[Table]:
    """The member, the tables of each case, and then what governs."""
    return [member_table(study), *chain(*case_tables(study)), *governing_tables(study)]


def member_table(study: SolidStudy) -> Table:
    beam, printer = study.beam, MemberPrinter(study.beam)
    rows = [
        ["length", f"{printer.given(beam.length)} {printer.unit('x').label}"],
        ["section", section_of(beam).name or "unnamed"],
        ["theory", "solid, first order"],
    ]
    for case, result in study.envelope.cases.items():
        accuracy, of = result.accuracy, of_case(case)
        if result.position is not None:
            rows.append([f"train stands at{of}", printer.position(result.position)])
        largest = printer.value("sigma", accuracy.largest_stress, digits=3)
        unit, percent = printer.unit("sigma").label, number(100 * accuracy.error, 1e-3, digits=2)
        rows.append([f"error{of}", f"{percent}% of the largest stress, {largest} {unit}"])
        across = f"{accuracy.triangles} triangles, {accuracy.shapes} shapes"
        rows.append([f"model{of}", f"{across}, {accuracy.elements} elements along x"])
    return Table("Member", (), "ll", rows, printer.unit_notes)


def case_tables(study: SolidStudy) -> list[list[Table]]:
    """The tables of each case in turn."""
    found = []
    for result in study.envelope.cases.values():
        printer = SolidPrinter(result)
        tables = [_reactions(printer, "Reactions", result.reactions)] * bool(result.reactions)
        if result.bedding_reactions:
            tables.append(_reactions(printer, "Reactions of the bedding", result.bedding_reactions))
        tables.append(_resultants(printer, study.places))
        if study.probes:
            tables.append(_probes(printer, study))
        if result.points:
            tables.append(_named_points(printer))
        found.append(tables)
    return found


def _reactions(printer: SolidPrinter, title: str, reactions: Sequence[SolidReaction]) -> Table:
    cells = {k: [printer.resultant(k, getattr(r, k)) for r in reactions] for k in _REACTIONS}
    places = [printer.member.given(r.x) for r in reactions]
    return reaction_table(printer.member, title + of_case(printer.result.case), places, cells)


def _resultants(printer: SolidPrinter, places: Sequence[float]) -> Table:
    """The largest of each, and its values at the places asked for; on both sides if they differ."""
    result, member = printer.result, printer.member
    stations = {name: getattr(result.stations, name) for name in (*_FORCES, *_MOMENTS)}
    peaks = {name: np.abs(values).argmax() for name, values in stations.items()}
    largest = {name: printer.resultant(name, stations[name][i]) for name, i in peaks.items()}
    names = [name for name in stations if largest[name] != "0"]
    columns = [
        ["", *names],
        ["largest", *(largest[name] for name in names)],
        ["at x", *(printer.coordinate(result.stations.x[peaks[name]]) for name in names)],
    ]
    for x in places:
        left, right = (
            [printer.resultant(name, getattr(result.at(x, side), name)) for name in names]
            for side in ("left", "right")
        )
        columns += member.side_columns(x, left, right)
    columns.append(["", *(member.unit(name).label for name in names)])
    header, *rows = map(list, zip(*columns, strict=True))
    return Table(f"Resultants{of_case(result.case)}", header, f"l{'r' * (len(header) - 2)}l", rows)


def _probes(printer: SolidPrinter, study: SolidStudy) -> Table:
    values, member = printer.result.probe(study.probe_points), printer.member
    rows = [
        [
            *map(member.given, point),
            *(printer.value(name, getattr(values, name)[i]) for name in FIELDS),
            "*" * bool(values.singular[i]),
        ]
        for i, point in enumerate(study.probes)
    ]
    units = f"{member.unit('u').label} and {member.unit('sigma').label}"
    title = f"Probes{of_case(printer.result.case)} ({units})"
    notes = [_NEAR_SINGULAR] * bool(values.singular.any())
    header = ["x", "y", "z", *SYMBOLS.values()]
    return Table(title, [*header, ""], "r" * len(header) + "l", rows, notes)


def _named_points(printer: SolidPrinter) -> Table:
    """A row for each point away from singular places, and under it any larger values at those."""
    rows, names = [], (*STRESSES, "von_mises")

    def largest(point: SolidValues, among: Bools) -> list[str]:
        """Each stress is the largest along the line. The x is that of the von Mises stress."""
        cells = []
        for key in names:
            i = np.where(among, np.abs(getattr(point, key)), -1.0).argmax()
            cells.append(printer.value(key, getattr(point, key)[i]) + "*" * bool(point.singular[i]))
        x = point.x[np.where(among, point.von_mises, -1.0).argmax()]
        return [*cells, printer.coordinate(x)]

    for name, point in printer.result.points.items():
        anywhere = largest(point, np.ones_like(point.singular))
        away = anywhere if point.singular.all() else largest(point, ~point.singular)
        rows.append([name, *away])
        if anywhere != away:
            rows.append(["", *anywhere])
    title = f"Largest stresses at the named points{of_case(printer.result.case)}"
    notes = [_NEAR_SINGULAR] * any(cell.endswith("*") for row in rows for cell in row[1:])
    header = ["", *(SYMBOLS[key] for key in names), "at x"]
    return Table(printer.member.heading("sigma", title), header, "l" + "r" * 8, rows, notes)


def governing_tables(study: SolidStudy) -> list[Table]:
    """The extremes of all cases, each beside beam theory's value at the same point."""
    extremes, member = study.envelope.extremes, MemberPrinter(study.beam)

    def larger(name: str) -> list[list[str]]:
        both = getattr(extremes, name)
        peak = max(both.max, both.min, key=lambda peak: abs((peak.away or peak).value))
        return _peak_rows(study, SYMBOLS[name], name, peak)

    moved = [row for name in DISPLACEMENTS for row in larger(name)]
    stresses = []
    for name, bound in product(_NORMAL, ("max", "min")):
        peak = getattr(getattr(extremes, name), bound)
        stresses += _peak_rows(study, f"{SYMBOLS[name]} {bound}", name, peak)
    stresses += [row for name in (*_SHEAR, "von_mises") for row in larger(name)]
    header, align = ["", "value", "beam theory", "at x", "y", "z", ""], "lrrrrrl"
    notes = [_SINGULAR] * any(row[0] == "" for row in stresses)
    return [
        Table(member.heading("u", "Largest displacements"), header, align, moved),
        Table(member.heading("sigma", "Extreme stresses"), header, align, stresses, notes),
    ]


def _peak_rows(study: SolidStudy, label: str, name: str, extreme: SolidPeak) -> list[list[str]]:
    """The extreme away from singular places, and under it, with no label, any singular one."""
    printer, several = SolidPrinter(study.governing), len(study.envelope.cases) > 1
    composite = len(section_of(study.beam).materials) > 1

    def cells(peak: SolidPeak, remark: str) -> list[str]:
        value, compared = printer.value(name, peak.value), printer.value(name, peak.beam_theory)
        if value == "0":
            return [value, "", "", "", "", ""]
        remarks = [peak.case if several else None, peak.material if composite else None, remark]
        place = map(printer.coordinate, (peak.x, peak.y, peak.z))
        return [value, compared, *place, "; ".join(filter(None, remarks))]

    rows = [[label, *cells(extreme.away or extreme, "")]]
    if extreme.singular:
        rows.append(["", *cells(extreme, f"singular, at {extreme.cause}")])
    return rows
