from typing import Annotated

from typer import Context, Option

from fesection.cli import console, groups, outputs
from fesection.cli import options as o
from fesection.cli.source import loaded

_HALF_WAVE = "Also give the mode at this half-wavelength; repeatable."


def buckle(
    context: Context,
    source: o.Source,
    *,
    loading: groups.BucklingOptions,
    half_wave: Annotated[list[str] | None, o.option("--half-wave", "L", _HALF_WAVE)] = None,
    tol: Annotated[float, Option(metavar="TOL", help="Relative accuracy of the factors.")] = 5e-3,
    reading: groups.ReadOptions,
    writing: groups.OutputOptions,
) -> None:
    """Local and distortional buckling: the signature curve.

    Where the section's length unit is known, a number may carry its own: --N -100kN --E 210GPa.
    """
    import fesection
    from fesection.output.local.tables import signature_document, signature_tables

    if writing.show:
        raise fesection.InputError("The signature curve is drawn to a file: use --plot.")
    outputs.check_files([source], writing)
    shape = loaded(source, reading, writing)
    with console.interruptible():
        found = fesection.buckle(shape, **loading.given(), half_waves=half_wave or (), tol=tol)
    if writing.plot:
        fesection.plot(found, writing.plot)
    if writing.vtk:
        fesection.write_vtk(found, writing.vtk)
    outputs.report(context, found)
    console.emit(
        writing.json,
        found.warnings,
        lambda: signature_document(found),
        lambda: signature_tables(found),
    )
