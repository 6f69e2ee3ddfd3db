"""Which module draws which kind of result, without importing those that are not needed."""

from importlib import import_module
from typing import Any

# From the package that makes a result to the module with its `plot` and `write_vtk`.
_WRITERS = {
    "fesection.section": "fesection.output.section.pictures",  # whose VTK is in `vtk` itself
    "fesection.prism.local": "fesection.output.local.pictures",
    "fesection.prism.solid": "fesection.output.solid.pictures",
}
_OTHERWISE = "fesection.output.beam.pictures"  # which also refuses what is no result at all


def writers_of(result: object) -> Any:
    made_in = type(result).__module__
    found = (module for package, module in _WRITERS.items() if made_in.startswith(package))
    return import_module(next(found, _OTHERWISE))
