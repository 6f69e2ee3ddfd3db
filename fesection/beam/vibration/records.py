"""The results of a vibration analysis."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Bools, Floats
from fesection.beam.solve.mixed.field import Field
from fesection.beam.solve.state import State
from fesection.beam.stability.shapes import state_at
from fesection.display import Displayed


@dataclass(frozen=True, eq=False)
class VibrationMode:
    """One way in which a member vibrates freely.

    Its shape is scaled so that the largest of u, v, w and r·twist is 1, where r is the section's
    polar radius of gyration.

    Attributes:
        frequency: In cycles per unit of time: hertz, if masses are in force·s²/length.
        kind: "axial", "flexural" or "torsional", if that holds 99.9% of the strain energy.
            Otherwise the parts that count, joined, as in "flexural-torsional".
        motion: The largest of its motions, in the mean square along the member: "u", "v" or "w"
            of the centre of mass, or "twist" times r.
        x: Rising places along the member.
        u: The axial displacement of the centroid at each.
        v: The displacement of the shear centre along y at each.
        w: The same along z.
        twist: The rotation about x at each.

    Example:
        >>> import fesection as fs
        >>> beam = fs.Beam(
        ...     "rectangle:b=20,h=40", length=2000, E=210e3, nu=0.3, density=7.85e-9,
        ...     supports=[fs.Support(0, "fixed")],
        ... )
        >>> for mode in beam.vibration(modes=2).modes:
        ...     print(f"{mode.frequency:.2f} Hz, {mode.kind} in {mode.motion}")
        4.18 Hz, flexural in v
        8.35 Hz, flexural in w
    """

    frequency: float
    kind: str
    motion: str
    x: Floats = field(repr=False)
    u: Floats = field(repr=False)
    v: Floats = field(repr=False)
    w: Floats = field(repr=False)
    twist: Floats = field(repr=False)
    _field: Field = field(repr=False)

    def at(self, x: ArrayLike, side: str | Bools = "right") -> State:
        """All displacements and resultants of the mode, at its scale.

        Args:
            x: One place along the member, or many.
            side: At a jump, "left" or "right" of it; or an array that is true for the left.

        Returns:
            The state, with fields shaped like `x`.

        Raises:
            InputError: If an x is off the member.

        Example:
            >>> import fesection as fs
            >>> beam = fs.Beam(
            ...     "rectangle:b=20,h=40", length=2000, E=210e3, nu=0.3, density=7.85e-9,
            ...     supports=[fs.Support(0, "fixed")],
            ... )
            >>> beam.vibration(modes=1).modes[0].at([1000, 2000]).v.round(2).tolist()
            [0.34, 1.0]
        """
        return state_at(self._field, x, side)


@dataclass(frozen=True, eq=False)
class Vibration(Displayed):
    """The lowest natural modes of a member. Made by `Beam.vibration`.

    Attributes:
        case: The load case or combination that preloads the member, or None.
        modes: The modes, by rising frequency.
        converged: Whether elements of two orders agree on every frequency to 1e-4.
        warnings: What bears on the member and on this analysis.
        beam: The member that was analysed.

    Example:
        >>> import fesection as fs
        >>> beam = fs.Beam(
        ...     "rectangle:b=20,h=40", length=2000, E=210e3, nu=0.3, density=7.85e-9,
        ...     supports=[fs.Support(0, "fixed")],
        ... )
        >>> beam.vibration(modes=3).frequencies.round(1).tolist()
        [4.2, 8.4, 26.2]
    """

    case: str | None
    modes: tuple[VibrationMode, ...]
    converged: bool
    warnings: tuple[str, ...]
    beam: Any = field(default=None, repr=False)

    @property
    def frequencies(self) -> Floats:
        """The frequency of each mode, in cycles per unit of time."""
        return np.array([mode.frequency for mode in self.modes])
