"""Which module draws which kind of result, without importing those that are not needed."""

from importlib import import_module
from typing import Any

from fesection.errors import InputError

# From the name of a result's class to the package whose `pictures` has its `plot` and `write_vtk`.
# A section's VTK file is written by `vtk` itself.
_PACKAGES = {
    **dict.fromkeys(("Section", "Stress"), "section"),
    **dict.fromkeys(("Response", "Envelope", "Buckling", "Vibration"), "beam"),
    **dict.fromkeys(("SolidResponse", "SolidEnvelope", "SolidCut"), "solid"),
    "Signature": "local",
}


def writers_of(result: object) -> Any:
    kind = type(result)
    if not kind.__module__.startswith("fesection.") or kind.__name__ not in _PACKAGES:
        raise not_a_result(result)
    return import_module(f"fesection.output.{_PACKAGES[kind.__name__]}.pictures")


def not_a_result(given: object) -> InputError:
    name = type(given).__name__
    article = "an" if name[0] in "AEIOUaeiou" else "a"
    return InputError(
        "Give a Section, a Stress, the result of buckle or solve_solid, or that of a Beam's solve, "
        f"envelope, buckling or vibration, not {article} {name}."
    )
