"""A solid member's results as tables, in the order in which the terminal shows them."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np

from fesection.beam.inspection import stretches_of
from fesection.output.beam.quantities import MemberPrinter, of_case
from fesection.output.section.tables import size_of
from fesection.output.solid.study import SolidStudy
from fesection.output.text import Table, number
from fesection.prism.solid import SolidResponse
from fesection.prism.solid.results.fields import DISPLACEMENTS, FIELDS, STRESSES
from fesection.prism.solid.results.records import SolidPeak, SolidReaction

SYMBOLS = dict(
    zip(FIELDS, ("u", "v", "w", "σ", "σy", "σz", "τxy", "τxz", "τyz", "von Mises"), strict=True)
)
_FORCES = ("Fx", "Fy", "Fz", "T", "My", "Mz")
_RESULTANTS = ("N", "Vy", "Vz", "T", "My", "Mz")
# A force or a displacement below this share of the largest is printed as 0.
_ROUND_OFF = 1e-6
_NEAR_SINGULAR = (
    "* Near a sharp corner, a held section or the edge of a patch: not held to the tolerance."
)


@dataclass(frozen=True, eq=False)
class SolidPrinter:
    """Writes the numbers of one case, with no more figures than its accuracy can bear."""

    result: SolidResponse

    @property
    def member(self) -> MemberPrinter:
        return MemberPrinter(self.result.beam)

    @property
    def _size(self) -> float:
        return size_of(stretches_of(self.result.beam)[0].sections[0])

    def value(self, name: str, value: float) -> str:
        """One of FIELDS. Most points are far better than the estimate, which is the worst one's."""
        accuracy, extremes = self.result.accuracy, self.result.extremes
        if name not in DISPLACEMENTS:
            return self.member.value(
                "sigma", value, accuracy.tol * accuracy.largest_stress / 100, 4
            )
        ranges = [getattr(extremes, key) for key in DISPLACEMENTS]
        largest = max(max(-each.min.value, each.max.value) for each in ranges)
        return self.member.value(name, value, accuracy.tol * largest / 1000, 4)

    def resultant(self, name: str, value: float) -> str:
        """A force or a moment."""
        stations, length = self.result.stations, self.result.beam.length
        sizes = [np.abs(getattr(stations, key)).max() for key in _RESULTANTS]
        largest = max(*sizes[:3], max(sizes[3:]) / length)
        floor = _ROUND_OFF * largest * (length if name in _RESULTANTS[3:] else 1.0)
        return self.member.value(name, value, floor)

    def place(self, x: float, y: float, z: float) -> list[str]:
        """To a thousandth of the section's size."""
        return [self.member.coordinate(value, 300 * self._size) for value in (x, y, z)]


def solid_tables(study: SolidStudy) -> list[Table]:
    """The member, the tables of each case, and then what governs."""
    return [member_table(study), *chain(*case_tables(study)), *governing_tables(study)]


def member_table(study: SolidStudy) -> Table:
    beam, printer = study.beam, MemberPrinter(study.beam)
    rows = [
        ["length", f"{printer.given(beam.length)} {printer.unit('x').label}"],
        ["section", stretches_of(beam)[0].sections[0].name or "unnamed"],
        ["theory", "solid, first order"],
    ]
    for case, result in study.envelope.cases.items():
        accuracy, of = result.accuracy, of_case(case)
        if result.position is not None:
            rows.append([f"train stands at{of}", printer.position(result.position)])
        largest = printer.value("sigma", accuracy.largest_stress, digits=3)
        error = number(100 * accuracy.error, 1e-3, digits=2)
        model = f"{accuracy.triangles} triangles, {accuracy.shapes} shapes, {accuracy.elements}"
        rows += [
            [
                f"error{of}",
                f"{error}% of the largest stress, {largest} {printer.unit('sigma').label}",
            ],
            [f"model{of}", f"{model} elements along x"],
        ]
    notes = ["F is the file's unit of force."] * (not beam.force_unit)
    notes += ["L is the file's unit of length."] * (not beam.unit)
    return Table("Member", (), "ll", rows, notes)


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
    cells = {k: [printer.resultant(k, getattr(r, k)) for r in reactions] for k in _FORCES}
    shown = [k for k in _FORCES if set(cells[k]) - {"0"}] or ["Fz"]
    header = ["x", *map(printer.member.heading, shown)]
    rows = [
        [printer.member.given(r.x), *(cells[k][i] for k in shown)] for i, r in enumerate(reactions)
    ]
    return Table(title + of_case(printer.result.case), header, "r" * len(header), rows)


def _resultants(printer: SolidPrinter, places: Sequence[float]) -> Table:
    """The largest of each, and its values at the places asked for; on both sides if they differ."""
    result, member = printer.result, printer.member
    stations = {name: getattr(result.stations, name) for name in _RESULTANTS}
    peaks = {name: np.abs(values).argmax() for name, values in stations.items()}
    largest = {name: printer.resultant(name, stations[name][i]) for name, i in peaks.items()}
    names = [name for name in _RESULTANTS if largest[name] != "0"]
    columns = [
        ["", *names],
        ["largest", *(largest[name] for name in names)],
        ["at x", *(printer.place(result.stations.x[peaks[name]], 0, 0)[0] for name in names)],
    ]
    for x in places:
        left, right = (
            [printer.resultant(name, getattr(result.at(x, side), name)) for name in names]
            for side in ("left", "right")
        )
        if left == right:
            columns.append([f"x = {member.given(x)}", *right])
        else:
            columns += [[f"{member.given(x)}, left", *left], [f"{member.given(x)}, right", *right]]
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
    return Table(title, ["x", "y", "z", *SYMBOLS.values(), ""], "r" * 13 + "l", rows, notes)


def _named_points(printer: SolidPrinter) -> Table:
    rows, names = [], (*STRESSES, "von_mises")
    for name, point in printer.result.points.items():
        row = [name]
        for key in names:
            i = np.abs(getattr(point, key)).argmax()
            row.append(printer.value(key, getattr(point, key)[i]) + "*" * bool(point.singular[i]))
        rows.append([*row, printer.place(point.x[i], 0, 0)[0]])
    title = f"Largest stresses at the named points{of_case(printer.result.case)}"
    notes = [_NEAR_SINGULAR] * any(cell.endswith("*") for row in rows for cell in row[1:])
    header = ["", *(SYMBOLS[key] for key in names), "at x"]
    return Table(printer.member.heading("sigma", title), header, "l" + "r" * 8, rows, notes)


def governing_tables(study: SolidStudy) -> list[Table]:
    printer, extremes = SolidPrinter(study.governing), study.envelope.extremes
    several = len(study.envelope.cases) > 1
    composite = len(stretches_of(study.beam)[0].sections[0].materials) > 1

    def row(label: str, name: str, peak: SolidPeak, remark: str) -> list[str]:
        value, compared = (printer.value(name, v) for v in (peak.value, peak.beam_theory))
        if value == "0":
            return [label, value, *[""] * 5]
        remarks = [peak.case if several else None, peak.material if composite else None, remark]
        words = "; ".join(filter(None, remarks))
        return [label, value, compared, *printer.place(peak.x, peak.y, peak.z), words]

    def rows(name: str, bounds: Sequence[str]) -> list[list[str]]:
        """A row for each bound, or with none named for the larger of the two."""
        both = getattr(extremes, name)
        peaks = {f"{SYMBOLS[name]} {bound}": getattr(both, bound) for bound in bounds}
        larger = max(both.max, both.min, key=lambda peak: abs((peak.away or peak).value))
        found = []
        for label, peak in (peaks or {SYMBOLS[name]: larger}).items():
            found.append(row(label, name, peak.away or peak, ""))
            if peak.singular:
                found.append(row("", name, peak, f"singular, at {peak.cause}"))
        return found

    stresses = [rows(name, ("max", "min")) for name in STRESSES[:3]]
    stresses += [rows(name, ()) for name in (*STRESSES[3:], "von_mises")]
    header, member = ["", "value", "beam theory", "at x", "y", "z", ""], printer.member
    note = (
        "At a singular place the stress is unbounded or jumps, so that value only reflects the "
        "mesh. The row above it is the extreme away from all such places."
    )
    notes = [note] * any(row[0] == "" for row in chain(*stresses))
    moved = [*chain(*(rows(name, ()) for name in DISPLACEMENTS))]
    return [
        Table(member.heading("u", "Largest displacements"), header, "lrrrrrl", moved),
        Table(
            member.heading("sigma", "Extreme stresses"),
            header,
            "lrrrrrl",
            [*chain(*stresses)],
            notes,
        ),
    ]
