"""Hinges, as jumps that the unknowns may make at a node.

A node's unknowns are those of the piece after it, so that piece takes the node's loads and
supports. The piece before it ends at those unknowns less the jumps.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.beam.input.parts import Hinge
from fesection.beam.input.unknowns import UNKNOWNS, WARPING
from fesection.beam.solve.grid import Grid, nearest


@dataclass(frozen=True, eq=False)
class Releases:
    """h jumps, each of one unknown at one hinge. The force across one is stiffness · jump."""

    node: Ints  # (h,)
    unknown: Ints  # (h,): which of the section's own seven unknowns jumps
    stiffness: Floats  # (h,): zero where it is free
    direction: Floats  # (h, 7): a unit jump, in the unknowns of the reference axes


def releases(grid: Grid, hinges: Sequence[Hinge], idle: Collection[int]) -> Releases:
    """The jumps of `hinges`, less those of `idle` unknowns and of warping that is free anyway."""
    warps = grid.sections["EIw"] > 0
    nodes = nearest(grid.nodes, np.array([hinge.x for hinge in hinges])).tolist()
    rows = [
        (node, i, hinge.springs.get(name, 0.0))
        for hinge, node in zip(hinges, nodes, strict=True)
        for i, name in enumerate(UNKNOWNS)
        if (name in hinge.release or name in hinge.springs) and i not in idle
        if i != WARPING or warps[node - 1 : node + 1].all()
    ]
    node, unknown, stiffness = np.array(rows, float).reshape(-1, 3).T
    node, unknown = node.astype(int), unknown.astype(int)
    to_reference = np.linalg.inv(grid.to_local(grid.slices(grid.nodes[node]))).astype(float)
    return Releases(node, unknown, stiffness, to_reference[np.arange(len(rows)), :, unknown])
