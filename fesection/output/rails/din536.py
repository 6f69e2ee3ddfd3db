"""The comparison with the published values of DIN 536 and EN 13674, as tables and as JSON."""

from collections.abc import Sequence
from itertools import groupby

from fesection.output.documents import Document, document
from fesection.output.text import Table, number
from fesection.section import en13674
from fesection.section.din536 import Comparison


def validation_document(rows: Sequence[Comparison]) -> Document:
    content = document("cm", (), passed=all(row.passed for row in rows), comparisons=list(rows))
    if any(row.rail in en13674.PUBLISHED for row in rows):
        content["unpublished"] = en13674.UNPUBLISHED
    return content


def validation_tables(rows: Sequence[Comparison]) -> list[Table]:
    crane = [row for row in rows if row.rail not in en13674.PUBLISHED]
    notes = [
        "e1 and e2 run from the top to the centroid and the shear centre. Ay and Az are the shear "
        "areas, Ix is J, and Sy and Sz are first moments of half the section. The outlines are "
        "built from the standard's dimensions and are not tuned to its table.",
        *(row.reason for row in crane if row.expected),
    ]
    tables = [_table("DIN 536-1:1991, table 2", "DIN 536", crane, notes)]
    if railway := [row for row in rows if row.rail in en13674.PUBLISHED]:
        notes = [
            "Whead and Wfoot are the elastic moduli to the top and to the base. We know of no "
            f"published value for {', '.join(en13674.UNPUBLISHED)}."
        ]
        tables.append(_table("Railway rails of EN 13674-1 and -4", "published", railway, notes))
    return tables


def _table(title: str, source: str, rows: Sequence[Comparison], notes: Sequence[str]) -> Table:
    lines: list[Sequence[str]] = []
    for rail, group in groupby(rows, lambda row: row.rail):
        lines.append([rail])
        for row in group:
            band = f"{row.expected:+.1%} " * bool(row.expected) + f"±{100 * row.tolerance:g}%"
            verdict = "FAILED" if not row.passed else "known outlier" if row.expected else "ok"
            values = f"{row.published:g}", number(row.computed, digits=5), f"{row.difference:+.2%}"
            lines.append([row.quantity, row.unit, *values, band, verdict])
    failed = sum(not row.passed for row in rows)
    outcome = (
        f"{failed} of {len(rows)} values are outside their tolerance."
        if failed
        else f"All {len(rows)} values are within their tolerance."
    )
    header = ["", "unit", source, "ours", "difference", "tolerance", ""]
    return Table(title, header, "llrrrrl", lines, ["", *notes, "", outcome])
