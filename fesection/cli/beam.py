from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Context

from fesection import units
from fesection.cli import console, groups, outputs
from fesection.cli import options as o
from fesection.errors import InputError

_FIELDS = (
    "Draw the member in 3D instead of diagrams: von_mises, sigma, tau, omega, displacement, or "
    "mode_1 and so on."
)
_POSITION = "Stand the train with its first wheel at X, or each of several trains."


def beam(
    context: Context,
    file: Annotated[Path, Argument(metavar="FILE", help="A beam file (.toml).")],
    *,
    at: Annotated[list[str] | None, o.option("--at", "X", "Values at x; repeatable.")] = None,
    case: Annotated[
        str | None, o.option("--case", "NAME", "Only this load case or combination.")
    ] = None,
    position: Annotated[str | None, o.option("--position", "X[,X]", _POSITION)] = None,
    buckling: Annotated[
        bool, o.option("--buckling", None, "Find the lowest buckling factors and modes.")
    ] = False,
    vibration: Annotated[
        bool, o.option("--vibration", None, "Find the lowest natural frequencies and modes.")
    ] = False,
    preload: Annotated[
        bool, o.option("--preload", None, "With --vibration: under the loads of the case.")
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
    """A member: resultants, stresses, buckling and vibration."""
    from fesection.beam import Beam
    from fesection.output import scene
    from fesection.output.beam import diagrams, documents, pictures, tables
    from fesection.output.beam.study import Study

    vtk, plot, show = writing.vtk, writing.plot, writing.show
    places = [o.numbers(text, "--at", "X")[0] for text in at or ()]
    if modes is not None and not (buckling or vibration):
        raise InputError("--modes needs --buckling or --vibration.")
    if preload and not vibration:
        raise InputError("--preload needs --vibration.")
    if field and not (plot or show):
        raise InputError("--field chooses what to draw, so it needs --plot or --show.")
    pictures.check_field(field, buckling or vibration)
    o.check_outputs([file], (csv, (".csv",)))
    outputs.check_files([file], writing)

    with console.interruptible():
        member = Beam.read(file, tol=tol, allow_geo=allow_geo)
        study = Study.of(
            member,
            case,
            places,
            position=None if position is None else _positions(position),
            second_order=second_order,
            buckling=buckling,
            vibration=vibration,
            preload=preload,
            modes=5 if modes is None else modes,
        )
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


def _positions(text: str) -> list[Any]:
    """Each a number, or a length with its unit."""
    return [units.amount(word, "--position", units.LENGTH) for word in text.split(",")]
