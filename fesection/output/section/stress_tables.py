"""A section's stresses as tables, with no digit beyond their accuracy."""

from dataclasses import asdict

import numpy as np

from fesection.output.print_units import PrintUnits
from fesection.output.section.study import StressStudy
from fesection.output.section.tables import corner_list, printed_place, size_of, star_note, units_of
from fesection.output.text import Table, coordinate, number
from fesection.section import Cases, Section
from fesection.section.stress.cut import Cut
from fesection.section.stress.extremes import Extremes
from fesection.section.stress.values import StressValues
from fesection.units import LOAD_POWER

_SYMBOL = {"sigma": "σ", "tau": "τ", "von_mises": "von Mises", "sigma_1": "σ1", "sigma_3": "σ3"}
_SHOWN = [
    ("sigma", "max"), ("sigma", "min"), ("tau", "max"), ("von_mises", "max"),
    ("sigma_1", "max"), ("sigma_3", "min"),
]  # fmt: skip


def stress_tables(study: StressStudy) -> list[Table]:
    stress, section = study.stress, study.stress.section
    # Each material and each resultant has its own peak, so a weak one keeps its digits.
    peaks = [e.von_mises.max.away for e in (stress.extremes, *stress.by_material.values())]
    show = _Figures(section, min(peaks))
    units, name = units_of(section), section.name or "the section"
    unit = units.stress().label
    tables, title = [], f"Loads on {name}"
    if study.cases:
        tables.append(_cases(study.cases, study, unit))
        title = f"Governing case on {name}: {study.names[study.cases.governing]}"

    loads = []
    for key, value in asdict(stress.resultants).items():
        if value:
            printed = units.load(LOAD_POWER[key])
            loads.append([key, f"{value * printed.factor:.7g}", printed.label])
    notes = [] if section.unit else ["F and L are the input's units of force and length."]
    tables.append(Table(title, (), "lrl", loads or [["none", "", ""]], notes))
    notes = [] if study.utilisation is None else [f"Utilisation: {study.utilisation:.3f}"]
    peak = stress.extremes.tau.max
    if peak.value and not peak.singular and section.accuracy.singular_corners:
        notes.append(
            f"In theory τ is unbounded at the very tip of sharp corners: {corner_list(section)}."
        )
    tables.append(show.extremes(f"Extreme stresses ({unit})", stress.extremes, notes))
    if len(section.materials) > 1:
        tables += [show.extremes(f"In {m} ({unit})", e, []) for m, e in stress.by_material.items()]
    if len(stress.by_resultant) > 1:
        rows = [
            [key, *_Figures(section, 0).peaks(alone.extremes)]
            for key, alone in stress.by_resultant.items()
        ]
        header = ["", "σ max", "σ min", "τ max"]
        tables.append(
            Table(f"Each resultant alone ({unit})", header, "lrrr", rows, star_note(rows))
        )
    if len(study.places):
        tables.append(show.points(f"At points ({unit})", study.points))
    return tables + [show.cut(cut) for cut in study.cuts]


def _cases(cases: Cases, study: StressStudy, unit: str) -> Table:
    e = cases.extremes
    columns = [e.sigma.max, e.sigma.min, e.tau.max, e.von_mises.max]
    rows = []
    for i, name in enumerate(study.names):
        show = _Figures(study.stress.section, e.von_mises.max.away[i])
        used = [] if cases.utilisation is None else [f"{cases.utilisation[i]:.3f}"]
        cells = [show.stress(c.away[i]) + "*" * bool(c.singular[i]) for c in columns]
        where = show.place(e.von_mises.max.away_y[i], e.von_mises.max.away_z[i])
        rows.append([name, *cells, *where, *used, "governs" * (i == cases.governing)])
    header = ["case", "σ max", "σ min", "τ max", "von Mises", "at y", "z"]
    header += ["utilisation"] * (cases.utilisation is not None)
    align = "l" + "r" * (len(header) - 1) + "l"
    return Table(f"Load cases ({unit})", [*header, ""], align, rows, star_note(rows))


class _Figures:
    """Stresses to four figures, and as zero where they are lost beside the largest."""

    def __init__(self, section: Section, peak: float) -> None:
        self.section, self.noise = section, 1e-5 * peak
        self.units: PrintUnits = units_of(section)

    def stress(self, value: float) -> str:
        factor = self.units.stress().factor
        return number(float(value) * factor, self.noise * factor, digits=4)

    def place(self, y: float, z: float) -> list[str]:
        factor = self.units.length().factor
        return [coordinate(float(v) * factor, 10 * size_of(self.section) * factor) for v in (y, z)]

    def peaks(self, e: Extremes[float]) -> list[str]:
        return [
            self.stress(x.away) + "*" * x.singular for x in (e.sigma.max, e.sigma.min, e.tau.max)
        ]

    def extremes(self, title: str, extremes: Extremes[float], notes: list[str]) -> Table:
        rows = []
        for measure, end in _SHOWN:
            e, label = getattr(getattr(extremes, measure), end), f"{_SYMBOL[measure]} {end}"
            remark = e.material if len(self.section.materials) > 1 and e.value else ""
            where = self.place(e.y, e.z) if e.value else ["", ""]
            singular = "singular: unbounded at this corner"
            rows.append([label, self.stress(e.value), *where, singular if e.singular else remark])
            if e.singular or e.away != e.value:
                away = self.stress(e.away), *self.place(e.away_y, e.away_z)
                rows.append(["", *away, "away from sharp corners"])
        return Table(title, ["", "value", "at y", "z", ""], "lrrrl", rows, notes)

    def points(self, title: str, values: StressValues, **more: np.ndarray) -> Table:
        columns = {
            "σ": values.sigma, "τxy": values.tau_xy, "τxz": values.tau_xz, "τ": values.tau, **more,
            "von Mises": values.von_mises, "σ1": values.sigma_1, "σ3": values.sigma_3,
        }  # fmt: skip
        named = len(self.section.materials) > 1
        rows = [
            [
                *self.place(y, z),
                *(self.stress(c[i]) for c in columns.values()),
                values.material[i] if named else "",
            ]
            for i, (y, z) in enumerate(zip(values.y, values.z, strict=True))
        ]
        return Table(title, ["y", "z", *columns, ""], "r" * (len(columns) + 2) + "l", rows)

    def cut(self, cut: Cut) -> Table:
        length, flow, moment = self.units.length(), self.units.load(-1), self.units.length(4)
        start, end = (printed_place(self.section, point) for point in (cut.start, cut.end))
        title = f"Cut from {start} to {end} ({self.units.stress().label})"
        table = self.points(title, cut.points, τn=cut.tau_n)
        largest_Sw = (self.section.properties.omega_max or 0.0) * self.section.properties.A
        Sw = number(cut.Sw and cut.Sw * moment.factor, 1e-5 * largest_Sw * moment.factor, 4)
        notes = [
            f"Shear flow {number(cut.flow * flow.factor, self.noise * cut.length * flow.factor, 4)}"
            f" {flow.label} through {number(cut.length * length.factor, digits=5)} {length.label} "
            f"of material: mean τn {self.stress(cut.mean_tau)}, positive to the left of the cut's "
            "direction.",
            f"Warping statical moment Sw {Sw} {moment.label}.",
        ]
        return Table(table.title, table.header, table.align, table.rows, notes)
