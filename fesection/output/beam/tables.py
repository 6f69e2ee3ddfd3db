"""A member's results as tables, in the order in which the terminal shows them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from fesection.beam import Buckling, Response, Vibration
from fesection.beam.input.unknowns import FORCES
from fesection.beam.inspection import round_off_of, stretches_of, trains_move_in
from fesection.output.beam import envelope_tables, stress_tables
from fesection.output.beam.quantities import LISTED, MemberPrinter, acting, of_case
from fesection.output.beam.study import Study
from fesection.output.section.tables import star_note
from fesection.output.text import Table, number


def beam_tables(study: Study) -> list[Table]:
    """The member, the tables of each case, and then what governs."""
    return [member_table(study), *chain(*case_tables(study)), *governing_tables(study)]


def case_tables(study: Study) -> list[list[Table]]:
    """The tables of each case in turn."""
    printer, found = MemberPrinter(study.beam), []
    for case, envelope in study.by_case.items() if study.loaded else ():
        result = envelope.cases[case]
        if trains_move_in(result):
            tables = envelope_tables.moving_tables(printer, envelope, study.places)
        else:
            tables = _standing_tables(printer, result, study.places)
        if study.beam.beddings:
            tables.insert(1, envelope_tables.bedding_table(printer, envelope))
        found.append([table for table in tables if table.rows or table is tables[-1]])
    return found


def _standing_tables(
    printer: MemberPrinter, result: Response, places: Sequence[float]
) -> list[Table]:
    tables = [_reactions(printer, result), _largest(printer, result)]
    if places:
        tables.append(_at(printer, result, places))
    if result.points:
        tables.append(_points(printer, result))
    return tables


def governing_tables(study: Study) -> list[Table]:
    printer, tables = MemberPrinter(study.beam), []
    several = len(study.envelope.cases) > 1
    if study.loaded and (extremes := study.envelope.extremes):
        if several:
            tables.append(stress_tables.by_case(printer, study.envelope))
        tables.append(stress_tables.extreme_stresses(printer, extremes, name_cases=several))
    for case, result in study.envelope.cases.items():
        if (ranges := result.ranges) and (ranges.sigma or ranges.points):
            tables.append(envelope_tables.ranges_table(printer, ranges, case))
    for case, found in study.buckling.items():
        tables.append(_buckling(printer, found, study.local[case][0]))
    return tables + ([_vibration(study.vibration)] if study.vibration else [])


def member_table(study: Study) -> Table:
    beam, printer = study.beam, MemberPrinter(study.beam)
    rows = [["length", f"{printer.given(beam.length)} {printer.unit('x').label}"]]
    stretches = stretches_of(beam)
    for stretch in stretches:
        names = [
            getattr(end, "name", "given by constants") or "unnamed" for end in stretch.sections
        ]
        start = f" from {printer.given(stretch.start)}" if len(stretches) > 1 else ""
        rows.append([f"section{start}", " tapering to ".join(names)])
    order = "second order" if study.governing.second_order else "first order"
    rows.append(["theory", f"{beam.theory.replace('vlasov', 'Vlasov')}, {order}"])
    for case, result in study.envelope.cases.items():
        of = f" ({case})" if len(study.envelope.cases) > 1 else ""
        if result.position is not None and not trains_move_in(result):
            rows.append(["train stands at", printer.position(result.position) + of])
        if result.critical_factor:
            rows.append(["critical factor", number(result.critical_factor, digits=4) + of])
    return Table("Member", (), "ll", rows, printer.unit_notes)


def _reactions(printer: MemberPrinter, result: Response) -> Table:
    floor = round_off_of(result.beam, result.stations)
    held = [force for bedding in result.beddings for force in bedding.concentrated]
    reactions = [*result.reactions, *held]
    cells = {k: [printer.value(k, getattr(r, k), floor[k]) for r in reactions] for k in FORCES}
    places = [printer.x(r.x) for r in reactions]
    table = reaction_table(printer, f"Reactions{of_case(result.case)}", places, cells)
    notes = [f"The last {len(held)} are forces that bedding holds at one place."] * bool(held)
    return replace(table, notes=notes)


def reaction_table(
    printer: MemberPrinter, title: str, places: list[str], cells: dict[str, list[str]]
) -> Table:
    """A row for each place. `cells` has a column for each force; those of zeros are left out."""
    shown = [name for name, column in cells.items() if set(column) - {"0"}] or ["Fz"]
    header = ["x", *map(printer.heading, shown)]
    rows = list(zip(places, *(cells[name] for name in shown), strict=True))
    return Table(title, header, "r" * len(header), rows)


def _largest(printer: MemberPrinter, result: Response) -> Table:
    rows, shown = [], acting(result.beam, result.stations)
    for name in LISTED:
        if name in shown:
            x, value = result.largest(name)
            rows.append([name, printer.value(name, value), printer.unit(name).label, printer.x(x)])
    return Table(f"Largest values{of_case(result.case)}", ["", "value", "", "at x"], "lrlr", rows)


def _at(printer: MemberPrinter, result: Response, places: Sequence[float]) -> Table:
    """A column for each place, or for both its sides where they differ."""
    floor, shown = round_off_of(result.beam, result.stations), acting(result.beam, result.stations)
    names = [name for name in LISTED if name in shown]
    peaks = list(stress_tables.PEAKS) if result.extremes else []

    def cells(x: float, side: str) -> list[str]:
        state = result.at(x, side)
        values = [printer.value(k, getattr(state, k), floor[k]) for k in names]
        return values + (stress_tables.peaks_at(printer, result, x, side) if peaks else [])

    columns = []
    for x in places:
        columns += printer.side_columns(x, cells(x, "left"), cells(x, "right"))
    units = [printer.unit(name).label for name in names + ["sigma"] * len(peaks)]
    header, *rows = map(list, zip(["", *names, *peaks], *columns, ["", *units], strict=True))
    title = f"At the places asked for{of_case(result.case)}"
    return Table(title, header, f"l{'r' * len(columns)}l", rows, star_note(rows))


def _points(printer: MemberPrinter, result: Response) -> Table:
    rows = []
    for name, point in result.points.items():
        row = [name, printer.given(point.y), printer.given(point.z)]
        error = stress_tables.ROUND_OFF * np.nan_to_num(np.abs([point.sigma, point.tau])).max()
        for values in (point.sigma, point.tau, point.von_mises):
            if np.isnan(values).all():
                row += ["–", ""]
            else:
                k = np.nanargmax(abs(values))
                row += [printer.value("sigma", values[k], error, 4), printer.x(point.x[k])]
        rows.append(row)
    header = ["", "y", "z", "σ", "at x", "τ", "at x", "von Mises", "at x"]
    title = printer.heading("sigma", f"Largest stresses at the named points{of_case(result.case)}")
    return Table(title, header, "l" + "r" * 8, rows)


def _buckling(printer: MemberPrinter, found: Buckling, local: Any) -> Table:
    """`local` is the buckling of the section's walls, if they are slender."""
    title, notes = f"Buckling{of_case(found.case)}", []
    if local:
        half_wave = printer.value("x", local.half_wave, digits=3)
        notes.append(
            f"The walls: {local.kind} buckling at x = {printer.x(local.x)} has the factor "
            f"{number(local.factor, digits=3)}, in half-waves of {half_wave}. It leaves out shear "
            "buckling and crippling."
        )
        if local.position is not None:
            notes[-1] += f" The first wheel is then at x = {printer.position(local.position)}."
    if not found.modes:
        return Table(title, (), "", [], ["  These loads cannot buckle the member.", *notes])
    if found.position is not None:
        notes.insert(0, f"With the first wheel at x = {printer.position(found.position)}.")
    # Each critical load that some mode has, with the quantity whose unit it is in.
    loads = [
        (key, like)
        for key, like in (("Ncr", "N"), ("Mcr", "My"))
        if any(getattr(mode, key) for mode in found.modes)
    ]
    header = ["mode", "factor", *(printer.heading(like, key) for key, like in loads), "kind"]
    rows = [
        [
            str(i),
            number(mode.factor, digits=4),
            *(printer.value(like, getattr(mode, key), digits=4) for key, like in loads),
            mode.kind,
        ]
        for i, mode in enumerate(found.modes, 1)
    ]
    notes += ["The member buckles before it carries these loads."] * (found.modes[0].factor <= 1)
    return Table(title, header, "r" * (len(header) - 1) + "l", rows, notes)


def _vibration(found: Vibration) -> Table:
    rows = [
        [str(i), number(mode.frequency, digits=4), mode.kind, mode.motion]
        for i, mode in enumerate(found.modes, 1)
    ]
    title = (
        "Vibration" if found.case is None else f"Vibration, preloaded{of_case(found.case, ' by ')}"
    )
    return Table(title, ["mode", "frequency (Hz)", "kind", "mainly"], "rrll", rows)
