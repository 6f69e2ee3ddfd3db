from pathlib import Path
from typing import Annotated

from typer import Option

from fesection.cli import console, groups
from fesection.cli import options as o
from fesection.cli.source import analysed, loaded

_OUTPUT = "The file: .msh, .vtu or .vtk; or .inp, .bdf or .nas, which hold order 2 at most."


def mesh(
    source: o.Source,
    *,
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help=_OUTPUT)],
    solving: groups.MeshOptions,
    reading: groups.ReadOptions,
    printing: groups.PrintOptions,
) -> None:
    """Write a section's mesh: by default the one that analyze would use."""
    from fesection.output.documents import document, mesh_summary
    from fesection.output.meshes import check_mesh_target, write_mesh
    from fesection.output.text import Table
    from fesection.section.analysis import fixed_mesh

    mesh_size, order = solving.mesh_size, solving.order
    highest = check_mesh_target(output, order)
    o.check_outputs([source], (output, ()))
    shape = loaded(source, reading)
    if mesh_size is None and order is None and highest == 4:
        section = analysed(shape, solving)
        result, notes = section.mesh, section.warnings
    else:
        with console.interruptible():
            result = fixed_mesh(shape, mesh_size, highest if order is None else order)
        notes = shape.warnings
    write_mesh(result, output)
    notes += o.unconverted(printing.print_units, "mesh")
    summary = mesh_summary(result)
    table = Table(f"Wrote {output}", (), "lr", [(k, f"{v:,}") for k, v in summary.items()])
    console.emit(
        printing.json, notes, lambda: document(shape.unit, notes, mesh=summary), lambda: [table]
    )
