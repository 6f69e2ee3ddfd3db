"""Supports as linear conditions on the unknowns, and the motions that they leave free."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.beam.input.parts import RY, RZ, TWIST, UNKNOWNS, WARPING, Support, U, V, W
from fesection.beam.solve.grid import Grid, nearest
from fesection.errors import InputError


@dataclass(frozen=True, eq=False)
class Restraints:
    """Rows of `vector · unknowns + flexibility · reaction = prescribed displacement`.

    `support` is −1 on the rows that only pin an unknown on which nothing depends.
    """

    node: Ints
    unknown: Ints
    flexibility: Floats
    support: Ints
    vector: Floats
    arm: Floats
    warnings: tuple[str, ...]


def restrain(model: Grid, supports: Sequence[Support], idle: Iterable[int]) -> Restraints:
    """The conditions of `supports`. The `idle` unknowns, rigid and unloaded, are pinned instead."""
    idle = set(idle)
    warps = np.pad(model.sections["EIw"] > 0, 1)
    warps = warps[:-1] | warps[1:]
    nodes = nearest(model.nodes, np.array([support.x for support in supports]))
    links, arms, _ = model.link(None, model.nodes, axial=False)
    rows, warnings = [], []
    for number, (support, node) in enumerate(zip(supports, nodes, strict=True)):
        flexibility = {name: 1 / k for name, k in support.springs.items() if k}
        flexibility |= dict.fromkeys(support.held, 0.0)
        link, arm = links[node], arms[node]
        if support.at is not None:
            x = model.nodes[[node]]
            (link,), (arm,), unknown = model.link(support.at, x, axial="u" in flexibility)
            if unknown and not {"warping"} <= support.held:
                warnings.append(f"ω is not known where support {number + 1} holds u: it is 0 here.")
        if support.displacements.get("warping") and not warps[node]:
            raise InputError(f"Support {number + 1} prescribes warping where Iw = 0.")
        rows += [
            (node, i, flexibility[name], number, link[i], arm[i])
            for i, name in enumerate(UNKNOWNS)
            if name in flexibility and i not in idle and (i != WARPING or warps[node])
        ]
    if supports and U not in idle and not any(row[1] == U for row in rows):
        rows.append((nodes[0], U, 0.0, 0, links[nodes[0], U], 0.0))
    pinned = [(0, i) for i in idle] + [(node, WARPING) for node in np.flatnonzero(~warps)]
    rows += [(node, i, 0.0, -1, np.eye(7)[i], 0.0) for node, i in pinned]
    if not rows:
        raise InputError("The member has no support, so it is free to move in every direction.")
    node, unknown_, flexible, support_, vector, arm = map(np.array, zip(*rows, strict=True))
    restraints = Restraints(node, unknown_, flexible, support_, vector, arm, tuple(warnings))
    _refuse_repeats(model, restraints)
    _refuse_mechanism(model, restraints)
    return restraints


def _dimensionless(model: Grid, restraints: Restraints) -> Floats:
    """The rows, as unit vectors on unknowns that all have the dimension of a length."""
    L = model.length
    vector = restraints.vector / [1, 1, 1, L, L, L, L * L]
    return vector / np.linalg.norm(vector, axis=1, keepdims=True)


def _refuse_repeats(model: Grid, restraints: Restraints) -> None:
    """Two supports that hold one motion have no defined share of the reaction."""
    rigid = np.flatnonzero((restraints.flexibility == 0) & (restraints.support >= 0))
    pairs = np.unique(np.array([restraints.node[rigid], restraints.support[rigid]]), axis=1)
    vector = _dimensionless(model, restraints)
    for node in np.flatnonzero(np.bincount(pairs[0]) > 1):
        rows = rigid[restraints.node[rigid] == node]
        if np.linalg.matrix_rank(vector[rows], tol=1e-12) < len(rows):
            numbers = " and ".join(str(k + 1) for k in np.unique(restraints.support[rows]))
            raise InputError(
                f"Supports {numbers} hold the same motion at x = {model.nodes[node]:g}. Join them."
            )


def _refuse_mechanism(model: Grid, restraints: Restraints) -> None:
    x = model.nodes[restraints.node] / model.length
    row = _dimensionless(model, restraints).T
    motions = {
        "slide along x (hold u)": row[U],
        "move along y (hold v)": row[V],
        "move along z (hold w)": row[W],
        "twist about x (hold twist)": row[TWIST],
        "rotate about y (hold ry, or w at a second place)": row[RY] - x * row[W],
        "rotate about z (hold rz, or v at a second place)": row[RZ] + x * row[V],
    }
    if not model.sections["GJ"].any():
        name = "twist at a steady rate, as J = 0 (hold warping, or twist at a second place)"
        motions[name] = row[WARPING] + x * row[TWIST]
    # A motion is free if, joined with some of those before it, it strains no support.
    free, held = [], np.empty((len(x), 0))
    for name, strain in motions.items():
        rest = strain - held @ (held.T @ strain)
        rest -= held @ (held.T @ rest)
        if (size := np.linalg.norm(rest)) < 1e-12:
            free.append(name)
        else:
            held = np.column_stack([held, rest / size])
    if free:
        raise InputError(f"The member is a mechanism: it is free to {' and to '.join(free)}.")
