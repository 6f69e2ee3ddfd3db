from typing import Annotated

from typer import Context

from fesection.cli import console, groups, outputs
from fesection.cli import options as o
from fesection.cli.source import analysed, loaded

_FIELDS = (
    "What to draw: mesh (the default), warped, omega, tau_Vy, tau_Vz, tau_Ts or tau_Tw; or wear, "
    "the default for a measured rail head."
)


def analyze(
    context: Context,
    source: o.Source,
    *,
    solving: groups.SolveOptions,
    reading: groups.ReadOptions,
    writing: groups.OutputOptions,
    field: Annotated[str | None, o.option("--field", "NAME", _FIELDS)] = None,
) -> None:
    """A section's properties, with their accuracy."""
    from fesection.output.documents import section_document
    from fesection.output.section.tables import section_tables

    outputs.check(context, writing, loaded=False)
    section = analysed(loaded(source, reading, writing), solving)
    outputs.write(context, section)
    console.emit(
        writing.json,
        section.warnings,
        lambda: section_document(section),
        lambda: section_tables(section),
    )
    outputs.window(context, section)
