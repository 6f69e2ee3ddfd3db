"""The loads of one case or combination, as forces on the unknowns."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import FORCES, LINE_LOADS, WARPING, Load
from fesection.beam.solve.grid import Grid, interval, nearest
from fesection.errors import InputError


@dataclass(frozen=True)
class Applied:
    """At each of some places: the seven loads on the unknowns, and the free thermal strain.

    `height` is Σ force · arm from the reference axis: the stiffness in twist that the loads add.
    """

    forces: Floats
    height: Floats
    strain: Floats
    warnings: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Loading:
    """`loads` holds (number, factor, load), and `prescribed` a value for each restraint."""

    model: Grid
    loads: Sequence[tuple[int, float, Load]]
    prescribed: Floats
    expansion: float

    @cached_property
    def points(self) -> Applied:
        """The point loads, at the model's nodes."""
        model = self.model
        links, arms, _ = model.link(None, model.nodes, axial=False)
        forces, height, warnings = np.zeros((len(links), 7)), np.zeros(len(links)), []
        for number, factor, load in self.loads:
            if load.x is None:
                continue
            node = int(nearest(model.nodes, load.x))
            values = factor * np.array([getattr(load, name) or 0.0 for name in FORCES])
            if values[WARPING] and not model.sections["EIw"][max(node - 1, 0) : node + 1].any():
                raise InputError(f"Load {number} has a bimoment, but the section does not warp.")
            link, arm = links[node], arms[node]
            if load.at is not None:
                x = model.nodes[[node]]
                (link,), (arm,), unknown = model.link(load.at, x, axial=bool(load.Fx))
                warnings += [_no_omega(number)] * (unknown and load.B is None)
            forces[node] += values @ link
            height[node] += values @ arm
        return Applied(forces, height, np.zeros(len(links)), tuple(warnings))

    @cached_property
    def ends(self) -> Applied:
        """The loads per length at the start and the end of each element in turn."""
        x = np.repeat(self.model.nodes, 2)[1:-1]
        return self.along(x, np.arange(len(x)) % 2 == 1)

    def along(self, x: Floats, left: Bools) -> Applied:
        """The loads per length at the rising places `x`."""
        model = self.model
        element = interval(model.nodes, x, left)
        forces, height, strain = np.zeros((len(x), 7)), np.zeros(len(x)), np.zeros(len(x))
        warnings = []
        for number, factor, load in self.loads:
            if load.x is not None:
                continue
            stretch = [load.start or 0.0, model.length if load.end is None else load.end]
            nodes = nearest(model.nodes, np.array(stretch))
            rows = slice(*np.searchsorted(element, nodes))
            values = np.zeros((len(x[rows]), 7))
            for i, name in enumerate(LINE_LOADS):
                if (pair := getattr(load, name)) is not None:
                    values[:, i] = factor * np.interp(x[rows], model.nodes[nodes], pair)
            axial = bool(values[:, 0].any())
            link, arm, unknown = model.link(load.at, x[rows], left[rows], axial=axial)
            warnings += [_no_omega(number)] * unknown
            forces[rows] += np.einsum("ni,nij->nj", values, link)
            height[rows] += (values * arm).sum(axis=1)
            strain[rows] += factor * self.expansion * (load.temperature or 0.0)
            if load.gravity is not None:
                weight, lift = self._weight(factor * np.array(load.gravity), x[rows], left[rows])
                forces[rows] += weight
                height[rows] += lift
        return Applied(forces, height, strain, tuple(warnings))

    def _weight(self, gravity: Floats, x: Floats, left: Bools) -> tuple[Floats, Floats]:
        """Self-weight acts at the centre of mass, which in a composite is not the centroid."""
        s = self.model.slices(x, left)
        link, arm, _ = self.model.link("centroid", x, left, axial=False)
        qx, qy, qz = np.outer(gravity, s["mass"])
        y, z = s["ym"] - s["yc"], s["zm"] - s["zc"]
        values = np.column_stack([qx, qy, qz, qz * y - qy * z, qx * z, -qx * y, 0 * qx])
        return np.einsum("ni,nij->nj", values, link), (values * arm).sum(axis=1) + qy * y + qz * z


def _no_omega(number: int) -> str:
    return (
        f"The axial force of load {number} acts where ω is not known: outside the material, or on "
        "a section given by constants. It brings its moments but no bimoment."
    )
