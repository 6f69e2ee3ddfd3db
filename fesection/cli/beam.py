from pathlib import Path
from typing import Annotated

from typer import Argument, Context

from fesection.cli import console, groups, outputs
from fesection.cli import options as o
from fesection.errors import InputError

_FIELDS = (
    "Draw the member in 3D instead of diagrams: von_mises, sigma, tau, omega, displacement, or "
    "mode_1 and so on."
)


def beam(
    context: Context,
    file: Annotated[Path, Argument(metavar="FILE", help="A beam file (.toml).")],
    *,
    at: Annotated[list[str] | None, o.option("--at", "X", "Values at x; repeatable.")] = None,
    case: Annotated[
        str | None, o.option("--case", "NAME", "Only this load case or combination.")
    ] = None,
    buckling: Annotated[
        bool, o.option("--buckling", None, "Find the lowest buckling factors and modes.")
    ] = False,
    modes: Annotated[int | None, o.option("--modes", "N", "How many modes; 5 by default.")] = None,
    second_order: Annotated[
        bool, o.option("--second-order", None, "Include the geometric stiffness and imperfections.")
    ] = False,
    tol: o.Tol = 1e-4,
    allow_geo: o.AllowGeo = False,
    writing: groups.OutputOptions,
    csv: Annotated[Path | None, o.option("--csv", "FILE", "Write the stations to .csv.")] = None,
    field: Annotated[str | None, o.option("--field", "NAME", _FIELDS)] = None,
) -> None:
    """A member: resultants, stresses and buckling."""
    from fesection.beam import Beam, Envelope
    from fesection.output import scene
    from fesection.output.beam import diagrams, documents, pictures, tables
    from fesection.output.beam.study import Study

    vtk, plot, show = writing.vtk, writing.plot, writing.show
    places = [o.numbers(text, "--at", "X")[0] for text in at or ()]
    if modes is not None and not buckling:
        raise InputError("--modes needs --buckling.")
    if field and not (plot or show):
        raise InputError("--field chooses what to draw, so it needs --plot or --show.")
    pictures.check_field(field, buckling)
    o.check_outputs([file], (csv, (".csv",)))
    outputs.check_files([file], writing)

    with console.interruptible():
        member = Beam.read(file, tol=tol, allow_geo=allow_geo)
        names = member.cases if case is None else [case]
        envelope = Envelope({name: member.solve(name, second_order=second_order) for name in names})
        count = 5 if modes is None else modes
        found = {name: member.buckling(name, modes=count) for name in names if buckling}
        study = Study(member, envelope, found, places)
        warnings = study.warnings
        view = pictures.scene_of(study, field) if field or show else None
    if vtk:
        pictures.write_vtk(study, vtk)
    if plot:
        scene.save_figure(scene.figure(view) if view and field else diagrams.figure_of(study), plot)
    if csv:
        documents.write_csv(study, csv)
    outputs.report(context, study)
    console.emit(
        writing.json,
        warnings,
        lambda: documents.beam_document(study),
        lambda: tables.beam_tables(study),
    )
    if view and show:
        scene.show(view)
