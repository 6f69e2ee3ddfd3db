"""What `fesection beam` does for the solid member."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from typer import Context

from fesection.cli import console, outputs
from fesection.cli.groups import OutputOptions
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.beam import Beam


def run_solid(
    context: Context,
    member: "Beam",
    *,
    cases: Sequence[str],
    position: Any,
    tol: float | None,
    places: Sequence[float],
    probes: Sequence[Sequence[float]],
    cut: float | None,
    field: str | None,
    csv: Path | None,
    writing: OutputOptions,
) -> None:
    from fesection.output import scene
    from fesection.output.beam.study import positions_by_case
    from fesection.output.solid import documents, pictures, tables
    from fesection.output.solid.study import SolidStudy
    from fesection.prism.solid import SolidEnvelope, solve_solid
    from fesection.prism.solid.analysis import TOLERANCE, check_places

    pictures.check_field(field)
    if cut is not None and not (writing.plot or writing.show or writing.report):
        raise InputError("--cut chooses what to draw, so it needs --plot, --show or --report.")
    check_places(member, [*places, *([] if cut is None else [cut])], probes)

    positions = positions_by_case(member, cases[0] if len(cases) == 1 else None, position)
    with console.interruptible():
        tol = TOLERANCE if tol is None else tol
        envelope = SolidEnvelope(
            {case: solve_solid(member, case, position=positions[case], tol=tol) for case in cases}
        )
        study = SolidStudy(envelope, places, probes, cut)
        warnings = study.warnings
        view = pictures.scene_of(study, field) if writing.plot or writing.show else None
    if writing.vtk:
        pictures.write_vtk(study, writing.vtk)
    if view and writing.plot:
        scene.save_figure(scene.figure(view), writing.plot)
    if csv:
        documents.write_csv(study, csv)
    outputs.report(context, study)
    console.emit(
        writing.json,
        warnings,
        lambda: documents.solid_document(study),
        lambda: tables.solid_tables(study),
    )
    if view and writing.show:
        scene.show(view)
