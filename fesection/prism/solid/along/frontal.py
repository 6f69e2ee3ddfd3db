"""The amplitudes a(x) of the shapes, by frontal elimination from one end to the other.

With the forces λ of the ties as further unknowns, the equations are

    K a + G λ = f,    Gᵀa − flexibility · λ = displacement.

Each element's inner modes are condensed first. Its starting node is then eliminated, with the ties
that end on it. So time and memory grow in proportion to the number of elements.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import cho_factor, cho_solve

from fesection.arrays import Bools, Floats, Ints
from fesection.errors import AnalysisError
from fesection.prism.solid.across.basis import COMMON, ShapeBasis, SiteBasis
from fesection.prism.solid.along.axis import MemberAxis
from fesection.prism.solid.along.conditions import LoadsAndHolds, SpringBed

_LOADS = -1  # the column of the right-hand side, in a matrix of equations


@dataclass(frozen=True, eq=False)
class Deformation:
    """The solution for one basis and one axis."""

    basis: ShapeBasis
    axis: MemberAxis
    conditions: LoadsAndHolds
    modes: Floats  # (e, d + 1, r): the amount of each mode of each element, for each shape
    tie_forces: list[Floats]  # (c,) for each tie: what it puts on the member

    def amplitudes(self, element: Ints, xi: Floats) -> tuple[Floats, Floats]:
        """(s, r) each: a and a′ at s places along the member."""
        modes, lengths = self.modes[element], self.axis.lengths[element, None]
        a = np.einsum("sd,sdr->sr", self.axis.values(xi), modes)
        return a, np.einsum("sd,sdr->sr", self.axis.slopes(xi) / lengths, modes)

    def actions(self) -> list["Action"]:
        """Every force on the member: of the loads, the ties and the beds."""
        axis, conditions = self.axis, self.conditions
        found = []
        for push in conditions.pushes:
            elements, work = axis.work_of(push.stretch)
            point = axis.is_point(push.stretch)
            found.append(Action(None, [push.column], elements, work[..., None], point))
        for tie, forces in zip(conditions.ties, self.tie_forces, strict=True):
            elements, work = axis.work_of(tie.stretch)
            point = axis.is_point(tie.stretch)
            found.append(
                Action(tie.support, tie.columns, elements, work[..., None] * forces, point)
            )
        reduced = self.basis.shapes.T @ conditions.vectors
        for bed in conditions.beds:
            elements = axis.elements_under(bed.start, bed.end)
            density = -bed.stiffness * (self.modes[elements] @ reduced[:, bed.columns])
            work = axis.lengths[elements, None, None] * (axis.integrals.values @ density)
            found.append(Action(bed.support, bed.columns, elements, work, False))
        return found


@dataclass(frozen=True, eq=False)
class Action:
    """Forces on the member, as multiples of c columns of `LoadsAndHolds.vectors`."""

    support: int | None  # None for a load
    columns: list[int]
    elements: slice
    work: Floats  # (elements, d + 1, c): the integral of each multiple with each mode
    at_node: bool


@dataclass(frozen=True, eq=False)
class _Condensed:
    """An element with 2s outer unknowns, s shapes at each of its nodes, and i inner ones."""

    outer: Floats  # (2s, 2s): the stiffness with the inner unknowns free
    response: Floats  # (i, 2s): minus the inner values that unit outer values cause
    factors: tuple[Floats, bool]  # Cholesky's, of the inner stiffness


class _Step(NamedTuple):
    """What the elimination of one element leaves for the way back."""

    unknowns: Ints  # all of the element's: those of its two nodes, then the forces of its ties
    gone: Ints  # (g,): those eliminated here
    kept: Ints  # (k,): those passed on to the next element
    solved: Floats  # (g, k + 1): the gone values are its last column, less the rest times the kept
    inner: Floats  # as `_Front._equations` gives it


def solve_along(basis: ShapeBasis, axis: MemberAxis, conditions: LoadsAndHolds) -> Deformation:
    """Raises AnalysisError if round-off has made the equations singular."""
    try:
        return _Front(basis, axis, conditions).solve()
    except np.linalg.LinAlgError:
        raise AnalysisError(
            "The solid member's equations are singular: it is too slender, its moduli differ too "
            "much, or two supports hold the same motion."
        ) from None


class _Front:
    """The unknowns are numbered node by node, with `width` at each, and the ties' forces follow."""

    def __init__(self, basis: ShapeBasis, axis: MemberAxis, conditions: LoadsAndHolds) -> None:
        self.basis, self.axis, self.conditions = basis, axis, conditions
        self.vectors = basis.shapes.T @ conditions.vectors  # (r, v)
        self.sites = [basis.on_site(site) for site in range(len(axis.sites))]
        self.width = max(len(site.axial) for site in self.sites)
        self._condensed: dict[tuple[object, ...], _Condensed] = {}

        self.loads = np.zeros((len(axis), axis.degree + 1, len(basis)))
        for push in conditions.pushes:
            elements, work = axis.work_of(push.stretch)
            self.loads[elements] += work[..., None] * self.vectors[:, push.column]
        self.beds_on: list[list[int]] = [[] for _ in range(len(axis))]
        for number, bed in enumerate(conditions.beds):
            for beds in self.beds_on[axis.elements_under(bed.start, bed.end)]:
                beds.append(number)

        # Pivoting compares a tie's row with the stiffnesses, so it is scaled to their size.
        prism = basis.section.prism
        sizes = np.linalg.norm(self.vectors, axis=0).clip(1e-300)
        self.scale = prism.E.max() / prism.thickness / sizes  # (v,)
        self.node_unknowns = len(axis.nodes) * self.width
        counts = [len(tie.columns) for tie in conditions.ties]
        self.tie_start = self.node_unknowns + np.cumsum([0, *counts])

        # For each element: the ties that reach it, each with its work on the element's modes.
        self.ties_on: list[list[tuple[int, Floats]]] = [[] for _ in range(len(axis))]
        # For each unknown: the last element that it occurs in, with which it is eliminated.
        last = np.zeros(self.tie_start[-1], dtype=np.int64)
        last[: self.node_unknowns] = np.repeat(np.arange(len(axis.nodes)), self.width)
        for number, tie in enumerate(conditions.ties):
            elements, work = axis.work_of(tie.stretch)
            last[self._of_tie(number)] = elements.stop - 1
            for ties, row in zip(self.ties_on[elements], work, strict=True):
                ties.append((number, row))
        self.last_element = last.clip(max=len(axis) - 1)

    def _of_tie(self, number: int) -> Ints:
        return np.arange(self.tie_start[number], self.tie_start[number + 1])

    def _free(self) -> Bools:
        """Which unknowns are held at zero neither by a face nor by the end of their site."""
        free, site = np.ones(len(self.last_element), dtype=bool), self.axis.site
        by_node = free[: self.node_unknowns].reshape(-1, self.width)
        borders, common = 1 + np.flatnonzero(np.diff(site)), (self.basis.site == COMMON).sum()
        by_node[borders, common:] = False
        for face in self.conditions.faces:
            node = self.axis.nearest_node(face.x)
            held = np.flatnonzero(self.sites[site[min(node, len(site) - 1)]].axial == face.axial)
            by_node[node, held[held >= self.basis.rigid_count]] = False  # ties hold the rigid ones
        return free

    def _element(self, element: int) -> _Condensed:
        """Elements of one length on equal beds share their matrices, as equal spans do."""
        length, site = self.axis.lengths[element], self.axis.site[element]
        beds = [self.conditions.beds[number] for number in self.beds_on[element]]
        # The key is rounded, for equal spans and equal seats differ by round-off.
        springs = ((*bed.columns, *np.asarray(bed.stiffness, np.float32)) for bed in beds)
        key = f"{length:.10e}", site, *springs
        if key not in self._condensed:
            basis = self.sites[site]
            K, outer = self._stiffness(length, basis, beds), 2 * len(basis.axial)
            factors = cho_factor(K[outer:, outer:], check_finite=False)
            response = cho_solve(factors, K[outer:, :outer], check_finite=False)
            condensed = K[:outer, :outer] - K[:outer, outer:] @ response
            self._condensed[key] = _Condensed(condensed, response, factors)
        return self._condensed[key]

    def _stiffness(self, length: float, basis: SiteBasis, beds: list[SpringBed]) -> Floats:
        """An element's matrix, by mode and then by shape.

        Its energy is ½∫(aᵀA0 a + 2 a′ᵀA1 a + a′ᵀA2 a′) dx, so it is a sum of Kronecker products of
        the modes' integrals with the section's forms. Beds add to A0.
        """
        across = basis.forms.copy()  # (4, s, s)
        for bed in beds:
            vectors = basis.mixing.T @ self.vectors[:, bed.columns]
            across[0] += vectors * bed.stiffness @ vectors.T
        values, mixed, slopes = self.axis.integrals
        along = np.array([values * length, mixed, mixed.T, slopes / length])  # (4, d + 1, d + 1)
        K = np.tensordot(along, across, (0, 0)).transpose(0, 2, 1, 3)
        return K.reshape(len(values) * len(basis.axial), -1)

    def _equations(self, element: int) -> tuple[Ints, Floats, Floats]:
        """An element's unknowns, and their condensed equations with the loads as a last column.

        Also gives the inner values (i, ties + 1) under each tie's unit force and under the loads.
        """
        mixing, condensed = self.sites[self.axis.site[element]].mixing, self._element(element)
        of_nodes = self.width * np.array([[element], [element + 1]]) + np.arange(mixing.shape[1])
        outer, unknowns, columns = of_nodes.size, [of_nodes.ravel()], []
        flexibility, displacement = [np.zeros(outer)], [np.zeros(outer)]
        for number, work in self.ties_on[element]:
            tie, own = self.conditions.ties[number], self._of_tie(number)
            scale, ends_here = self.scale[tie.columns], self.last_element[own] == element
            unknowns.append(own)
            columns.append(np.kron(work[:, None], mixing.T @ self.vectors[:, tie.columns] * scale))
            # A tie may span several elements, and its own terms count in the last one only.
            flexibility.append(ends_here * tie.flexibility * scale**2)
            displacement.append(ends_here * tie.displacement * scale)
        # By mode and shape: a column for each unit force of a tie, and the loads in the last.
        forces = np.hstack([*columns, (self.loads[element] @ mixing).reshape(-1, 1)])
        inner = cho_solve(condensed.factors, forces[outer:], check_finite=False)
        on_nodes = forces[:outer] - condensed.response.T @ forces[outer:]
        on_ties = -forces[outer:, :_LOADS].T @ inner
        equations = np.block([[condensed.outer, on_nodes], [on_nodes[:, :_LOADS].T, on_ties]])
        equations[np.diag_indices(len(equations))] -= np.concatenate(flexibility)
        equations[:, _LOADS] += np.concatenate(displacement)
        return np.concatenate(unknowns), equations, inner

    def _eliminated(self) -> list[_Step]:
        """The way there. The front holds the equations of the unknowns that are carried on."""
        free, steps = self._free(), []
        carried, front = np.zeros(0, dtype=np.int64), np.zeros((0, 1))
        for element in range(len(self.axis)):
            unknowns, equations, inner = self._equations(element)
            places = np.searchsorted(unknowns, carried)
            equations[np.ix_(places, np.append(places, _LOADS))] += front
            done = self.last_element[unknowns] == element
            going, staying = (np.flatnonzero(free[unknowns] & which) for which in (done, ~done))
            rest, rows = np.append(staying, _LOADS), equations[going]
            solved = np.asarray(np.linalg.solve(rows[:, going], rows[:, rest]), dtype=float)
            front = equations[staying][:, rest] - rows[:, staying].T @ solved
            carried = unknowns[staying]
            steps.append(_Step(unknowns, unknowns[going], carried, solved, inner))
        return steps

    def solve(self) -> Deformation:
        """The way back, from the last element to the first."""
        values, modes = np.zeros(len(self.last_element)), np.zeros(self.loads.shape)
        for element, step in reversed(list(enumerate(self._eliminated()))):
            values[step.gone] = step.solved[:, _LOADS] - step.solved[:, :_LOADS] @ values[step.kept]
            mixing = self.sites[self.axis.site[element]].mixing
            at_nodes, of_ties = np.split(values[step.unknowns], [2 * mixing.shape[1]])
            within = step.inner @ np.append(-of_ties, 1.0)
            within -= self._element(element).response @ at_nodes
            modes[element] = np.append(at_nodes, within).reshape(-1, mixing.shape[1]) @ mixing.T
        forces = [
            -values[self._of_tie(number)] * self.scale[tie.columns]
            for number, tie in enumerate(self.conditions.ties)
        ]
        return Deformation(self.basis, self.axis, self.conditions, modes, forces)
