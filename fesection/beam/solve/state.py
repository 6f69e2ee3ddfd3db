"""The displacements and resultants at places along a member."""

from dataclasses import dataclass, fields
from typing import Any, Protocol

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.units import RESULTANTS


@dataclass(frozen=True, eq=False)
class State:
    """The displacements and resultants of a member at one x, or at many.

    Each field is a number, or an array shaped like `x`. Lengths and forces are in the member's
    units, and angles in radians. Resultants act on the face whose normal is +x. Indexing a state
    indexes all its fields.

    Attributes:
        x: The place along the member.
        u: The axial displacement of the centroid.
        v: The displacement of the shear centre along y.
        w: The displacement of the shear centre along z.
        twist: The rotation θ of the section about x.
        ry: Its rotation about y.
        rz: Its rotation about z.
        warping: The amplitude f of the warping displacement ω·f, per length.
        twist_1: θ', the rate of twist.
        twist_2: θ''.
        twist_3: θ'''.
        N: The axial force, positive in tension.
        Vy: The shear force along y, through the shear centre.
        Vz: The shear force along z, through the shear centre.
        My: The bending moment about y, positive with the top in tension.
        Mz: The bending moment about z, positive with the left in tension.
        T: The torque about the shear centre, Ts + Tw.
        Ts: St Venant's torque.
        Tw: The warping torque.
        B: The bimoment, a force times a length squared.
        Tn: The further torque that normal stresses carry on a twisted member. It is zero in a
            first-order analysis.

    Example:
        >>> import fesection as fs
        >>> fixed, tip_load = fs.Support(0, "fixed"), fs.Load(x=3, Fz=-2)
        >>> beam = fs.Beam({"Iy": 9}, length=3, E=1, supports=[fixed], loads=[tip_load])
        >>> state = beam.solve().at([0, 1.5])
        >>> state.My.round(6).tolist()
        [6.0, 3.0]
        >>> print(f"{state[1].w:.3f}")
        -0.625
    """

    x: Floats
    u: Floats
    v: Floats
    w: Floats
    twist: Floats
    ry: Floats
    rz: Floats
    warping: Floats
    twist_1: Floats
    twist_2: Floats
    twist_3: Floats
    N: Floats
    Vy: Floats
    Vz: Floats
    My: Floats
    Mz: Floats
    T: Floats
    Ts: Floats
    Tw: Floats
    B: Floats
    Tn: Floats

    def __getitem__(self, index: Any) -> "State":
        return State(*(np.asarray(values)[index] for values in vars(self).values()))

    def resultants(self) -> dict[str, Floats]:
        """The eight resultants that the stresses of a prismatic member follow from.

        Returns:
            N, Vy, Vz, My, Mz, Ts, Tw and B by name: the arguments of `Section.stress` for one x,
            and of `Section.cases` for many.

        Example:
            >>> import fesection as fs
            >>> fixed, pull = fs.Support(0, "fixed"), fs.Load(x=3, Fx=5)
            >>> beam = fs.Beam({"A": 1}, length=3, E=1, supports=[fixed], loads=[pull])
            >>> print(f"{beam.solve().at(1).resultants()['N']:.1f}")
            5.0
        """
        return {name: getattr(self, name) for name in RESULTANTS}


QUANTITIES = tuple(field.name for field in fields(State) if field.name != "x")


def shaped(state: State, shape: tuple[int, ...]) -> State:
    """`state` with its arrays in this shape; for no shape at all, with numbers."""
    return State(*(values.reshape(shape)[()] for values in vars(state).values()))


class MemberSolution(Protocol):
    """A solved load case, from any of the solvers."""

    @property
    def reactions(self) -> Floats:
        """The force on the member of each row of its `Restraints`."""

    @property
    def bedding_forces(self) -> Floats:
        """The concentrated forces (beddings, nodes, 7) that continuous holds put on the member."""

    def bedding(self, x: Floats, left: Bools | bool = False) -> Floats:
        """The force per length (beddings, n, 7) on the member at `x`, at each bedding's point."""

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        """The state at `x` (n,): just after a jump, or just before it where `left` is set."""
