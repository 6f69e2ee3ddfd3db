from typing import Annotated

from typer import Exit, Option

from fesection.cli import console
from fesection.cli import options as o

_ALL = "Also compare the railway rails of EN 13674 with their published values."


def validate(
    json: o.Json = False, everything: Annotated[bool, Option("--all", help=_ALL)] = False
) -> None:
    """The DIN 536 table beside our results; exits 1 if one leaves its tolerance."""
    from fesection.output.rails.din536 import validation_document, validation_tables
    from fesection.section import din536, en13674

    with console.interruptible():
        rows = din536.compare() + (en13674.compare() if everything else [])
    console.emit(json, (), lambda: validation_document(rows), lambda: validation_tables(rows))
    if not all(row.passed for row in rows):
        raise Exit(1)
