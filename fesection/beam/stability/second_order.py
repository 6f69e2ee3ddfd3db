"""Equilibrium with the geometric stiffness, from an initial shape that is free of stress."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import TWIST, Imperfection
from fesection.beam.results.stations import peaks, stations
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.elements import Discretisation, Field
from fesection.beam.solve.grid import Grid, nearest
from fesection.beam.solve.refinement import converged, first_edges
from fesection.beam.solve.restraints import Restraints
from fesection.beam.solve.state import State
from fesection.beam.stability.buckling import Buckling
from fesection.beam.stability.geometric import SLOPES, Geometric, Prestress
from fesection.errors import InputError

# In radians. At this angle the cosine, which the theory takes as 1, is 2% less.
_SMALL = 0.2


@dataclass(frozen=True, eq=False)
class InitialShape:
    """Half sine waves, plus buckling modes with their scales."""

    model: Grid
    bows: Sequence[Imperfection]
    modes: Sequence[tuple[float, Field]]

    def __call__(self, x: Floats, left: Bools | bool = False) -> tuple[Floats, Floats]:
        """The unknowns and their derivatives, of which only v, w and the twist matter."""
        shape, nodes = np.zeros((2, len(x), 7)), self.model.nodes
        for bow in self.bows:
            stretch = [bow.start or 0.0, nodes[-1] if bow.end is None else bow.end]
            start, end = nodes[nearest(nodes, np.array(stretch))]
            inside = np.where(left, (x > start) & (x <= end), (x >= start) & (x < end))
            k = np.pi / (end - start)
            waves = inside * np.array([np.sin(k * (x - start)), k * np.cos(k * (x - start))])
            shape[..., SLOPES] += waves[..., None] * [bow.v, bow.w, bow.twist]
        for scale, mode in self.modes:
            shape += scale * np.array(mode.shape(x, left))
        return shape[0], shape[1]


@dataclass(frozen=True, eq=False)
class SecondOrder:
    field: Field
    prestress: Prestress
    initial: InitialShape

    @property
    def reactions(self) -> Floats:
        return self.field.reactions

    @property
    def warnings(self) -> tuple[str, ...]:
        state = self.field.state(*stations(self.prestress.model))
        if (angle := abs(np.array([state.twist, state.ry, state.rz])).max()) <= _SMALL:
            return ()
        return (f"A section turns by {angle:.2g} rad, but the theory holds for small rotations.",)

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        state = self.field.state(x, left)
        rate = state.twist_1 + self.initial(x, left)[1][:, TWIST]
        return replace(state, Tn=self.prestress.at_shear_centre(x, left)[:, 2, 2] * rate)


def solve_second_order(
    prestress: Prestress,
    restraints: Restraints,
    imperfections: Sequence[Imperfection],
    buckling: Buckling,
) -> SecondOrder:
    model = prestress.model
    if buckling.modes and (factor := buckling.modes[0].factor) <= 1:
        raise InputError(
            f"The loads of case {buckling.case!r} are past the critical ones: the member buckles "
            f"at {factor:.5g} times them, in a {buckling.modes[0].kind} mode."
        )
    modes = [_scaled_mode(model, part, buckling) for part in imperfections if part.mode]
    initial = InitialShape(model, [part for part in imperfections if not part.mode], modes)

    def solve(mesh: Discretisation) -> Floats:
        geometric = Geometric(mesh, prestress)
        bowed = geometric.force(*initial(mesh.x), initial(model.nodes)[0])
        return mesh.factors(geometric.matrix).solve(mesh.load(prestress.loading) - bowed)

    edges = modes[0][1].edges if modes else first_edges(model, 2)
    return SecondOrder(converged(model, restraints, edges, solve), prestress, initial)


def _scaled_mode(model: Grid, part: Imperfection, buckling: Buckling) -> tuple[float, Field]:
    number = part.mode or 1
    if number > len(buckling.modes):
        raise InputError(
            f"An imperfection asks for mode {number}, but case {buckling.case!r} has "
            f"{len(buckling.modes) or 'no'} buckling modes."
        )
    mode = buckling.modes[number - 1]
    name = next(name for name in ("v", "w", "twist") if getattr(part, name))

    def measure(x: Floats, left: Bools) -> Floats:
        return np.outer(getattr(mode._field.state(x, left), name), [1, -1])

    highest, lowest = peaks(measure, mode.x, np.zeros(len(mode.x), bool))[2]
    size = highest if highest > (1 - 1e-4) * lowest else -lowest
    if abs(size) * (gyration(model.sections).mean() if name == "twist" else 1) < 1e-2:
        raise InputError(
            f"Mode {number} of case {buckling.case!r} is {mode.kind} with almost no {name}, so "
            "scale it by another of v, w and twist."
        )
    return getattr(part, name) / size, mode._field
