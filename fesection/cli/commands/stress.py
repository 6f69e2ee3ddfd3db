from pathlib import Path
from typing import Annotated, Any

from typer import Context

from fesection.cli import console, groups, outputs
from fesection.cli import options as o
from fesection.cli.source import analysed, loaded
from fesection.errors import InputError

_FIELDS = (
    "What to draw: von_mises (the default), sigma, tau, tau_xy, tau_xz, sigma_1, sigma_3, or any "
    "field of analyze."
)


def stress(
    context: Context,
    source: o.Source,
    *,
    n: o.AxialForce = None,
    vy: Annotated[str | None, o.option("--Vy", "LOAD", "Shear force along y.")] = None,
    vz: Annotated[str | None, o.option("--Vz", "LOAD", "Shear force along z.")] = None,
    my: o.MomentY = None,
    mz: o.MomentZ = None,
    ts: Annotated[str | None, o.option("--Ts", "LOAD", "St Venant torque.")] = None,
    tw: Annotated[str | None, o.option("--Tw", "LOAD", "Warping torque.")] = None,
    b: o.Bimoment = None,
    cases: Annotated[
        Path | None, o.option("--cases", "FILE", "Load cases, a column a resultant.")
    ] = None,
    through: Annotated[str | None, o.option("--through", "Y,Z", "Where N, Vy and Vz act.")] = None,
    at: Annotated[
        list[str] | None, o.option("--at", "Y,Z", "Stresses at a point; repeatable.")
    ] = None,
    cut: Annotated[
        list[str] | None, o.option("--cut", "Y1,Z1,Y2,Z2", "Shear flow through a line; repeatable.")
    ] = None,
    fy: Annotated[
        str | None, o.option("--fy", "STRESS", "Yield strength, for the utilisation.")
    ] = None,
    solving: groups.SolveOptions,
    reading: groups.ReadOptions,
    writing: groups.OutputOptions,
    field: Annotated[str | None, o.option("--field", "NAME", _FIELDS)] = None,
) -> None:
    """Stresses under the eight resultants.

    Where the section's length unit is known, a load may carry its own: --My 25kNm.
    """
    from fesection import units
    from fesection.output.documents import stress_document
    from fesection.output.section.stress_tables import stress_tables
    from fesection.output.section.study import StressStudy
    from fesection.readers.tabular.cases import read_cases
    from fesection.units import RESULTANTS

    texts = {
        name: text for name in RESULTANTS if (text := context.params[name.lower()]) is not None
    }
    if cases and texts:
        raise InputError(f"Give the loads either in --cases or as --{next(iter(texts))}, not both.")
    if not cases and not texts:
        raise InputError(
            f"Give a load ({', '.join('--' + name for name in RESULTANTS)}) or --cases."
        )
    places = [(y, z) for y, z in (o.numbers(text, "--at", "Y,Z") for text in at or ())]
    lines = [o.numbers(text, "--cut", "Y1,Z1,Y2,Z2") for text in cut or ()]
    point = None if through is None else o.numbers(through, "--through", "Y,Z")
    outputs.check(context, writing, loaded=True)

    shape = loaded(source, reading, writing)
    strength = (
        None if fy is None else units.in_units(units.amount(fy, "fy", units.STRESS), shape.unit)
    )
    names: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    loads: dict[str, Any]
    if cases:
        names, loads, notes = read_cases(cases, shape.unit)
    else:
        parsed = {name: units.parse_load(text, name, shape.unit) for name, text in texts.items()}
        loads = {name: value for name, (value, _) in parsed.items()}
        bare = [name for name, (value, carried) in parsed.items() if value and not carried]
        if bare and (shape.unit in ("in", "ft") or any(c for _, c in parsed.values())):
            notes = (f"{', '.join(bare)} had no unit, so N and {shape.unit} were taken.",)

    section = analysed(shape, solving)
    with console.interruptible():
        many = section.cases(**loads, through=point, fy=strength) if cases else None
        if many:
            result = section.stress(**{k: v[many.governing] for k, v in many.resultants.items()})
        else:
            result = section.stress(**loads, through=point)
        cuts = [result.cut(line[:2], line[2:]) for line in lines]
        study = StressStudy(result, places, cuts, strength, many, names, notes)
        warnings = study.warnings
    outputs.write(context, result, study)
    console.emit(
        writing.json, warnings, lambda: stress_document(study), lambda: stress_tables(study)
    )
    outputs.window(context, result)
