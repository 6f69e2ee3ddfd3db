"""Supports as linear conditions on the unknowns, one for each motion that is held or sprung."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.input.parts import UNKNOWNS, WARPING, Support, U
from fesection.beam.solve.grid import Grid, nearest
from fesection.beam.solve.mechanism import DEPENDENT, dimensionless, free_motions
from fesection.errors import InputError

# In place of a support's index, on a row that only pins an unknown on which nothing depends.
NO_SUPPORT = -1


@dataclass(frozen=True, eq=False)
class Restraints:
    """m rows of `vector · unknowns + flexibility · reaction = prescribed displacement`."""

    node: Ints  # (m,): where in the grid the row acts
    unknown: Ints  # (m,): which of the seven motions it restrains
    flexibility: Floats  # (m,): one over the spring's stiffness, and 0 where the motion is held
    support: Ints  # (m,): the index of its support, or NO_SUPPORT
    vector: Floats  # (m, 7): that motion of the support's point, from the node's unknowns
    arm: Floats  # (m,): from the reference axis to that point, along the reaction
    warnings: tuple[str, ...]


class _Row(NamedTuple):
    """One row of `Restraints`."""

    node: int
    unknown: int
    flexibility: float
    support: int
    vector: Floats
    arm: float


def restrain(grid: Grid, supports: Sequence[Support], idle: Iterable[int]) -> Restraints:
    """The conditions of `supports`. The `idle` unknowns, rigid and unloaded, are pinned instead.

    Raises:
        InputError: If the member is a mechanism, or two supports hold the same motion.
    """
    idle, warps = set(idle), _warping_nodes(grid)
    rows, warnings = _support_rows(grid, supports, idle, warps)
    if supports and U not in idle and not any(row.unknown == U for row in rows):
        node = int(nearest(grid.nodes, supports[0].x))
        (link,), _, _ = grid.link(None, grid.nodes[[node]], axial=False)
        rows.append(_Row(node, U, 0.0, 0, link[U], 0.0))
    pinned = [(0, i) for i in idle] + [(int(node), WARPING) for node in np.flatnonzero(~warps)]
    rows += [_Row(node, i, 0.0, NO_SUPPORT, np.eye(7)[i], 0.0) for node, i in pinned]
    if not rows:
        raise InputError("The member has no support, so it is free to move in every direction.")
    columns = {name: np.array([getattr(row, name) for row in rows]) for name in _Row._fields}
    restraints = Restraints(**columns, warnings=tuple(warnings))
    _refuse_repeats(grid, restraints)
    if free := free_motions(grid, grid.nodes[restraints.node], restraints.vector):
        raise InputError(f"The member is a mechanism: it is free to {' and to '.join(free)}.")
    return restraints


def _warping_nodes(grid: Grid) -> Bools:
    """Whether an element that warps lies beside each node."""
    warps = np.pad(grid.sections["EIw"] > 0, 1)
    return warps[:-1] | warps[1:]


def _support_rows(
    grid: Grid, supports: Sequence[Support], idle: set[int], warps: Bools
) -> tuple[list[_Row], list[str]]:
    """The rows that the supports ask for, less those on motions that do not exist; and warnings."""
    nodes = nearest(grid.nodes, np.array([support.x for support in supports])).tolist()
    on_axes = grid.link(None, grid.nodes, axial=False)
    rows, warnings = [], []
    for index, (support, node) in enumerate(zip(supports, nodes, strict=True)):
        flexibility = {name: 1 / k for name, k in support.springs.items() if k}
        flexibility |= dict.fromkeys(support.held, 0.0)
        link, arm = on_axes.matrix[node], on_axes.arm[node]
        if support.at is not None:
            x = grid.nodes[[node]]
            (link,), (arm,), lacks_omega = grid.link(support.at, x, axial="u" in flexibility)
            if lacks_omega and "warping" not in support.held:
                warnings.append(f"ω is not known where support {index + 1} holds u: it is 0 here.")
        if support.displacements.get("warping") and not warps[node]:
            raise InputError(f"Support {index + 1} prescribes warping where Iw = 0.")
        rows += [
            _Row(node, i, flexibility[name], index, link[i], arm[i])
            for i, name in enumerate(UNKNOWNS)
            if name in flexibility and i not in idle and (i != WARPING or warps[node])
        ]
    return rows, warnings


def _refuse_repeats(grid: Grid, restraints: Restraints) -> None:
    """Two supports that hold one motion have no defined share of the reaction."""
    held = np.flatnonzero((restraints.flexibility == 0) & (restraints.support != NO_SUPPORT))
    nodes, _ = np.unique(np.array([restraints.node[held], restraints.support[held]]), axis=1)
    vector = dimensionless(grid, restraints.vector)
    for node in np.flatnonzero(np.bincount(nodes) > 1):  # those with several supports
        rows = held[restraints.node[held] == node]
        if np.linalg.matrix_rank(vector[rows], tol=DEPENDENT) < len(rows):
            numbers = " and ".join(str(k + 1) for k in np.unique(restraints.support[rows]))
            raise InputError(
                f"Supports {numbers} hold the same motion at x = {grid.nodes[node]:g}. Join them."
            )
