"""The dimensions of a member's quantities, and the size below which each is only round-off."""

from collections.abc import Iterable

import numpy as np

from fesection.beam.sections.slices import gyration
from fesection.beam.solve.state import QUANTITIES, State
from fesection.beam.solve.statics import Statics

# The powers of force and of length.
DIMENSIONS = {
    **dict.fromkeys(("x", "y", "z", "u", "v", "w"), (0, 1)),
    **dict.fromkeys(("twist", "ry", "rz"), (0, 0)),
    **dict.fromkeys(("warping", "twist_1"), (0, -1)),
    "twist_2": (0, -2),
    "twist_3": (0, -3),
    **dict.fromkeys(("N", "Vy", "Vz", "Fx", "Fy", "Fz", "mT", "my", "mz"), (1, 0)),
    **dict.fromkeys(("My", "Mz", "T", "Ts", "Tw", "Tn", "b"), (1, 1)),
    "B": (1, 2),
    **dict.fromkeys(("qx", "qy", "qz"), (1, -1)),
    **dict.fromkeys(("sigma", "tau", "tau_xy", "tau_xz", "von_mises", "pressure"), (1, -2)),
}
# They are found by differentiating, so they are the least accurate and set no scale.
DERIVATIVES = ("twist_1", "twist_2", "twist_3")
_TORQUES, _TWISTS = ("T", "Ts", "Tw", "Tn", "B", "mT", "b"), ("twist", "warping", *DERIVATIVES)
# Of the largest force or displacement, in comparable terms.
_ROUND_OFF = 1e-9


def round_off(statics: Statics, states: Iterable[State]) -> dict[str, float]:
    """For each name of `DIMENSIONS`, the size below which it counts as zero in these states.

    Powers of the span make all resultants comparable with each other, and so all motions. Torsion
    compares with the rest through the size of the section instead.
    """
    span = float(np.diff(statics.grid.spans).max())
    radius = span if statics.rigid else float(gyration(statics.grid.sections).min())
    scale = {name: span**length for name, (_, length) in DIMENSIONS.items()}
    scale |= {name: scale[name] * radius / span for name in _TORQUES}
    scale |= {name: scale[name] * span / radius for name in _TWISTS}
    largest = {0: 0.0, 1: 0.0}  # by the power of force: of the motions, and of the resultants
    for state in states:
        for name in set(QUANTITIES) - set(DERIVATIVES):
            force, size = DIMENSIONS[name][0], abs(getattr(state, name)).max() / scale[name]
            largest[force] = max(largest[force], size)
    return {k: _ROUND_OFF * largest[force] * scale[k] for k, (force, _) in DIMENSIONS.items()}
