"""The equations that join exact elements into a member.

The unknowns are the fourteen constants of each of n elements, the m reactions, and the jumps at
the h releases of hinges. The equations are, in order:

- equilibrium of each node, 7 (n + 1);
- continuity of the motions at each inner node, but for the jumps, 7 (n − 1);
- the restraints, m;
- the force across each release, which is its stiffness times its jump, h.

All are written on the values at the elements' ends. An element has 28 of these: at its start and
then at its end, the seven motions and then the seven resultants, all on the reference axes.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from fesection.arrays import Bools, Floats
from fesection.beam.input.unknowns import UNKNOWNS, WARPING
from fesection.beam.solve.exact.elements import RESULTANT, Elements, in_series_form
from fesection.beam.solve.grid import Grid, interval
from fesection.beam.solve.loading import Loading
from fesection.beam.solve.restraints import Restraints
from fesection.beam.solve.sparse import ScaledFactors, blocks, diagonal
from fesection.beam.solve.state import State

_CONSTANTS, _END_VALUES = 14, 28
# Where each group of seven starts among an element's end values.
_START_MOTIONS, _START_FORCES, _END_MOTIONS, _END_FORCES = 0, 7, 14, 21
_RESULTANTS = ("N", "Vy", "Vz", "T", "My", "Mz", "B")
_OF_WARPING = [WARPING, RESULTANT + WARPING]  # the two constants of f


@dataclass(frozen=True, eq=False)
class ExactSolution:
    """A `MemberSolution` in closed form."""

    nodes: Floats
    elements: Elements
    reactions: Floats

    @property
    def bedding_forces(self) -> Floats:
        return np.zeros((0, len(self.nodes), 7))

    def bedding(self, x: Floats, left: Bools | bool = False) -> Floats:
        return np.zeros((0, len(x), 7))

    def state(self, x: Floats, left: Bools | bool = False) -> State:
        index = interval(self.nodes, x, left)
        elements = Elements(*(array[..., index] for array in vars(self.elements).values()))
        return replace(elements.state(x - self.nodes[index]), x=x)


class ExactSystem:
    """The equations of a member with prismatic elements, factorised for any number of loadings."""

    def __init__(self, grid: Grid, restraints: Restraints) -> None:
        self.grid, self.restraints = grid, restraints
        self.lengths = np.diff(grid.nodes)
        self.to_local = grid.to_local(grid.sections)
        self.to_reference = np.linalg.inv(self.to_local)
        self.no_warping = grid.sections["EIw"] == 0
        self.equations = self._equations()
        on_constants = self.equations @ diagonal(self._ends_of_constants())
        matrix = sparse.hstack([on_constants, self._reactions(), self._jumps()])
        self.factors = ScaledFactors(matrix, self._sizes())

    def solve(self, loading: Loading) -> ExactSolution:
        """The constants are those that make up for what the loads alone leave at the nodes."""
        s, n = self.grid.sections, len(self.lengths)
        local_loads = loading.ends.forces.reshape(n, 2, 7) @ self.to_reference
        at_start, at_end = local_loads.transpose(1, 2, 0)  # (7, n) each
        loads = (at_start, (at_end - at_start) / self.lengths, loading.ends.strain[::2])
        no_constants = np.zeros((_CONSTANTS, 1, n))
        ends = self._ends(
            Elements(s, self.lengths, no_constants, *(a[..., None, :] for a in loads))
        )
        ends[self.no_warping, :, WARPING] = 0.0
        given = [-loading.points.forces.ravel(), np.zeros(7 * (n - 1)), loading.prescribed]
        given.append(np.zeros(len(self.restraints.releases.node)))
        solution = self.factors.solve(np.concatenate(given) - self.equations @ ends.ravel())
        constants, reactions, _ = np.split(
            solution, _CONSTANTS * n + np.array([0, len(loading.prescribed)])
        )
        elements = Elements(s, self.lengths, constants.reshape(n, _CONSTANTS).T, *loads)
        return ExactSolution(self.grid.nodes, elements, reactions)

    def _ends(self, elements: Elements) -> Floats:
        """The end values (n, 2, 14, c) of `elements` that have c sets of constants each."""
        states = [elements.state(end * elements.length) for end in (0.0, 1.0)]
        names = (*UNKNOWNS, *_RESULTANTS)
        local = np.array([[getattr(state, name) for name in names] for state in states])
        local = local.transpose(3, 0, 1, 2)
        motions = self.to_reference[:, None] @ local[:, :, :RESULTANT]
        forces = self.to_local.mT[:, None] @ local[:, :, RESULTANT:]
        return np.concatenate([motions, forces], axis=2)

    def _ends_of_constants(self) -> Floats:
        """The matrices (n, 28, 14) from the constants of unloaded elements to their end values."""
        n = len(self.lengths)
        unit = np.repeat(np.eye(_CONSTANTS)[..., None], n, axis=2)
        no_load, no_strain = np.zeros((7, 1, n)), np.zeros((1, n))
        elements = Elements(self.grid.sections, self.lengths, unit, no_load, no_load, no_strain)
        ends = self._ends(elements)
        # Without warping the two spare constants stand for f at the ends, which nothing resists.
        ends[self.no_warping, :, WARPING] = np.eye(_CONSTANTS)[_OF_WARPING]
        return ends.reshape(n, _END_VALUES, _CONSTANTS)

    def _equations(self) -> sparse.csr_array:
        """The equations' left sides, less reactions and jumps, as a matrix on the end values."""
        n, rows = len(self.lengths), self.restraints
        element, width = np.arange(n), _END_VALUES * n

        def at_nodes(node: np.ndarray, group: int) -> sparse.csr_array:
            """Takes one group of each element's end values to the seven rows of its `node`."""
            identities = np.broadcast_to(np.eye(7), (n, 7, 7))
            return blocks(identities, 7 * node, _END_VALUES * element + group, (7 * (n + 1), width))

        equilibrium = at_nodes(element, _START_FORCES) - at_nodes(element + 1, _END_FORCES)
        jumps = at_nodes(element, _START_MOTIONS) - at_nodes(element + 1, _END_MOTIONS)
        # A node's motions are those of the element after it; the last node has only one before it.
        motions = np.append(_END_VALUES * element, _END_VALUES * (n - 1) + _END_MOTIONS)
        m = len(rows.node)
        restrained = blocks(rows.vector[:, None], np.arange(m), motions[rows.node], (m, width))
        releases, h = rows.releases, len(rows.releases.node)
        forces_before = _END_VALUES * (releases.node - 1) + _END_FORCES
        across = blocks(releases.direction[:, None], np.arange(h), forces_before, (h, width))
        return sparse.vstack([equilibrium, jumps[7:-7], restrained, across], format="csr")

    def _reactions(self) -> sparse.csr_array:
        """The columns of the reactions, which load their nodes and stretch their springs."""
        rows, m = self.restraints, len(self.restraints.node)
        shape = (m, _CONSTANTS * len(self.lengths))
        on_nodes = blocks(rows.vector[:, None], np.arange(m), 7 * rows.node, shape).T
        on_releases = sparse.csr_array((len(rows.releases.node), m))
        return sparse.vstack([on_nodes, diagonal(rows.flexibility[:, None, None]), on_releases])

    def _jumps(self) -> sparse.csr_array:
        """The columns of the jumps, which open their nodes and stretch their springs."""
        releases, n = self.restraints.releases, len(self.lengths)
        h, above = len(releases.node), _CONSTANTS * n + len(self.restraints.node)
        continuity = 7 * (n + 1) + 7 * (releases.node - 1)  # the first row of each one's node
        opening = blocks(releases.direction[..., None], continuity, np.arange(h), (above, h))
        return -sparse.vstack([opening, diagonal(releases.stiffness[:, None, None])])

    def _sizes(self) -> Floats:
        """The typical size of each unknown."""
        forces, motions = self.grid.scales
        sizes = np.tile(np.concatenate([motions, forces]), (len(self.lengths), 1))
        sizes[~in_series_form(self.grid.sections, self.lengths), WARPING] = forces[WARPING]
        sizes[np.ix_(self.no_warping, _OF_WARPING)] = motions[WARPING]
        rows = self.restraints
        return np.concatenate([sizes.ravel(), forces[rows.unknown], motions[rows.releases.unknown]])
