from pathlib import Path
from typing import Annotated

from typer import Argument, Context

from fesection import units
from fesection.cli import console, groups, lengths, outputs
from fesection.cli import options as o
from fesection.cli.solid import run_solid
from fesection.errors import InputError

_FIELDS = (
    "Draw the member in 3D instead of diagrams: von_mises, sigma, tau, omega, displacement, or "
    "mode_1 and so on. The solid member has each stress and displacement, and distortion."
)
_POSITION = "Stand the train with its first wheel at X, or each of several trains."
_THEORY = "shear-deformable, vlasov or solid, in place of the file's."
_PROBE = "Solid member: the stresses and displacements at this point; repeatable."
_CUT = "Solid member: draw the section at X instead of the surface."
_TOL = "Relative accuracy of the properties; of a solid member's stresses, 0.01 by default."


def beam(
    context: Context,
    file: Annotated[Path, Argument(metavar="FILE", help="A beam file (.toml).")],
    *,
    at: Annotated[list[str] | None, o.option("--at", "X", "Values at x; repeatable.")] = None,
    case: Annotated[
        str | None, o.option("--case", "NAME", "Only this load case or combination.")
    ] = None,
    theory: Annotated[str | None, o.option("--theory", "NAME", _THEORY)] = None,
    probe: Annotated[list[str] | None, o.option("--probe", "X,Y,Z", _PROBE)] = None,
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
    tol: Annotated[float | None, o.option("--tol", "TOL", _TOL)] = None,
    allow_geo: o.AllowGeo = False,
    writing: groups.OutputOptions,
    csv: Annotated[Path | None, o.option("--csv", "FILE", "Write the stations to .csv.")] = None,
    field: Annotated[str | None, o.option("--field", "NAME", _FIELDS)] = None,
    cut: Annotated[str | None, o.option("--cut", "X", _CUT)] = None,
) -> None:
    """A member: resultants, stresses, buckling and vibration."""
    from fesection.beam import Beam
    from fesection.beam.input.file import from_table, read_beam_file
    from fesection.output import scene
    from fesection.output.beam import diagrams, documents, pictures, tables
    from fesection.output.beam.study import Study

    vtk, plot, show = writing.vtk, writing.plot, writing.show
    given_places = [lengths.parsed(text, "--at", "X")[0] for text in at or ()]
    if modes is not None and not (buckling or vibration):
        raise InputError("--modes needs --buckling or --vibration.")
    if preload and not vibration:
        raise InputError("--preload needs --vibration.")
    if field and not (plot or show):
        raise InputError("--field chooses what to draw, so it needs --plot or --show.")
    o.check_outputs([file], (csv, (".csv",)))
    outputs.check_files([file], writing)

    given_positions = [] if position is None else lengths.parsed(position, "--position")
    given_probes = [lengths.parsed(text, "--probe", "X,Y,Z") for text in probe or ()]
    given_cut = None if cut is None else lengths.parsed(cut, "--cut", "X")[0]
    with console.interruptible():
        data = read_beam_file(file) | ({} if theory is None else {"theory": theory})
        is_solid = str(data.get("theory")).lower() == "solid"
        of_section = 1e-4 if tol is None or is_solid else tol
        member = from_table(Beam, data, file, tol=of_section, allow_geo=allow_geo)
    places = [lengths.along(member, x, "--at") for x in given_places]
    positions = [lengths.along(member, x, "--position") for x in given_positions] or None
    probes = [
        [lengths.along(member, x, "--probe"), *(units.in_units(v, member.unit) for v in across)]
        for x, *across in given_probes
    ]
    if is_solid:
        asked = {"--buckling": buckling, "--vibration": vibration, "--second-order": second_order}
        if refused := [flag for flag, is_given in asked.items() if is_given]:
            raise InputError(
                f"The solid member does not take {refused[0]}. Use --theory shear-deformable."
            )
        run_solid(
            context, member, cases=member.cases if case is None else [case], position=positions,
            tol=tol, places=places, probes=probes, field=field, csv=csv, writing=writing,
            cut=None if given_cut is None else lengths.along(member, given_cut, "--cut"),
        )  # fmt: skip
        return
    if probes or cut is not None:
        raise InputError(f"{'--probe' if probes else '--cut'} needs --theory solid.")

    pictures.check_field(field, buckling or vibration)
    with console.interruptible():
        study = Study.of(
            member,
            case,
            places,
            position=positions,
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
