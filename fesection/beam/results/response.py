"""What a member does under one load case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import TWIST, UNKNOWNS, one_of
from fesection.beam.results import stresses
from fesection.beam.results.stations import peaks, stations
from fesection.beam.results.stresses import MemberExtremes, PointStresses
from fesection.beam.solve.grid import SAME_PLACE, nearest
from fesection.beam.solve.state import QUANTITIES, MemberSolution, State
from fesection.beam.solve.statics import Statics
from fesection.display import Displayed
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.beam.member import Beam
    from fesection.section import Stress


@dataclass(frozen=True)
class Reaction:
    """What a support and its springs put on the member, at the point that it holds."""

    x: float
    Fx: float
    Fy: float
    Fz: float
    T: float
    My: float
    Mz: float
    B: float


@dataclass(frozen=True, eq=False)
class Response(Displayed):
    """`critical_factor` is the lowest buckling factor, where a second-order analysis found one."""

    case: str
    second_order: bool
    critical_factor: float | None
    _warnings: tuple[str, ...] = field(repr=False)
    _beam: "Beam" = field(repr=False)
    _structure: Statics = field(repr=False)
    _solution: MemberSolution = field(repr=False)
    _points: Mapping[str, Sequence[float]] = field(repr=False)
    _E: float | None = field(repr=False)

    def at(self, x: ArrayLike, side: str = "right") -> State:
        """The state at one x or at many. At a jump, `side` chooses "left" or "right" of it."""
        places = self._on_member(x)
        left = one_of(side, ("left", "right"), "side") == "left"
        # Nothing jumps between the nodes, though finite elements differ slightly where they meet.
        jumps = np.isin(places.ravel(), self._structure.model.nodes)
        state = self._state(places.ravel(), left & jumps)
        return State(*(values.reshape(places.shape)[()] for values in vars(state).values()))

    def _on_member(self, x: ArrayLike) -> Floats:
        nodes = self._structure.model.nodes
        try:
            x = np.asarray(x, dtype=float)
        except (TypeError, ValueError):
            raise InputError(f"x must be a number or a list of numbers, not {x!r}.") from None
        node = nodes[nearest(nodes, x)]
        x = np.where(abs(x - node) <= SAME_PLACE * nodes[-1], node, x)
        if (off := ~((x >= 0) & (x <= nodes[-1]))).any():
            raise InputError(
                f"x = {x[off][0]:g} is off the member, which runs from 0 to {nodes[-1]:g}."
            )
        return x

    def _state(self, x: Floats, left: Bools | bool) -> State:
        names = [UNKNOWNS[i] for i in self._structure.still]
        if TWIST in self._structure.still:
            names += ["warping", "twist_1", "twist_2", "twist_3"]
        return replace(self._solution.state(x, left), **{name: np.zeros(len(x)) for name in names})

    @cached_property
    def stations(self) -> State:
        """The state along the member. An x appears twice where a value may jump."""
        return self._state(*stations(self._structure.model))

    def largest(self, name: str) -> tuple[float, float]:
        """The x and the value of the quantity `name` where its magnitude is greatest."""
        x, value = self._largest[one_of(name, QUANTITIES, "quantity")]
        return float(x), float(value)

    @cached_property
    def _largest(self) -> dict[str, tuple[float, float]]:
        def signed(x: Floats, left: Bools) -> Floats:
            return np.column_stack(list(vars(self._state(x, left)).values())[1:])

        x, left, _ = peaks(lambda *at: abs(signed(*at)), *stations(self._structure.model))
        return dict(zip(QUANTITIES, zip(x, np.diagonal(signed(x, left)), strict=True), strict=True))

    @cached_property
    def reactions(self) -> tuple[Reaction, ...]:
        """One for each support, in their order."""
        r, supports = self._structure.restraints, self._structure.supports
        forces = np.zeros((len(supports) + 1, 7))
        forces[r.support, r.unknown] = self._solution.reactions
        return tuple(
            Reaction(s.x, *row) for s, row in zip(supports, forces[:-1].tolist(), strict=True)
        )

    @cached_property
    def _search(self) -> tuple[MemberExtremes | None, tuple[str, ...]]:
        model = self._structure.model
        return (
            stresses.search(model, self._state, self.case) if model.profile.analysed else (None, ())
        )

    @property
    def extremes(self) -> MemberExtremes | None:
        """The extreme stresses of the whole member; None for a section given by constants."""
        return self._search[0]

    @property
    def warnings(self) -> tuple[str, ...]:
        """What bears on the member, its analysis and its extreme stresses."""
        return tuple(dict.fromkeys(self._warnings + self._search[1]))

    @cached_property
    def points(self) -> dict[str, PointStresses]:
        """The stresses along x at the member's named points."""
        return {
            name: stresses.follow(self._structure, self._state, name, point, self._E)
            for name, point in self._points.items()
        }

    def stress(self, x: float, side: str = "right") -> "Stress":
        """The stress field of the section at `x`, in its coordinates before any `move`."""
        state, model = self.at([float(self._on_member(x))], side), self._structure.model
        ((section, _),) = model.profile.groups(state.x, model.segment(state.x, side == "left"))
        return section.stress(
            **{k: float(v) for k, v in stresses.loads_on(section, state[0]).items()}
        )
