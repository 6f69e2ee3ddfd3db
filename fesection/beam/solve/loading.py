"""The loads of one case or combination, as forces on the unknowns of the reference axes."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import Load
from fesection.beam.input.unknowns import FORCES, LINE_LOADS, WARPING, U
from fesection.beam.solve.grid import Grid, interval, nearest
from fesection.errors import InputError


class FactoredLoad(NamedTuple):
    number: int  # in the user's list, from 1
    factor: float
    load: Load


@dataclass(frozen=True)
class Applied:
    """The loads at each of n places."""

    forces: Floats  # (n, 7): on the unknowns
    # (n,): Σ force · arm from the reference axis. When the section twists, a force that points
    # away from the axis turns it back, so this is the stiffness in twist that the loads add.
    height: Floats
    strain: Floats  # (n,): the free thermal strain
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Loading:
    """All that acts on a member in one case or combination."""

    grid: Grid
    loads: Sequence[FactoredLoad]
    prescribed: Floats  # the displacement of each row of the restraints
    expansion: float

    @cached_property
    def points(self) -> Applied:
        """The point loads, at the grid's nodes."""
        grid, count = self.grid, len(self.grid.nodes)
        on_axes = grid.link(None, grid.nodes, axial=False)
        forces, height, warnings = np.zeros((count, 7)), np.zeros(count), []
        for number, factor, load in self.loads:
            if load.x is None:
                continue
            node = int(nearest(grid.nodes, load.x))
            values = factor * np.array([getattr(load, name) or 0.0 for name in FORCES])
            beside = grid.sections[max(node - 1, 0) : node + 1]
            if values[WARPING] and not beside["EIw"].any():
                raise InputError(f"Load {number} has a bimoment, but the section does not warp.")
            link, arm = on_axes.matrix[node], on_axes.arm[node]
            if load.at is not None:
                x = grid.nodes[[node]]
                (link,), (arm,), lacks_omega = grid.link(load.at, x, axial=bool(load.Fx))
                if lacks_omega and load.B is None:
                    warnings.append(_no_omega(number))
            forces[node] += values @ link
            height[node] += values @ arm
        return Applied(forces, height, np.zeros(count), tuple(warnings))

    @cached_property
    def ends(self) -> Applied:
        """The loads per length at the start and the end of each element in turn."""
        nodes = self.grid.nodes
        x = np.column_stack([nodes[:-1], nodes[1:]]).ravel()
        return self.along(x, np.tile([False, True], len(nodes) - 1))

    def along(self, x: Floats, left: Bools) -> Applied:
        """The loads per length at the rising places `x`."""
        grid = self.grid
        element = interval(grid.nodes, x, left)
        forces, height, strain = np.zeros((len(x), 7)), np.zeros(len(x)), np.zeros(len(x))
        warnings = []
        for number, factor, load in self.loads:
            if load.x is not None:
                continue
            stretch = grid.stretch(load.start, load.end)
            rows = slice(*np.searchsorted(element, stretch))  # the places under this load
            values = np.zeros((len(x[rows]), 7))
            for i, name in enumerate(LINE_LOADS):
                if (at_ends := getattr(load, name)) is not None:
                    values[:, i] = factor * np.interp(x[rows], grid.nodes[stretch], at_ends)
            link = grid.link(load.at, x[rows], left[rows], axial=bool(values[:, U].any()))
            if link.lacks_omega:
                warnings.append(_no_omega(number))
            forces[rows] += np.einsum("ni,nij->nj", values, link.matrix)
            height[rows] += (values * link.arm).sum(axis=1)
            strain[rows] += factor * self.expansion * (load.temperature or 0.0)
            if load.gravity is not None:
                weight = self._weight(factor * np.array(load.gravity), x[rows], left[rows])
                forces[rows] += weight.forces
                height[rows] += weight.height
        return Applied(forces, height, strain, tuple(warnings))

    def _weight(self, gravity: Floats, x: Floats, left: Bools) -> Applied:
        """Self-weight acts at the centre of mass, which in a composite is not the centroid."""
        s = self.grid.slices(x, left)
        link = self.grid.link("centroid", x, left, axial=False)
        qx, qy, qz = np.outer(gravity, s["mass"])
        y, z = s["ym"] - s["yc"], s["zm"] - s["zc"]
        none = np.zeros(len(x))
        at_centroid = np.column_stack([qx, qy, qz, qz * y - qy * z, qx * z, -qx * y, none])
        height = (at_centroid * link.arm).sum(axis=1) + qy * y + qz * z
        return Applied(np.einsum("ni,nij->nj", at_centroid, link.matrix), height, none, ())


def _no_omega(number: int) -> str:
    return (
        f"The axial force of load {number} acts where ω is not known: outside the material, or on "
        "a section given by constants. It brings its moments but no bimoment."
    )
