"""The initial shape of a member, which is free of stress: sine waves and buckling modes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import Imperfection
from fesection.beam.input.unknowns import RY, RZ, V, W
from fesection.beam.results.stations import peaks
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.grid import Grid, on_stretch
from fesection.beam.solve.mixed.field import Field
from fesection.beam.stability.geometric import SLOPES
from fesection.beam.stability.modes import Buckling, field_of
from fesection.beam.stability.shapes import TOLERANCE
from fesection.errors import InputError

# A mode is not scaled by a motion below this share of its largest: the others would be huge.
_LEAST_MOTION = 1e-2


@dataclass(frozen=True, eq=False)
class InitialShape:
    """The sum of a member's imperfections."""

    grid: Grid
    bows: Sequence[tuple[int, Imperfection]]  # half sine waves, each with its sign
    modes: Sequence[tuple[float, Field]]  # buckling modes, each with its scale

    @classmethod
    def of(
        cls,
        grid: Grid,
        imperfections: Sequence[Imperfection],
        signs: Sequence[int],
        buckling: Buckling,
    ) -> "InitialShape":
        bows, modes = [], []
        for part, sign in zip(imperfections, signs, strict=True):
            if part.mode:
                scale, mode = _scaled_mode(grid, part, buckling)
                modes.append((sign * scale, mode))
            else:
                bows.append((sign, part))
        return cls(grid, bows, modes)

    def at(self, x: Floats, left: Bools | bool = False) -> tuple[Floats, Floats]:
        """The unknowns and their derivatives, (n, 7) each."""
        values, rates = np.zeros((2, len(x), 7))
        for sign, bow in self.bows:
            start, end = self.grid.nodes[self.grid.stretch(bow.start, bow.end)]
            inside = on_stretch(x, left, start, end)
            k, amplitudes = np.pi / (end - start), sign * np.array([bow.v, bow.w, bow.twist])
            values[:, SLOPES] += np.outer(inside * np.sin(k * (x - start)), amplitudes)
            rates[:, SLOPES] += np.outer(inside * k * np.cos(k * (x - start)), amplitudes)
        values[:, RZ], values[:, RY] = rates[:, V], -rates[:, W]
        for scale, mode in self.modes:
            mode_values, mode_rates = mode.shape(x, left)
            values += scale * mode_values
            rates += scale * mode_rates
        return values, rates


def _scaled_mode(grid: Grid, part: Imperfection, buckling: Buckling) -> tuple[float, Field]:
    """The mode that `part` names, and the scale at which its peak is the amplitude given."""
    number = part.mode or 1
    if number > len(buckling.modes):
        raise InputError(
            f"An imperfection asks for mode {number}, but case {buckling.case!r} has "
            f"{len(buckling.modes) or 'no'} buckling modes."
        )
    mode = buckling.modes[number - 1]
    name = next(name for name in ("v", "w", "twist") if getattr(part, name))

    def both_ways(x: Floats, left: Bools) -> Floats:
        return np.outer(getattr(mode.at(x, left), name), [1, -1])

    up, down = peaks(both_ways, mode.x, np.zeros(len(mode.x), bool)).value
    peak = up if up > (1 - TOLERANCE) * down else -down  # of equal peaks, the positive one
    lever = gyration(grid.sections).mean() if name == "twist" else 1
    if abs(peak) * lever < _LEAST_MOTION:
        raise InputError(
            f"Mode {number} of case {buckling.case!r} is {mode.kind} with almost no {name}, so "
            "scale it by another of v, w and twist."
        )
    return getattr(part, name) / peak, field_of(mode)
