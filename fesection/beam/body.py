"""The member as a body of wedges that carries its displacements and stresses, for drawing.

The section's mesh is cut into straight triangles and copied to layers along x. The triangles of
two neighbouring layers bound a wedge.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam.results.solved import SolvedCase
from fesection.beam.results.stations import stations
from fesection.beam.results.stresses import stresses_at
from fesection.beam.solve.grid import Grid
from fesection.beam.solve.state import State
from fesection.errors import InputError
from fesection.meshing.mesh import lattice, material_indices
from fesection.section import Section
from fesection.section.internals import fields_of, internals

MAX_POINTS = 4_000_000
# A taper is drawn as this many prisms, each with the section and the stresses of its middle.
_PRISMS = 20
# A long member keeps its nodes but skips stations, so that its file stays small: one more is
# skipped for each `_LAYERS` stations, but at least every `_SPARSEST`-th is kept.
_LAYERS, _SPARSEST = 80, 4


@dataclass(frozen=True)
class WedgeBody:
    """Points and vectors are (y, z, x), so that the section lies in a viewer's XY plane."""

    points: Floats  # (points, 3)
    wedges: Ints  # (wedges, 6): a triangle, and then the next one along x
    material: Ints  # (wedges,)
    data: dict[str, Floats]  # each field, with a row for each point


class _Prism(NamedTuple):
    """The layers of a stretch with one section."""

    x: Floats
    left: Bools
    stressed_at: Floats  # the x whose stresses each layer shows


class _MaterialFace(NamedTuple):
    """One material of one loose part. It has its own nodes, so that values can jump at its edge."""

    material: int
    name: str | None
    nodes: Floats  # (nodes, 2)
    triangles: Ints  # (triangles, 3)
    offset: Floats  # (2,): the centroid that it bends about, from the whole section's


def wedge_body(solved: SolvedCase, modes: Sequence[Any] = ()) -> WedgeBody:
    """The body of a solved case, with the shapes of these buckling or vibration modes."""
    grid = solved.grid
    if not grid.variation.analysed:
        raise InputError("A section given by constants has no shape, so the member has no 3D form.")
    faces_of = cache(lambda section: list(_faces(section)))
    blocks: list[dict[str, Any]] = []
    count = 0  # of the points so far
    for prism in _prisms(grid):
        x, left = prism.stressed_at[:1], prism.left[:1]
        ((section, _),) = grid.variation.groups(x, grid.segment(x, left))
        for face in faces_of(section):
            if count + len(prism.x) * len(face.nodes) > MAX_POINTS:
                raise InputError(f"The 3D member would have over {MAX_POINTS:,} points.")
            block = _point_data(solved, modes, prism, face, section.omega(face.nodes))
            block["wedges"] = count + _wedges(prism, face)
            block["material"] = np.full(len(block["wedges"]), face.material)
            blocks.append(block)
            count += len(block["points"])
    data = {name: np.concatenate([block[name] for block in blocks]) for name in blocks[0]}
    return WedgeBody(data.pop("points"), data.pop("wedges"), data.pop("material"), data)


def _prisms(grid: Grid) -> Iterator[_Prism]:
    x, left = stations(grid)
    stride = min(1 + len(x) // _LAYERS, _SPARSEST)
    keep = np.isin(x, grid.nodes) | (np.arange(len(x)) % stride == 0)
    x, left = x[keep], left[keep]
    segment, variation = grid.segment(x, left), grid.variation
    for k in range(len(variation.sections)):
        if k not in variation.tapers:
            yield _Prism(x[segment == k], left[segment == k], x[segment == k])
            continue
        edges = np.linspace(variation.edges[k], variation.edges[k + 1], _PRISMS + 1)
        for ends in np.column_stack([edges[:-1], edges[1:]]):
            yield _Prism(ends, np.array([False, True]), np.full(2, ends.mean()))


def _faces(section: Section) -> Iterator[_MaterialFace]:
    mesh, material, part = section.mesh, material_indices(section.mesh), fields_of(section).group
    offsets = internals(section).domain.offsets * internals(section).size
    for index, group in np.unique([material, part], axis=1).T.tolist():
        chosen = (material == index) & (part == group)
        used, elements = np.unique(mesh.elements[chosen], return_inverse=True)
        name = mesh.materials[index].name if len(mesh.materials) > 1 else None
        triangles = elements[:, _straight_triangles(mesh.order)].reshape(-1, 3)
        yield _MaterialFace(index, name, mesh.nodes[used], triangles, offsets[group])


@cache
def _straight_triangles(order: int) -> Ints:
    """The triangles (order², 3) between the nodes of one element."""
    node = {(i, j): k for k, (_, i, j) in enumerate(lattice(order).tolist())}
    up = [[(i, j), (i + 1, j), (i, j + 1)] for i, j in node]
    down = [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in node]
    return np.array([[node[c] for c in t] for t in up + down if all(c in node for c in t)])


def _wedges(prism: _Prism, face: _MaterialFace) -> Ints:
    """The wedges between a prism's layers. The two sides of a jump have none between them."""
    layers = np.flatnonzero(np.diff(prism.x) > 0)
    first = len(face.nodes) * layers[:, None, None] + face.triangles
    return np.dstack([first, first + len(face.nodes)]).reshape(-1, 6)


def _point_data(
    solved: SolvedCase, modes: Sequence[Any], prism: _Prism, face: _MaterialFace, omega: Floats
) -> dict[str, Any]:
    """The points and their fields, layer after layer."""
    grid, (x, left, stressed_at) = solved.grid, prism
    shifts = grid.variation.shifts(stressed_at, grid.segment(stressed_at, left))
    plane = face.nodes + shifts[:, None]  # (layers, nodes, 2)
    loaded = solved.state(stressed_at, left)
    sigma, tau_xy, tau_xz = stresses_at(grid, loaded, left, face.nodes, face.name)
    zero = np.zeros(plane.shape[:2])
    data = {
        "points": np.dstack([plane, x[:, None] + zero]),
        "displacement": _displacement(grid, solved.state(x, left), left, plane, omega, face),
        "sigma": sigma,
        "tau": np.dstack([tau_xy, tau_xz, zero]),
        "von_mises": np.sqrt(sigma**2 + 3 * (tau_xy**2 + tau_xz**2)),
        "omega": omega + zero,
    }
    for number, mode in enumerate(modes, 1):
        data[f"mode_{number}"] = _displacement(grid, mode.at(x, left), left, plane, omega, face)
    return {name: values.reshape(-1, *values.shape[2:]) for name, values in data.items()}


def _displacement(
    grid: Grid, state: State, left: Bools, plane: Floats, omega: Floats, face: _MaterialFace
) -> Floats:
    """(layers, nodes, 3): each section moves rigidly in its plane, and warps out of it."""
    s, motion = grid.slices(state.x, left)[:, None], state[:, None]
    y, z = plane[..., 0], plane[..., 1]
    yc, zc = s["yc"] + face.offset[0], s["zc"] + face.offset[1]
    u = motion.u + (z - zc) * motion.ry - (y - yc) * motion.rz + omega * motion.warping
    v = motion.v - (z - s["zs"]) * motion.twist
    w = motion.w + (y - s["ys"]) * motion.twist
    return np.stack([v, w, u], axis=-1)
