import os
from contextlib import nullcontext
from dataclasses import asdict, replace
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from fesection.cli import console, groups
from fesection.cli import options as o

_INPUTS = (
    "A table with a column `section`, or with dimensions for --shape; several SECTIONs; or a "
    "folder of measured rail heads."
)
_SHAPE = "The table has a column for each dimension of this shape."
_WORKERS = "Processes on this machine; by default one for each core."
_SCHEDULER = "Analyse on the Dask cluster at this address."
_SHOWN = 5


def batch(
    inputs: Annotated[list[str], Argument(metavar="TABLE | SECTION...", help=_INPUTS)],
    *,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The results: .csv.")],
    shape: Annotated[str | None, o.option("--shape", "NAME", _SHAPE)] = None,
    workers: Annotated[int | None, o.option("--workers", "N", _WORKERS)] = None,
    timeout: Annotated[float, Option(metavar="SECONDS", help="The time limit of a row.")] = 600,
    scheduler: Annotated[str | None, o.option("--scheduler", "ADDRESS", _SCHEDULER)] = None,
    solving: groups.SolveOptions,
    buckling: groups.BucklingOptions,
    reading: groups.ReadOptions,
    printing: groups.PrintOptions,
) -> None:
    """The properties of many sections, on all cores; exits 1 if a row fails.

    With any of --N, --My, --Mz and --B, each row also gets its local and distortional buckling.
    An interrupted run resumes when the same command is run again.
    """
    from fesection.batch import jobs
    from fesection.batch.cluster import connected
    from fesection.batch.dispatch import Plan
    from fesection.batch.run import run_sheet
    from fesection.batch.sheet import read_sheet

    sheet = read_sheet(inputs, shape, of_heads=reading.rail is not None)
    paths = (s.path if isinstance(s, jobs.HeadSource) else s for s in sheet.sources)
    named = [os.path.join(sheet.base, path) for path in paths if isinstance(path, str)]
    o.check_outputs([*inputs, *named], (output, (".csv",)))
    how_to_solve = jobs.HowToSolve(
        **asdict(solving),
        print_units=printing.print_units,
        buckling=tuple(buckling.given().items()),
    )
    how_to_read = jobs.HowToRead.of(asdict(reading), sheet.base, sheet.unit)
    plan = Plan(jobs.record, how_to_solve, how_to_read, timeout, workers)
    with nullcontext() if scheduler is None else connected(scheduler, how_to_solve) as executor:
        summary = run_sheet(sheet, replace(plan, executor=executor), output)

    failed = len(summary.errors)
    if printing.json:
        from fesection.output.documents import document, dumps

        errors = [{"row": row + 1, "error": text} for row, text in summary.errors.items()]
        counts = {"rows": summary.rows, "resumed": summary.resumed, "failed": failed}
        console.say(dumps(document(None, summary.warnings, **counts, errors=errors)))
    else:
        resumed = f", {summary.resumed:,} from an earlier run" * bool(summary.resumed)
        console.say(f"Wrote {output}: {summary.rows - failed:,} of {summary.rows:,} rows{resumed}")
    console.warn(summary.warnings)
    for row, text in list(summary.errors.items())[:_SHOWN]:
        where = sheet.where(row)
        console.tell(f"Error: {text}" if text.startswith(where) else f"Error: {where}: {text}")
    if failed:
        console.tell(f"Error: {failed:,} of {summary.rows:,} rows failed; see the error column.")
        raise Exit(1)
