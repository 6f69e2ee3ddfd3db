"""The units of a member's quantities, and which of them are worth showing."""

import numpy as np

from fesection.beam import Response
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.state import QUANTITIES
from fesection.output.text import length_power

# The powers of force and of length.
DIMENSIONS = {
    **dict.fromkeys(("x", "y", "z", "u", "v", "w"), (0, 1)),
    **dict.fromkeys(("twist", "ry", "rz"), (0, 0)),
    **dict.fromkeys(("warping", "twist_1"), (0, -1)),
    "twist_2": (0, -2),
    "twist_3": (0, -3),
    **dict.fromkeys(("N", "Vy", "Vz", "Fx", "Fy", "Fz"), (1, 0)),
    **dict.fromkeys(("My", "Mz", "T", "Ts", "Tw", "Tn"), (1, 1)),
    "B": (1, 2),
    **dict.fromkeys(("sigma", "tau", "tau_xy", "tau_xz", "von_mises"), (1, -2)),
}


def unit_of(name: str, unit: str | None) -> str:
    """The file does not name its unit of force, so that is written as F."""
    force, length = DIMENSIONS[name]
    power = length_power(unit, abs(length))
    head = "F" if force else "rad"
    if length > 0:
        return f"F·{power}" if force else power
    return f"{head}/{power}" if length else head


def noise(response: Response) -> dict[str, float]:
    """For each quantity, the size below which it is only round-off."""
    model, stations = response._structure.model, response.stations
    span = float(np.diff(model.spans).max())
    # Twist compares with the other motions through the size of the section, not of the span.
    radius = span if response._structure.rigid else float(gyration(model.sections).min())
    lengths = {name: span**length for name, (_, length) in DIMENSIONS.items()}
    for name in ("T", "Ts", "Tw", "Tn", "B", "twist", "warping", "twist_1", "twist_2", "twist_3"):
        lengths[name] *= radius / span if DIMENSIONS[name][0] else span / radius
    largest = [0.0, 0.0]
    for name in set(QUANTITIES) - {"twist_1", "twist_2", "twist_3"}:
        force = DIMENSIONS[name][0]
        largest[force] = max(largest[force], abs(getattr(stations, name)).max() / lengths[name])
    return {name: 1e-9 * largest[force] * lengths[name] for name, (force, _) in DIMENSIONS.items()}


def acting(response: Response) -> set[str]:
    """The quantities that are not zero all along the member."""
    floor, stations = noise(response), response.stations
    return {name for name in QUANTITIES if abs(getattr(stations, name)).max() > floor[name]}
