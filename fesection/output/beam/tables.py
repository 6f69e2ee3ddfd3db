"""A member's results as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from fesection.beam import Beam, Buckling, Response
from fesection.beam.input.parts import FORCES
from fesection.beam.results.stresses import MemberExtremes, Peak
from fesection.output.beam.quantities import acting, noise, unit_of
from fesection.output.beam.study import Study
from fesection.output.tables import size_of
from fesection.output.tables import star_note as starred
from fesection.output.text import Table, coordinate, number

_LISTED = ("N", "Vy", "Vz", "My", "Mz", "T", "Ts", "Tw", "Tn", "B", "u", "v", "w", "twist")
_PEAKS = {
    "σ max": ("sigma", "max"),
    "σ min": ("sigma", "min"),
    "τ max": ("tau", "max"),
    "von Mises": ("von_mises", "max"),
}


def beam_tables(study: Study) -> list[Table]:
    beam, results = study.beam, study.envelope.cases
    tables = [_member(study)]
    for case, result in results.items():
        of = "" if list(results) == ["default"] else f", {case}"
        tables += [_reactions(beam, result, of), _largest(beam, result, of)]
        tables += [_at(beam, result, study.places, of)] if study.places else []
        tables += [_points(beam, result, of)] if result.points else []
    if extremes := study.envelope.extremes:
        tables += [_by_case(study)] if len(results) > 1 else []
        tables.append(_extremes(beam, extremes, named=len(results) > 1))
    for case, found in study.buckling.items():
        tables.append(_buckling(beam, found, "" if list(results) == ["default"] else f", {case}"))
    return tables


def _x(beam: Beam, x: float) -> str:
    return coordinate(x, 100 * beam.length) if x not in beam._structure.model.nodes else f"{x:.10g}"


def _member(study: Study) -> Table:
    beam, profile = study.beam, study.beam._structure.model.profile
    rows = [["length", f"{beam.length:.10g} {unit_of('x', beam.unit)}"]]
    for k, section in enumerate(profile.sections):
        ends = [section, *([profile.tapers[k].section(1)] if k in profile.tapers else [])]
        names = [getattr(end, "name", "given by constants") or "unnamed" for end in ends]
        stretch = f" from {profile.edges[k]:g}" * (len(profile.sections) > 1)
        rows.append([f"section{stretch}", " tapering to ".join(names)])
    order = "second order" if study.governing.second_order else "first order"
    rows.append(["theory", f"{beam.theory.replace('vlasov', 'Vlasov')}, {order}"])
    for case, result in study.envelope.cases.items():
        if result.critical_factor:
            of = f" ({case})" * (len(study.envelope.cases) > 1)
            rows.append(["critical factor", number(result.critical_factor, digits=4) + of])
    note = "F is the file's unit of force" + ("." if beam.unit else ", and L that of length.")
    return Table("Member", (), "ll", rows, [note])


def _reactions(beam: Beam, result: Response, of: str) -> Table:
    floor = noise(result)
    cells = {k: [number(getattr(r, k), floor[k], 5) for r in result.reactions] for k in FORCES}
    shown = [k for k in FORCES if set(cells[k]) - {"0"}] or ["Fz"]
    header = ["x", *(f"{k} ({unit_of(k, beam.unit)})" for k in shown)]
    rows = [[_x(beam, r.x), *(cells[k][i] for k in shown)] for i, r in enumerate(result.reactions)]
    return Table(f"Reactions{of}", header, "r" * len(header), rows)


def _largest(beam: Beam, result: Response, of: str) -> Table:
    rows, shown = [], acting(result)
    for name in filter(shown.__contains__, _LISTED):
        x, value = result.largest(name)
        rows.append([name, number(value, digits=5), unit_of(name, beam.unit), _x(beam, x)])
    return Table(f"Largest values{of}", ["", "value", "", "at x"], "lrlr", rows)


def _at(beam: Beam, result: Response, places: Sequence[float], of: str) -> Table:
    """Both sides of a place are listed only where they differ."""
    floor, shown = noise(result), acting(result)
    names, columns = [name for name in _LISTED if name in shown], []
    for x in places:
        sides = {}
        for side in ("left", "right"):
            state = result.at(x, side)
            sides[side] = [number(float(getattr(state, k)), floor[k], 5) for k in names]
            if result.extremes:
                found, error = result.stress(x, side).extremes, _stress_noise(result.extremes)
                peaks = [getattr(getattr(found, name), end) for name, end in _PEAKS.values()]
                sides[side] += [number(p.away, error, 4) + "*" * p.singular for p in peaks]
        if sides["left"] == sides["right"]:
            columns.append([f"x = {x:.10g}", *sides["right"]])
        else:
            columns += [[f"{x:.10g}, {side}", *cells] for side, cells in sides.items()]
    labels = ["", *names, *(_PEAKS if result.extremes else ())]
    units = ["", *(unit_of(k if k in names else "sigma", beam.unit) for k in labels[1:])]
    header, *rows = map(list, zip(labels, *columns, units, strict=True))
    return Table(
        f"At the places asked for{of}", header, f"l{'r' * len(columns)}l", rows, starred(rows)
    )


def _points(beam: Beam, result: Response, of: str) -> Table:
    rows = []
    for name, point in result.points.items():
        rows.append([name, f"{point.y:.10g}", f"{point.z:.10g}"])
        error = 1e-5 * np.nan_to_num(abs(np.array([point.sigma, point.tau]))).max()
        for values in (point.sigma, point.tau, point.von_mises):
            k = np.nan_to_num(abs(values), nan=-1).argmax()
            known = not np.isnan(values[k])
            rows[-1] += [number(values[k], error, 4), _x(beam, point.x[k])] if known else ["–", ""]
    header = ["", "y", "z", "σ", "at x", "τ", "at x", "von Mises", "at x"]
    title = f"Largest stresses at the named points{of} ({unit_of('sigma', beam.unit)})"
    return Table(title, header, "l" + "r" * 8, rows)


def _stress_noise(extremes: MemberExtremes) -> float:
    peak = extremes.von_mises.max
    return 1e-5 * (peak.away or peak).value


def _peaks(extremes: MemberExtremes) -> Iterator[tuple[str, Peak]]:
    for label, (name, end) in _PEAKS.items():
        yield label, getattr(getattr(extremes, name), end)


def _by_case(study: Study) -> Table:
    rows = []
    for case, result in study.envelope.cases.items():
        if e := result.extremes:
            error = _stress_noise(e)
            cells = [number((p.away or p).value, error, 4) + "*" * p.singular for _, p in _peaks(e)]
            rows.append([case, *cells, "governs" * (result is study.governing)])
    title = f"Stresses by case ({unit_of('sigma', study.beam.unit)})"
    return Table(title, ["case", *_PEAKS, ""], "lrrrrl", rows, starred(rows))


def _extremes(beam: Beam, extremes: MemberExtremes, named: bool) -> Table:
    error, rows = _stress_noise(extremes), []
    section: Any = beam._structure.model.profile.sections[0]
    size, composite = 10 * size_of(section), len(section.materials) > 1

    def row(label: str, p: Peak, remark: str) -> list[str]:
        if abs(p.value) <= error:
            return [label, "0", "", "", "", ""]
        last_digit = 0.9 * 10 ** (np.floor(np.log10(abs(p.value))) - 3)
        shares = sorted(p.shares.items(), key=lambda item: -abs(item[1]))
        parts = [
            f"{k} {number(v, last_digit, 4)}" for k, v in shares if abs(v) > 0.005 * abs(p.value)
        ]
        owners = [p.case] * named + [p.material or ""] * composite
        remark = "; ".join(filter(None, [*owners, remark, ", ".join(parts) * (not p.singular)]))
        place = _x(beam, p.x), coordinate(p.y, size), coordinate(p.z, size)
        return [label, number(p.value, error, 4), *place, remark]

    for label, peak in _peaks(extremes):
        rows.append(row(label, peak, "singular: unbounded at this corner" * peak.singular))
        rows += [row("", peak.away, "away from sharp corners")] if peak.away else []
    title = f"Extreme stresses ({unit_of('sigma', beam.unit)})"
    return Table(title, ["", "value", "at x", "y", "z", "from"], "lrrrrl", rows)


def _buckling(beam: Beam, found: Buckling, of: str) -> Table:
    if not found.modes:
        return Table(f"Buckling{of}", (), "", [], ["  These loads cannot buckle the member."])
    shown = {
        k: q for k, q in (("Ncr", "N"), ("Mcr", "My")) if any(getattr(m, k) for m in found.modes)
    }
    header = [
        "mode",
        "factor",
        *(f"{k} ({unit_of(q, beam.unit)})" for k, q in shown.items()),
        "kind",
    ]
    rows = [
        [str(i), *(number(getattr(mode, k), digits=4) for k in ("factor", *shown)), mode.kind]
        for i, mode in enumerate(found.modes, 1)
    ]
    notes = ["The member buckles before it carries these loads."] * (found.modes[0].factor <= 1)
    return Table(f"Buckling{of}", header, "r" * (len(header) - 1) + "l", rows, notes)
