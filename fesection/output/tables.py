"""A section's properties and stresses as tables, with no digit beyond their accuracy."""

import math
from dataclasses import asdict, fields
from itertools import groupby

import numpy as np

from fesection.errors import place
from fesection.output.study import StressStudy
from fesection.output.text import Table, coordinate, length_power, number
from fesection.section import Cases, Properties, Section
from fesection.section.stress.cut import Cut
from fesection.section.stress.extremes import Extremes
from fesection.section.stress.values import StressValues
from fesection.units import LOAD_POWER

_POSITIONS = ("yc", "zc", "ys", "zs", "ypl", "zpl")
_SYMBOL = {"sigma": "σ", "tau": "τ", "von_mises": "von Mises", "sigma_1": "σ1", "sigma_3": "σ3"}
_SHOWN = [
    ("sigma", "max"), ("sigma", "min"), ("tau", "max"), ("von_mises", "max"),
    ("sigma_1", "max"), ("sigma_3", "min"),
]  # fmt: skip


def size_of(section: Section) -> float:
    return section._domain.patches.frame.scale


def section_tables(section: Section) -> list[Table]:
    p, rows = section.properties, []
    for group, members in groupby(fields(Properties), lambda f: f.metadata["group"]):
        rows.append([group])
        for f in members:
            value, error = getattr(p, f.name), section.accuracy.error[f.name]
            if value is None and f.name in ("mass", "decay_length"):
                continue
            power = f.metadata["power"]
            unit = length_power(section.unit, power) if isinstance(power, int) else power
            shown = "" if error is None else "exact" if error < 1e-8 else f"{error:.0e}"
            cells = _value(section, f.name), unit.format(L=section.unit or "L"), shown
            rows.append([f.name, *cells, f.metadata["meaning"]])
    header = ["", "value", "unit", "error", ""]
    tables = [Table(f"Properties of {section.name or 'the section'}", header, "lrlrl", rows)]
    if section.stiffness:
        tables += [_stiffness(section), materials_table(section)]
    return [*tables, _accuracy(section)]


def _value(section: Section, name: str) -> str:
    p, size = section.properties, size_of(section)
    value, error = getattr(p, name), section.accuracy.error[name]
    if value is None or error is None:
        return number(None)
    if name in _POSITIONS:
        return coordinate(value, size, max(error, 1e-7) * size)
    # What may be zero by symmetry has its error relative to a size of its own kind.
    C = np.zeros(3) if section.compliance is None else np.diag(section.compliance)
    scale = {
        "Iyz": p.I1, "alpha": 90, "pna_1": size, "pna_2": size, "beta_y": size, "beta_z": size,
        "beta_w": max(abs(value), 1), "Cyz": math.sqrt(C[0] * C[1]), "Cyw": math.sqrt(C[0] * C[2]),
        "Czw": math.sqrt(C[1] * C[2]),
    }  # fmt: skip
    return number(value, error * scale[name] if name in scale else min(error, 0.5) * abs(value))


def _stiffness(section: Section) -> Table:
    assert section.stiffness and section.reference
    powers = {f.name: f.metadata["power"] for f in fields(Properties)}
    rows = []
    for name, value in asdict(section.stiffness).items():
        error = min(section.accuracy.error[name[1:]] or 0.0, 0.5) * abs(value or 0.0)
        length = length_power(section.unit, powers[name[1:]] - 2)
        rows.append([name, number(value, error), f"F·{length}" if length else "F"])
    name = section.reference.name
    note = f"The properties above are transformed to {name}. F is the force unit of the moduli."
    return Table("Stiffness", ["", "value", "unit"], "lrl", rows, [note])


def materials_table(section: Section) -> Table:
    keys = ("E", "G", "density", "fy")
    rows = [
        [m.name, *("–" if (v := getattr(m, key)) is None else f"{v:.6g}" for key in keys)]
        for m in section.materials
    ]
    return Table("Materials", ["", *keys], "lrrrr", rows)


def _accuracy(section: Section) -> Table:
    accuracy, mesh = section.accuracy, section.mesh
    step = 10.0 ** math.ceil(
        math.log10(min(accuracy.J_upper - accuracy.J_lower, accuracy.J_upper / 10))
    )
    step = max(step, 10.0 ** (math.floor(math.log10(accuracy.J_upper)) - 9))
    # Rounded outwards, so that the printed bracket still holds.
    bounds = math.floor(accuracy.J_lower / step) * step, math.ceil(accuracy.J_upper / step) * step
    low, high = (number(bound, 0.99 * step, digits=12) for bound in bounds)
    rows = [
        ["tolerance", f"{accuracy.tol:g}, {'met' if accuracy.converged else 'NOT met'}"],
        ["J lies between", f"{low} and {high} {length_power(section.unit, 4)}"],
        [
            "mesh",
            f"{len(mesh.elements):,} elements of order {mesh.order}, {len(mesh.nodes):,} nodes",
        ],
    ]
    notes = [
        "Errors are relative estimates; those of positions are relative to the section's size."
    ]
    if section.unit is None:
        notes.append("L is the input's unit of length.")
    if section._estimate.warping_weight < 1:
        notes.append("The section hardly warps, so Iw and Js are held only to an absolute error.")
    if accuracy.singular_corners:
        notes.append(f"Wt leaves out the unbounded stress at sharp corners: {_corners(section)}.")
    return Table("Accuracy", (), "ll", rows, notes)


def _corners(section: Section) -> str:
    corners = section.accuracy.singular_corners
    return ", ".join(map(place, corners[:4])) + (", …" if len(corners) > 4 else "")


def stress_tables(study: StressStudy) -> list[Table]:
    stress, section = study.stress, study.stress.section
    # Each material and each resultant has its own peak, so a weak one keeps its digits.
    peaks = [e.von_mises.max.away for e in (stress.extremes, *stress.by_material.values())]
    show = _Figures(section, min(peaks))
    unit, name = study.stress_unit or "F/L²", section.name or "the section"
    tables, title = [], f"Loads on {name}"
    if study.cases:
        tables.append(_cases(study.cases, study, unit))
        title = f"Governing case on {name}: {study.names[study.cases.governing]}"

    force = "N" if section.unit else "F"
    loads = [
        [
            key,
            f"{value:.7g}",
            "·".join(filter(None, [force, length_power(section.unit, LOAD_POWER[key])])),
        ]
        for key, value in asdict(stress.resultants).items()
        if value
    ]
    notes = [] if section.unit else ["F and L are the input's units of force and length."]
    tables.append(Table(title, (), "lrl", loads or [["none", "", ""]], notes))
    notes = [] if study.utilisation is None else [f"Utilisation: {study.utilisation:.3f}"]
    peak = stress.extremes.tau.max
    if peak.value and not peak.singular and section.accuracy.singular_corners:
        notes.append(
            f"In theory τ is unbounded at the very tip of sharp corners: {_corners(section)}."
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
    return tables + [show.cut(cut, unit, force) for cut in study.cuts]


def star_note(rows: list[list[str]]) -> list[str]:
    if any(cell.endswith("*") for row in rows for cell in row[1:]):
        return ["* Away from the sharp corners, where the stress is unbounded."]
    return []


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

    def stress(self, value: float) -> str:
        return number(float(value), self.noise, digits=4)

    def place(self, y: float, z: float) -> list[str]:
        return [coordinate(float(v), 10 * size_of(self.section)) for v in (y, z)]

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

    def cut(self, cut: Cut, unit: str, force: str) -> Table:
        title = f"Cut from {place(cut.start)} to {place(cut.end)} ({unit})"
        table, length = self.points(title, cut.points, τn=cut.tau_n), self.section.unit or "L"
        scale = (self.section.properties.omega_max or 0.0) * self.section.properties.A
        notes = [
            f"Shear flow {number(cut.flow, self.noise * cut.length, 4)} {force}/{length} through "
            f"{number(cut.length, digits=5)} {length} of material: mean τn "
            f"{self.stress(cut.mean_tau)}, positive to the left of the cut's direction.",
            f"Warping statical moment Sw {number(cut.Sw, 1e-5 * scale, 4)} "
            f"{length_power(self.section.unit, 4)}.",
        ]
        return Table(table.title, table.header, table.align, table.rows, notes)
