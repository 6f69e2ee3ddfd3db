"""Supports as linear conditions on the unknowns, one for each motion that is held or sprung."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.input.parts import Bedding, Hinge, Support
from fesection.beam.input.record import Place
from fesection.beam.input.unknowns import RY, RZ, TWIST, UNKNOWNS, WARPING, U, V, W
from fesection.beam.solve.bedding import LaidBedding
from fesection.beam.solve.grid import Grid, Link, nearest
from fesection.beam.solve.hinges import Releases, releases
from fesection.beam.solve.mechanism import DEPENDENT, dimensionless, free_motions, refusal
from fesection.errors import InputError

# In place of a support's index, on a row that only pins an unknown on which nothing depends.
NO_SUPPORT = -1


@dataclass(frozen=True, eq=False)
class Restraints:
    """All that holds a member: its bedding, its hinges, and m rows for its supports.

    A row is `vector · unknowns + flexibility · reaction = prescribed displacement`.
    """

    node: Ints  # (m,): where in the grid the row acts
    unknown: Ints  # (m,): which of the seven motions it restrains
    flexibility: Floats  # (m,): one over the spring's stiffness, and 0 where the motion is held
    support: Ints  # (m,): the index of its support, or NO_SUPPORT
    vector: Floats  # (m, 7): that motion of the support's point, from the node's unknowns
    arm: Floats  # (m,): from the reference axis to that point, along the reaction
    beds: Sequence[LaidBedding]
    releases: Releases
    u_by_default: bool  # whether u is held only because the user left it free
    warnings: tuple[str, ...]
    # If only its loads can keep the member from turning about x, the message that refuses it where
    # they do not. The last row then pins the twist; see stability/hanging.py.
    hanging: str | None = None

    def unpinned(self) -> "Restraints":
        """Without the pin of a hanging member. Its row stays, and its reaction is zero."""
        if not self.hanging:
            return self
        vector, flexibility = self.vector.copy(), self.flexibility.copy()
        vector[-1], flexibility[-1] = 0.0, 1.0
        return replace(self, vector=vector, flexibility=flexibility, hanging=None)


class _Row(NamedTuple):
    """One row of `Restraints`."""

    node: int
    unknown: int
    flexibility: float
    support: int
    vector: Floats
    arm: float


def restrain(
    grid: Grid,
    supports: Sequence[Support],
    beddings: Sequence[Bedding],
    hinges: Sequence[Hinge],
    idle: Collection[int],
    *,
    loaded_along_x: bool,
) -> Restraints:
    """The conditions on a member. The `idle` unknowns, rigid and unloaded, are pinned.

    Where nothing restrains u, the first support does. Without a support u is pinned at x = 0,
    unless the member is `loaded_along_x`, for the pin's reaction would be reported nowhere.

    Raises:
        InputError: If the member is a mechanism, or two restraints contradict each other.
    """
    if not (supports or beddings or idle):
        raise InputError("The member has no support, so it is free to move in every direction.")
    warps = _warping_nodes(grid)
    beds, jumps = [LaidBedding.of(grid, b, idle) for b in beddings], releases(grid, hinges, idle)
    rows, warnings = _support_rows(grid, supports, idle, warps)
    pinned = [(0, i) for i in idle] + [(int(node), WARPING) for node in np.flatnonzero(~warps)]
    first = int(nearest(grid.nodes, supports[0].x)) if supports else 0
    u_given = any(row.unknown == U for row in rows) or any(bed.stiffness[U] for bed in beds)
    u_by_default = not u_given and U not in idle
    if u_by_default:
        if supports:
            (link,), _, _ = grid.link(None, grid.nodes[[first]], axial=False)
            rows.append(_Row(first, U, 0.0, 0, link[U], 0.0))
        elif not loaded_along_x:
            pinned.append((0, U))
    rows += [_pin(node, i) for node, i in pinned]
    _refuse_prescribed_on_beds(supports, beds)
    bed_x, bed_vectors, on_beds = _bed_samples(grid, beds)

    def joined(rows: list[_Row]) -> tuple[Restraints, list[str]]:
        columns = {name: [getattr(row, name) for row in rows] for name in _Row._fields}
        found = Restraints(
            node=np.array(columns["node"], int),
            unknown=np.array(columns["unknown"], int),
            flexibility=np.array(columns["flexibility"]),
            support=np.array(columns["support"], int),
            vector=np.reshape(columns["vector"], (-1, 7)),
            arm=np.array(columns["arm"]),
            beds=beds,
            releases=jumps,
            u_by_default=u_by_default,
            warnings=(*warnings, *on_beds),
        )
        x = np.append(grid.nodes[found.node], bed_x)
        vectors = np.vstack([found.vector, bed_vectors])
        return found, free_motions(grid, x, vectors, jumps)

    restraints, free = joined(rows)
    _refuse_repeats(grid, restraints)
    _refuse_rigid_spans(grid, restraints)
    if len(free) == 1 and not idle:
        with_pin, still_free = joined([*rows, _pin(first, TWIST)])
        if not still_free:
            note = (
                "The member hangs: only its loads keep it from turning about x. A first-order "
                f"analysis measures the twist from that at x = {grid.nodes[first]:g}."
            )
            return replace(with_pin, hanging=refusal(free), warnings=(*with_pin.warnings, note))
    if free:
        raise InputError(refusal(free))
    return restraints


def _pin(node: int, unknown: int) -> _Row:
    return _Row(node, unknown, 0.0, NO_SUPPORT, np.eye(7)[unknown], 0.0)


def _warping_nodes(grid: Grid) -> Bools:
    """Whether an element that warps lies beside each node."""
    warps = np.pad(grid.sections["EIw"] > 0, 1)
    return warps[:-1] | warps[1:]


def _support_rows(
    grid: Grid, supports: Sequence[Support], idle: Collection[int], warps: Bools
) -> tuple[list[_Row], list[str]]:
    """The rows that the supports ask for, less those on motions that do not exist; and warnings."""
    nodes = nearest(grid.nodes, np.array([support.x for support in supports])).tolist()
    segments = grid.segment(grid.nodes)

    @cache
    def link_at(at: Place, node: int, axial: bool) -> Link:
        return grid.link(at, grid.nodes[[node]], axial=axial)

    rows: list[_Row] = []
    warnings: list[str] = []
    # A prismatic segment has the same links all along, so the first node that needs one stands for
    # the others. That spares a thousand sleepers a thousand links.
    stands_for: dict[int, int] = {}
    for index, (support, node) in enumerate(zip(supports, nodes, strict=True)):
        flexibility = {name: 1 / k for name, k in support.springs.items() if k}
        flexibility |= dict.fromkeys(support.held, 0.0)
        segment = int(segments[node])
        same = node if segment in grid.variation.tapers else stands_for.setdefault(segment, node)
        (link,), (arm,), lacks_omega = link_at(support.at, same, "u" in flexibility)
        where = f"support at x = {support.x:g}"
        if lacks_omega and "warping" not in support.held and not warnings:
            warnings.append(f"ω is not known where the {where} holds u: it is 0 here.")
        if support.displacements.get("warping") and not warps[node]:
            raise InputError(f"The {where} prescribes warping where Iw = 0.")
        rows += [
            _Row(node, i, flexibility[name], index, link[i], arm[i])
            for i, name in enumerate(UNKNOWNS)
            if name in flexibility and i not in idle and (i != WARPING or warps[node])
        ]
    return rows, warnings


def _bed_samples(grid: Grid, beds: Sequence[LaidBedding]) -> tuple[Floats, Floats, list[str]]:
    """Places (k,) and vectors (k, 7) of restraints that stop what the `beds` stop; and warnings.

    A rigid motion is linear within an element, so two places in each are enough.
    """
    x = (grid.nodes[:-1, None] + np.outer(np.diff(grid.nodes), [0.25, 0.75])).ravel()
    places, vectors, warnings = [np.zeros(0)], [np.zeros((0, 7))], []
    for number, bed in enumerate(beds, 1):
        under = x[bed.covers(x)]
        link, acting = bed.link(grid, under), bed.stiffness > 0
        places.append(np.repeat(under, acting.sum()))
        vectors.append(link.matrix[:, acting].reshape(-1, 7))
        if link.lacks_omega:
            warnings.append(f"ω is not known where bedding {number} acts on u: it is 0 here.")
    return np.concatenate(places), np.concatenate(vectors), warnings


def _refuse_prescribed_on_beds(supports: Sequence[Support], beds: Sequence[LaidBedding]) -> None:
    for support in (support for support in supports if support.displacements):
        moved = np.array([bool(support.displacements.get(name)) for name in UNKNOWNS])
        for number, bed in enumerate(beds, 1):
            if bed.start <= support.x <= bed.end and (both := moved & bed.held).any():
                raise InputError(
                    f"The support at x = {support.x:g} prescribes {UNKNOWNS[both.argmax()]}, which "
                    f"bedding {number} holds at zero."
                )


def _refuse_repeats(grid: Grid, restraints: Restraints) -> None:
    """Two supports that hold one motion have no defined share of the reaction."""
    held = np.flatnonzero((restraints.flexibility == 0) & (restraints.support != NO_SUPPORT))
    nodes, _ = np.unique(np.array([restraints.node[held], restraints.support[held]]), axis=1)
    vector = dimensionless(restraints.vector, grid.length)
    for node in np.flatnonzero(np.bincount(nodes) > 1):  # those with several supports
        rows = held[restraints.node[held] == node]
        if np.linalg.matrix_rank(vector[rows], tol=DEPENDENT) < len(rows):
            raise InputError(
                f"Two supports hold the same motion at x = {grid.nodes[node]:g}. Join them."
            )


def _refuse_rigid_spans(grid: Grid, restraints: Restraints) -> None:
    """Without shear strain a held rotation makes a span rigid, so its supports have no share."""
    x, held = grid.nodes[restraints.node], restraints.flexibility == 0
    for number, bed in enumerate(restraints.beds, 1):
        s = grid.sections[bed.covers(grid.middles)]
        for k, (motion, slope) in enumerate([(V, RZ), (W, RY), (TWIST, WARPING)]):
            rigid = not s["shear"][:, k, k].any() and (slope != WARPING or s["EIw"].all())
            ends = held & (restraints.unknown == motion) & (x >= bed.start) & (x <= bed.end)
            if bed.held[slope] and not bed.held[motion] and rigid and ends.sum() > 1:
                raise InputError(
                    f"Bedding {number} holds {UNKNOWNS[slope]}, and there is no shear strain, so "
                    f"{UNKNOWNS[motion]} is rigid between two supports. Let it hold "
                    f"{UNKNOWNS[motion]} too."
                )
