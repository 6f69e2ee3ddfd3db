"""The results of a buckling analysis."""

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
class Mode:
    """One way in which a member buckles.

    Its shape is scaled so that the largest of v, w and r·twist is 1, where r is the section's polar
    radius of gyration.

    Attributes:
        factor: The multiple of the loads at which it occurs.
        kind: "flexural" or "torsional", if that holds 99.9% of the strain energy. Otherwise
            "flexural-torsional" if axial force does most of the work, or else "lateral-torsional".
        Ncr: The largest compression at buckling, if axial force alone drives the mode; or None.
        Mcr: The largest bending moment at buckling, for a lateral-torsional mode in which axial
            force plays no part; or None.
        x: Rising places along the member.
        v: The displacement of the shear centre along y at each.
        w: The same along z.
        twist: The rotation about x at each.

    Example:
        >>> import fesection as fs
        >>> column = fs.Beam(
        ...     {"A": 100, "Iy": 4, "Iz": 1, "J": 9, "Iw": 0}, length=10, E=100, G=40,
        ...     supports=[fs.Support(0, "fork"), fs.Support(10, "fork")],
        ...     loads=[fs.Load(x=10, Fx=-2)],
        ... )
        >>> mode = column.buckling(modes=1).modes[0]
        >>> print(f"{mode.kind} at {mode.factor:.3f} times the load: Ncr = {mode.Ncr:.3f}")
        flexural at 4.935 times the load: Ncr = 9.870
    """

    factor: float
    kind: str
    Ncr: float | None
    Mcr: float | None
    x: Floats = field(repr=False)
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
            >>> column = fs.Beam(
            ...     {"A": 100, "Iy": 4, "Iz": 1, "J": 9, "Iw": 0}, length=10, E=100, G=40,
            ...     supports=[fs.Support(0, "fork"), fs.Support(10, "fork")],
            ...     loads=[fs.Load(x=10, Fx=-2)],
            ... )
            >>> column.buckling(modes=1).modes[0].at([2.5, 5]).v.round(3).tolist()
            [0.707, 1.0]
        """
        return state_at(self._field, x, side)


@dataclass(frozen=True, eq=False)
class Buckling(Displayed):
    """The lowest buckling modes of a load case. Made by `Beam.buckling`.

    Attributes:
        case: The name of the load case or combination.
        modes: The modes, by rising factor. There are none if the loads cannot buckle the member.
        converged: Whether elements of two orders agree on every factor to 1e-4.
        warnings: What bears on the member and on this analysis.
        beam: The member that was analysed.
        position: The x of the first wheel of a train where it gives the lowest factor, or one for
            each of several trains; None without trains.

    Example:
        >>> import fesection as fs
        >>> column = fs.Beam(
        ...     {"A": 100, "Iy": 5, "Iz": 1, "J": 9, "Iw": 0}, length=10, E=100, G=40,
        ...     supports=[fs.Support(0, "fork"), fs.Support(10, "fork")],
        ...     loads=[fs.Load(x=10, Fx=-1)],
        ... )
        >>> column.buckling(modes=3).factors.round(2).tolist()
        [9.87, 39.48, 49.35]
    """

    case: str
    modes: tuple[Mode, ...]
    converged: bool
    warnings: tuple[str, ...]
    beam: Any = field(default=None, repr=False)
    position: float | tuple[float, ...] | None = None

    @property
    def factors(self) -> Floats:
        """The factor of each mode: the multiple of the loads at which it occurs."""
        return np.array([mode.factor for mode in self.modes])


def field_of(mode: Mode) -> Field:
    """The mode as polynomials, for second-order analysis."""
    return mode._field
