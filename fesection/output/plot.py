"""The one function that draws any result."""

import os
from typing import Any

from fesection.errors import InputError
from fesection.output.kinds import writers_of
from fesection.output.print_units import printing_in
from fesection.readers.drawing.choice import AmbiguousSection


def plot(
    result: Any,
    path: str | os.PathLike[str] | None = None,
    field: str | None = None,
    *,
    print_units: str | None = None,
) -> None:
    """Draw a result to a file, or in a window.

    Args:
        result: A `Section`, a `Stress`, what a `Beam` solved, or what `buckle` found. An
            `AmbiguousSection` error gives the parts to choose from.
        path: A .png, .jpg, .pdf or .svg file. Without it, a window opens.
        field: `mesh`, `warped` or any name of the VTK file. By default it is a section's mesh, a
            measured rail's `wear`, or a load case's von Mises stress. A member's result gives its
            diagrams or modes; with a field, or in a window, it gives the member in 3D.
        print_units: `metric` or `us`, for the units of a steel table. By default the picture is
            in the result's own units.

    Raises:
        InputError: The field is unknown, or the file cannot be written.
        AnalysisError: There is no OpenGL, or no display for a window.

    Example:
        >>> import os, fesection as fs
        >>> fs.plot(fs.analyze("A45"), "warping.png", field="omega")
        >>> os.path.exists("warping.png")
        True
    """
    with printing_in(print_units):
        if isinstance(result, AmbiguousSection):
            from fesection.output.parts import plot_parts

            if path is None:
                raise InputError("A drawing's parts are drawn to a file, so give a path.")
            plot_parts(result, path)
        else:
            writers_of(result).plot(result, path, field)
