"""The signature curve as tables, as JSON and as columns of a batch."""

from typing import Any

from fesection.output.documents import Document, document, mesh_summary
from fesection.output.print_units import Printed
from fesection.output.section.tables import units_of
from fesection.output.text import Table, number
from fesection.prism.local.signature import Signature, WaveMode, moduli_used, shapes_of
from fesection.units import LOAD_POWER

LIMITS = (
    "Elastic, with hinged ends and a stress that is constant along the wave. Shear buckling is "
    "left out, and a critical load is no resistance."
)
KINDS = ("local", "distortional")


def signature_document(signature: Signature) -> Document:
    return document(
        signature.section.unit,
        signature.warnings,
        name=signature.section.name,
        loads=signature.loads,
        curve=signature.curve,
        minima=signature.minima,
        points=signature.points,
        error=signature.error,
        converged=signature.converged,
        mesh=mesh_summary(shapes_of(signature)[0]),
    )


def signature_tables(signature: Signature) -> list[Table]:
    section, units = signature.section, units_of(signature.section)
    rows = [
        [name, *_figures(value, units.load(LOAD_POWER[name]))]
        for name, value in signature.loads.items()
        if value
    ]
    names = [f" of {m.name}" for m in section.materials] if section.reference else [""]
    for of, (E, nu) in zip(names, moduli_used(signature), strict=False):
        rows += [[f"E{of}", *_figures(E, units.stress())], [f"ν{of}", f"{nu:.4g}", ""]]
    notes = [] if section.unit else ["F and L are the input's units of force and length."]
    tables = [Table(f"Buckling of {section.name or 'the section'}", (), "lrl", rows, notes)]
    if not len(signature.curve.factor):
        return tables

    found = {mode.kind for mode in signature.minima}
    lacking = " or ".join(kind for kind in KINDS if kind not in found)
    notes = [f"The curve has no {lacking} minimum."] if lacking else []
    tables.append(_modes("Minima of the curve", signature, signature.minima, notes))
    if signature.points:
        tables.append(_modes("At the half-waves asked for", signature, signature.points, []))
    mesh = shapes_of(signature)[0]
    accuracy = [
        [
            "estimated error",
            f"{signature.error:.0e}" + ", NOT within tol" * (not signature.converged),
        ],
        ["mesh", f"{len(mesh.elements):,} elements of order {mesh.order}"],
    ]
    return [*tables, Table("Accuracy and limits", (), "ll", accuracy, [LIMITS])]


def _figures(value: float, unit: Printed) -> list[str]:
    return [f"{value * unit.factor:.7g}", unit.label]


def _modes(
    title: str, signature: Signature, modes: tuple[WaveMode, ...], notes: list[str]
) -> Table:
    units = units_of(signature.section)
    loads = {name: units.load(LOAD_POWER[name]) for name, v in signature.loads.items() if v}
    columns = {"half-wave": units.length(), "σ": units.stress(), **loads}
    rows = []
    for mode in modes:
        values = {"half-wave": mode.half_wave, "σ": mode.stress, **mode.resultants}
        cells = (number(values[name] * unit.factor, digits=4) for name, unit in columns.items())
        rows.append([mode.kind, number(mode.factor, digits=4), *cells])
    header = ["", "factor", *(f"{name} ({unit.label})" for name, unit in columns.items())]
    notes = [*notes, "σ is the largest compression at buckling."] if rows else notes
    return Table(title, header if rows else (), "l" + "r" * (len(header) - 1), rows, notes)


def signature_columns(signature: Signature) -> dict[str, Any]:
    """The lowest minimum of each kind, for a batch. Where there is none, its cells are empty."""
    units = units_of(signature.section)
    shown = {"factor": Printed(1.0, ""), "half_wave": units.length(), "stress": units.stress()}
    columns = {}
    for kind in KINDS:
        of_kind = [mode for mode in signature.minima if mode.kind == kind]
        lowest = min(of_kind, key=lambda mode: mode.factor, default=None)
        for key, unit in shown.items():
            label = f" [{unit.label}]" if units.convention and unit.label else ""
            columns[f"{kind}_{key}{label}"] = lowest and getattr(lowest, key) * unit.factor
    return columns
