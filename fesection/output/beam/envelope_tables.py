"""The tables of a case whose trains move, and that of the bedding, which any case may have."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from fesection.beam import Envelope
from fesection.beam.input.unknowns import FORCES
from fesection.beam.inspection import round_off_of
from fesection.beam.moving.records import Occurrence, StressRange, StressRanges
from fesection.beam.results.bedding import BEDDING_COLUMNS, BEDDING_ROUND_OFF
from fesection.output.beam import stress_tables
from fesection.output.beam.documents import point_extremes
from fesection.output.beam.quantities import LISTED, MemberPrinter, acting, of_case, on_bedding
from fesection.output.text import Table

POSITION_NOTE = (
    "A position is the x of the train's first wheel; several are in the order of the trains."
)
# A bound below this share of its quantity's largest value is printed as 0.
_SMALL = 1e-5


def moving_tables(
    printer: MemberPrinter, envelope: Envelope, places: Sequence[float]
) -> list[Table]:
    """The tables of the `envelope` of one case, with its bounds at the `places` asked for."""
    tables = [_reactions(printer, envelope), _extreme_values(printer, envelope)]
    if places:
        tables.append(_at(printer, envelope, places))
    if printer.beam.points:
        tables.append(_points(printer, envelope))
    return tables


def _of(envelope: Envelope) -> str:
    return of_case(envelope.governing.case)


def _round_off(printer: MemberPrinter, envelope: Envelope) -> dict[str, float]:
    """For each quantity, the size below which it is round-off or the error of interpolation."""
    floor = round_off_of(printer.beam, envelope.min, envelope.max)
    for name in LISTED:
        largest = np.abs([getattr(envelope.min, name), getattr(envelope.max, name)]).max()
        floor[name] = max(floor[name], _SMALL * largest)
    return floor


def _reactions(printer: MemberPrinter, envelope: Envelope) -> Table:
    floor, bounds = _round_off(printer, envelope), envelope.reactions
    header, columns = ["x"], [[printer.x(reaction.x) for reaction in bounds.min]]
    for name in FORCES:
        values = np.array([[getattr(r, name) for r in each] for each in (bounds.min, bounds.max)])
        largest = abs(values).max(initial=0)
        if largest > floor[name]:
            header += [f"{name} min", f"max ({printer.unit(name).label})"]
            columns += [
                [printer.value(name, v, _SMALL * largest, 4) for v in row] for row in values
            ]
    rows = [list(row) for row in zip(*columns, strict=True)]
    return Table(f"Envelope of the reactions{_of(envelope)}", header, "r" * len(header), rows)


def _occurrence(printer: MemberPrinter, name: str, found: Occurrence, error: float) -> list[str]:
    if abs(found.value) <= error:
        return ["0", "", ""]
    value = printer.value(name, found.value, error, 4)
    return [value, printer.searched(found.x), printer.position(found.position)]


def _extreme_values(printer: MemberPrinter, envelope: Envelope) -> Table:
    floor, shown = _round_off(printer, envelope), acting(printer.beam, envelope.min, envelope.max)
    rows = [
        [
            printer.heading(name),
            *_occurrence(printer, name, envelope.extreme(name, "min"), floor[name]),
            *_occurrence(printer, name, envelope.extreme(name, "max"), floor[name]),
        ]
        for name in LISTED
        if name in shown
    ]
    header = ["", "min", "at x", "position", "max", "at x", "position"]
    return Table(f"Envelope{_of(envelope)}", header, "l" + "r" * 6, rows, [POSITION_NOTE])


def _at(printer: MemberPrinter, envelope: Envelope, places: Sequence[float]) -> Table:
    """The bounds at each place, over both its sides."""
    floor, shown = _round_off(printer, envelope), acting(printer.beam, envelope.min, envelope.max)
    left, right = envelope.at(places, "left"), envelope.at(places)
    header = ["", *(text for x in places for text in (f"x = {printer.given(x)}: min", "max"))]
    rows = []
    for name in LISTED:
        if name in shown:
            least = np.minimum(getattr(left.min, name), getattr(right.min, name))
            greatest = np.maximum(getattr(left.max, name), getattr(right.max, name))
            values = np.column_stack([least, greatest]).ravel()
            rows.append(
                [printer.heading(name), *(printer.value(name, v, floor[name], 4) for v in values)]
            )
    title = f"Envelope at the places asked for{_of(envelope)}"
    return Table(title, header, "l" + "rr" * len(places), rows)


def _points(printer: MemberPrinter, envelope: Envelope) -> Table:
    rows = []
    for point in printer.beam.points:
        known = point_extremes(envelope, point)
        found = {
            label: known[name][bound]
            for label, (name, bound) in stress_tables.PEAKS.items()
            if name in known
        }
        error = stress_tables.ROUND_OFF * max((abs(o.value) for o in found.values()), default=0)
        for k, (label, peak) in enumerate(found.items()):
            rows.append([point * (k == 0), label, *_occurrence(printer, "sigma", peak, error)])
    title = printer.heading("sigma", f"Stresses at the named points{_of(envelope)}")
    return Table(title, ["", "", "value", "at x", "position"], "llrrr", rows)


def ranges_table(printer: MemberPrinter, ranges: StressRanges, case: str) -> Table:
    rows = []
    places: list[tuple[str, Any]] = [("whole member", ranges), *ranges.points.items()]
    for where, both in places:
        error = stress_tables.ROUND_OFF * max(
            (r.value for r in (both.sigma, both.tau) if r), default=0
        )

        def row(label: str, found: StressRange, remark: str, error: float = error) -> list[str]:
            if found.value <= error:
                return [label, "0", "", "", "", "", ""]
            value = printer.value("sigma", found.value, error, 4)
            between = " and ".join(map(printer.position, sorted(found.between)))
            return [label, value, *stress_tables.place_cells(printer, found), between, remark]

        for symbol, found in (("Δσ", both.sigma), ("Δτ", both.tau)):
            if found:
                rows.append(row(f"{symbol}, {where}", found, "singular" * found.singular))
                rows += [row("", found.away, "away from sharp corners")] if found.away else []
    header = ["", "range", "at x", "y", "z", "between positions", ""]
    note = "Each range is at one point of the material, with the factors of its case."
    if ranges.limited:
        note += " It covers only the travel between from and to: a whole passage may give more."
    title = printer.heading("sigma", f"Stress ranges{of_case(case)}")
    return Table(title, header, "lrrrrll", rows, [note])


def bedding_table(printer: MemberPrinter, envelope: Envelope) -> Table:
    """The least and greatest of what each bedding puts on the member, within its stretch."""
    floor, bounds, rows = _round_off(printer, envelope), envelope.beddings, []
    for number, (bedding, low, high) in enumerate(
        zip(printer.beam.beddings, bounds.min, bounds.max, strict=True), 1
    ):
        inside = on_bedding(printer.beam, bedding, low.x)
        for name in dict.fromkeys(BEDDING_COLUMNS):
            if getattr(low, name) is None:
                continue
            least = np.atleast_2d(getattr(low, name)).min(axis=0)[inside]
            greatest = np.atleast_2d(getattr(high, name)).max(axis=0)[inside]
            if (largest := np.abs([least, greatest]).max()) > BEDDING_ROUND_OFF * floor[name]:
                row = [str(number), printer.heading(name)]
                for values, k in ((least, least.argmin()), (greatest, greatest.argmax())):
                    value = printer.value(name, values[k], _SMALL * largest, 4)
                    row += [value, printer.searched(low.x[inside][k])]
                rows.append(row)
    header = ["", "on the member", "min", "at x", "max", "at x"]
    return Table(f"Bedding{_of(envelope)}", header, "rlrrrr", rows)
