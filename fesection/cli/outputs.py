"""The files and the window that the commands share."""

import os
import shlex
from typing import TYPE_CHECKING, Any

from typer import Context

from fesection import sources
from fesection.cli.groups import OutputOptions
from fesection.cli.options import check_outputs
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection import Section, Stress


def check(context: Context, writing: OutputOptions, loaded: bool) -> None:
    """Refuse, before any work, what `write` or `window` would."""
    given = context.params
    if given["field"]:
        from fesection.output.section.pictures import check_field

        if not (writing.plot or writing.show):
            raise InputError("--field chooses what to draw, so it needs --plot or --show.")
        check_field(given["field"], loaded)
    check_files([given["source"], given.get("cases")], writing)


def check_files(inputs: list[Any], writing: OutputOptions) -> None:
    if not (writing.vtk or writing.plot or writing.report or writing.show):
        return
    from fesection.output import scene, vtk
    from fesection.output.report.page import REPORT_SUFFIXES

    check_outputs(
        inputs,
        (writing.vtk, vtk.VTK_SUFFIXES),
        (writing.plot, scene.PICTURE_SUFFIXES),
        (writing.report, REPORT_SUFFIXES),
    )
    if writing.show:
        scene.check_window()


def write(context: Context, result: "Section | Stress", study: Any = None) -> None:
    given = context.params
    if given["plot"]:
        from fesection.output.plot import plot

        plot(result, given["plot"], given["field"])
    if given["vtk"]:
        from fesection.output.vtk import write_vtk

        write_vtk(result, given["vtk"])
    report(context, study or result)


def report(context: Context, result: Any) -> None:
    given = context.params
    if given["report"]:
        from fesection.output.report import origin, page

        named = [str(given[key]) for key in ("source", "file", "cases") if given.get(key)]
        # Each file once, though the command and the readers may spell its path differently.
        files = list(dict.fromkeys(map(os.path.abspath, named + sources.so_far())))
        page.write(result, given["report"], origin.Origin(_command(context), files))


def _command(context: Context) -> str:
    """A command line that gives the same results."""
    words = context.command_path.split()
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        if value is None or value == parameter.default:
            continue
        flag = [name for name in parameter.opts[:1] if name.startswith("-")]
        for each in value if isinstance(value, list | tuple) else [value]:
            words += flag if each is True else [*flag, str(each)]
    return shlex.join(words)


def window(context: Context, result: "Section | Stress") -> None:
    if context.params["show"]:
        from fesection.output.plot import plot

        plot(result, None, context.params["field"])
