"""A member's extreme stresses as tables."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from fesection.beam import Envelope, Response
from fesection.beam.inspection import stretches_of
from fesection.beam.results.stress_records import MemberExtremes, Peak
from fesection.output.beam.quantities import MemberPrinter
from fesection.output.section.tables import size_of, star_note
from fesection.output.text import Table, number

# Each label, with the stress and the bound that it stands for.
PEAKS = {
    "σ max": ("sigma", "max"),
    "σ min": ("sigma", "min"),
    "τ max": ("tau", "max"),
    "von Mises": ("von_mises", "max"),
}
# A stress below this share of the largest is printed as 0: the mesh's error is no less.
ROUND_OFF = 1e-5
# A resultant with less than this share of a stress is not named as its cause.
_MINOR_SHARE = 0.005
_DIGITS = 4
# A peak's y and z are printed so much coarser than a millionth of the section's size.
_COARSER_PLACE = 10


def _peaks(extremes: Any) -> dict[str, Any]:
    """The peaks of a member's extremes, or of a section's, by their labels."""
    return {label: getattr(getattr(extremes, name), end) for label, (name, end) in PEAKS.items()}


def _round_off(extremes: MemberExtremes) -> float:
    peak = extremes.von_mises.max
    return ROUND_OFF * (peak.away or peak).value


def peaks_at(printer: MemberPrinter, result: Response, x: float, side: str) -> list[str]:
    """A cell for each of `PEAKS` in the section at `x`, starred if it leaves out a corner."""
    assert result.extremes
    error, peaks = _round_off(result.extremes), _peaks(result.stress(x, side).extremes).values()
    return [printer.value("sigma", p.away, error, _DIGITS) + "*" * p.singular for p in peaks]


def by_case(printer: MemberPrinter, envelope: Envelope) -> Table:
    rows = []
    for case, result in envelope.cases.items():
        if extremes := result.extremes:
            cells = [
                printer.value("sigma", (p.away or p).value, _round_off(extremes), _DIGITS)
                + "*" * p.singular
                for p in _peaks(extremes).values()
            ]
            rows.append([case, *cells, "governs" * (result is envelope.governing)])
    title = printer.heading("sigma", "Stresses by case")
    return Table(title, ["case", *PEAKS, ""], "lrrrrl", rows, star_note(rows))


def place_cells(printer: MemberPrinter, peak: Any) -> list[str]:
    """The x, y and z of a peak; y and z to 1e-5 of the section's size."""
    section = stretches_of(printer.beam)[0].sections[0]
    x = printer.searched(peak.x) if printer.beam.trains else printer.x(peak.x)
    if isinstance(section, Mapping):  # only named points have stresses
        return [x, printer.given(peak.y), printer.given(peak.z)]
    size = _COARSER_PLACE * size_of(section)
    return [x, printer.coordinate(peak.y, size), printer.coordinate(peak.z, size)]


def extreme_stresses(printer: MemberPrinter, extremes: MemberExtremes, name_cases: bool) -> Table:
    error, rows = _round_off(extremes), []
    composite = len(stretches_of(printer.beam)[0].sections[0].materials) > 1
    position = ["position"] if printer.beam.trains else []

    def row(label: str, peak: Peak, remark: str) -> list[str]:
        if abs(peak.value) <= error:
            return [label, "0", "", "", "", *[""] * len(position), ""]
        causes = "" if peak.singular else _causes(peak, printer.unit("sigma").factor)
        words = [name_cases and peak.case, composite and peak.material, remark, causes]
        value = printer.value("sigma", peak.value, error, _DIGITS)
        place = place_cells(printer, peak) + [printer.position(peak.position)] * len(position)
        return [label, value, *place, "; ".join(word for word in words if word)]

    for label, peak in _peaks(extremes).items():
        rows.append(row(label, peak, "singular: unbounded at this corner" * peak.singular))
        if peak.away:
            rows.append(row("", peak.away, "away from sharp corners"))
    title = printer.heading("sigma", "Extreme stresses")
    header = ["", "value", "at x", "y", "z", *position, "from"]
    return Table(title, header, f"l{'r' * (len(header) - 2)}l", rows)


def _causes(peak: Peak, factor: float) -> str:
    """The resultants' shares of a peak, largest first, and none finer than its own last digit."""
    size = abs(peak.value * factor)
    # A little under that digit's place value, so that `number` still prints it.
    last_digit = 0.9 * 10 ** (np.floor(np.log10(size)) + 1 - _DIGITS)
    shares = sorted(peak.shares.items(), key=lambda item: -abs(item[1]))
    return ", ".join(
        f"{name} {number(share * factor, last_digit, _DIGITS)}"
        for name, share in shares
        if abs(share * factor) > _MINOR_SHARE * size
    )
