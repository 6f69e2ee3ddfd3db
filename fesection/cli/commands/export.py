import warnings
from pathlib import Path
from typing import Annotated

from typer import Option

from fesection.cli import console, groups
from fesection.cli import options as o
from fesection.cli.source import analysed, loaded
from fesection.errors import AnalysisWarning, InputError
from fesection.files import whole_file

_FORMAT = "nastran, abaqus, ansys or opensees."
_OUTPUT = "Write the card to this file, not to the terminal."
_MATERIAL_ID = "The number of Nastran's material; by default the id."


def export(
    source: o.Source,
    *,
    format: Annotated[str, o.option("--format", "F", _FORMAT)],
    output: Annotated[Path | None, Option("--output", "-o", metavar="FILE", help=_OUTPUT)] = None,
    id: Annotated[int, Option("--id", metavar="N", help="The number of the property.")] = 1,
    material_id: Annotated[int | None, o.option("--material-id", "N", _MATERIAL_ID)] = None,
    young: o.Young = None,
    nu: o.Nu = None,
    shear: Annotated[str | None, o.option("--G", "G", "The shear modulus.")] = None,
    density: Annotated[str | None, o.option("--density", "RHO", "Mass per volume.")] = None,
    solving: groups.SolveOptions,
    reading: groups.ReadOptions,
    printing: groups.PrintOptions,
) -> None:
    """A beam property card for another program."""
    from fesection.geometry import Material
    from fesection.output import cards
    from fesection.output.documents import document, dumps

    format = cards.check_format(format)
    o.check_outputs([source], (output, ()))
    material = None
    if (young, nu, shear, density) != (None,) * 4:
        if young is None or (nu is None and shear is None):
            raise InputError("A card's material needs --E, with --nu or --G.")
        material = Material("card", nu=nu, **o.amounts(E=young, G=shear, density=density))
    section = analysed(loaded(source, reading), solving)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", AnalysisWarning)
        card = cards.export(section, format, id=id, material_id=material_id, material=material)
    notes = [*section.warnings, *(str(warning.message) for warning in caught)]
    notes += o.unconverted(printing.print_units, "card")
    if output:
        with whole_file(output) as scratch:
            scratch.write_text(card, encoding="ascii")
    if printing.json:
        console.say(dumps(document(section.unit, notes, format=format, card=card)))
    else:
        console.say(f"Wrote {output}" if output else card.rstrip())
    console.warn(notes)
