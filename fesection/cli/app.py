"""The commands, and the one place where errors become messages and exit statuses."""

import gc
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer
from typer.core import TyperCommand

import fesection
from fesection import sources
from fesection.cli import console
from fesection.cli.commands.analyze import analyze
from fesection.cli.commands.batch import batch
from fesection.cli.commands.beam import beam
from fesection.cli.commands.buckle import buckle
from fesection.cli.commands.export import export
from fesection.cli.commands.mesh import mesh
from fesection.cli.commands.shapes import shapes
from fesection.cli.commands.stress import stress
from fesection.cli.commands.validate import validate
from fesection.cli.groups import with_groups
from fesection.errors import AnalysisError, InputError


class _Command(TyperCommand):
    """Refuses a repeated option: to keep only the last would drop a load without a word."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        given: list[Any] = self.make_parser(ctx).parse_args(list(args))[2]
        for option in self.params:
            single = not (option.multiple or getattr(option, "is_flag", False))
            if single and given.count(option) > 1:
                raise InputError(f"{option.opts[0]} is given more than once; it takes one value.")
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        from fesection.output.print_units import printing_in

        with printing_in(ctx.params.get("print_units")):
            return super().invoke(ctx)


# Plain help, as rich takes longer to import than all the rest of --help.
app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
COMMANDS: list[Callable[..., None]] = [
    analyze,
    stress,
    beam,
    buckle,
    batch,
    export,
    mesh,
    shapes,
    validate,
]
for command in COMMANDS:
    app.command(cls=_Command)(with_groups(command))


def _version(asked: bool) -> None:
    if asked:
        console.say(f"fesection {fesection.__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Beam cross-sections and members by finite elements. Try: fesection analyze A100"""


def run(arguments: list[str] | None = None) -> int:
    """Run a command line, and give its exit status."""
    try:
        with console.attached(), sources.recorded():
            app(arguments, prog_name="fesection")
    except SystemExit as stop:
        return stop.code if isinstance(stop.code, int) else int(stop.code is not None)
    except (InputError, AnalysisError) as error:
        console.tell(f"Error: {error}")
        return 2 if isinstance(error, InputError) else 1
    except KeyboardInterrupt:
        return 130
    except Exception as error:
        if os.environ.get("FESECTION_DEBUG"):
            raise
        cause = "out of memory" if isinstance(error, MemoryError) else repr(error)
        console.tell(f"Error: the run failed: {cause}. FESECTION_DEBUG=1 shows where.")
        return 1
    return 0


def main() -> None:
    # The libraries make a million lasting objects as they load; collecting among them is wasted.
    gc.set_threshold(500_000)
    status = run()
    gc.freeze()
    sys.exit(status)
