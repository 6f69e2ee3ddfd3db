"""The displacements and resultants at places along a member."""

from dataclasses import dataclass, fields
from typing import Any, Protocol

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.units import RESULTANTS

# What the stresses of a section follow from.


@dataclass(frozen=True, eq=False)
class State:
    """Each field has a value for each `x`.

    `u` is at the centroid, `v` and `w` at the shear centre. `twist_1` to `twist_3` are the
    derivatives of the twist. `T` is `Ts + Tw`. `Tn` is the further torque that normal stresses
    carry on a twisted member; it is zero in a first-order analysis.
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
        """The arguments of `Section.stress`."""
        return {name: getattr(self, name) for name in RESULTANTS}


QUANTITIES = tuple(field.name for field in fields(State))[1:]


class MemberSolution(Protocol):
    """A solved load case. `reactions` has a value for each restraint."""

    @property
    def reactions(self) -> Floats: ...

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        """The state at `x`: just after a jump, or just before it where `left` is set."""
