"""The member as a body of wedges that carries its displacements and stresses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from fesection.arrays import Bools, Floats, Ints
from fesection.beam import Mode, Response, State
from fesection.beam.results.stations import stations
from fesection.beam.results.stresses import unit_stresses
from fesection.beam.solve.grid import Grid
from fesection.errors import InputError
from fesection.meshing.mesh import lattice, material_indices
from fesection.section import Section

MAX_POINTS = 4_000_000
# A taper is drawn as the chain of prisms that it is analysed as.
_PRISMS = 20


@dataclass(frozen=True)
class Solid:
    """Points and vectors are (y, z, x). A wedge lists one triangle, and then the next along x."""

    points: Floats
    wedges: Ints
    material: Ints
    data: dict[str, Floats]


@cache
def _pieces(order: int) -> Ints:
    """The straight triangles between the nodes of one element."""
    node = {(i, j): k for k, (_, i, j) in enumerate(lattice(order).tolist())}
    up = [[(i, j), (i + 1, j), (i, j + 1)] for i, j in node]
    down = [[(i + 1, j), (i + 1, j + 1), (i, j + 1)] for i, j in node]
    return np.array([[node[c] for c in t] for t in up + down if all(c in node for c in t)])


def _prisms(model: Grid) -> Iterator[tuple[Floats, Bools, Floats]]:
    """For each prism: the x and sides of its layers, and where each takes its stresses from."""
    x, left = stations(model)
    # A long member keeps its nodes but skips stations, so that its file stays small.
    keep = np.isin(x, model.nodes) | (np.arange(len(x)) % min(1 + len(x) // 80, 4) == 0)
    x, left = x[keep], left[keep]
    segment, profile = model.segment(x, left), model.profile
    for k in range(len(profile.sections)):
        if k not in profile.tapers:
            yield x[segment == k], left[segment == k], x[segment == k]
            continue
        edges = np.linspace(profile.edges[k], profile.edges[k + 1], _PRISMS + 1)
        for ends in np.column_stack([edges[:-1], edges[1:]]):
            yield ends, np.array([False, True]), np.full(2, ends.mean())


def _displacement(model: Grid, state: State, left: Bools, points: Floats, omega: Floats) -> Floats:
    """An array (layer, point, 3)."""
    s, q, (y, z) = model.slices(state.x, left)[:, None], state[:, None], np.moveaxis(points, -1, 0)
    u = q.u + (z - s["zc"]) * q.ry - (y - s["yc"]) * q.rz + omega * q.warping
    return np.stack([q.v - (z - s["zs"]) * q.twist, q.w + (y - s["ys"]) * q.twist, u], axis=-1)


def _faces(section: Section) -> Iterator[tuple[int, Floats, Ints, dict[str, Floats]]]:
    """Each material has its own nodes, so that stresses can jump between materials."""
    mesh = section.mesh
    material = material_indices(mesh)
    for index in np.unique(material).tolist():
        used, elements = np.unique(mesh.elements[material == index], return_inverse=True)
        name = mesh.materials[index].name if len(mesh.materials) > 1 else None
        triangles = elements[:, _pieces(mesh.order)].reshape(-1, 3)
        yield index, mesh.nodes[used], triangles, unit_stresses(section, mesh.nodes[used], name)


def solid(response: Response, modes: Sequence[Mode] = ()) -> Solid:
    model = response._structure.model
    if not model.profile.analysed:
        raise InputError("A section given by constants has no shape, so the member has no 3D form.")
    faces, parts, count = cache(lambda section: list(_faces(section))), [], 0
    for x, left, source in _prisms(model):
        segment = model.segment(source, left)
        ((section, _),) = model.profile.groups(source[:1], segment[:1])
        state, loads = response._state(x, left), response._state(source, left).resultants()
        for material, nodes, triangles, unit in faces(section):
            if count + len(x) * len(nodes) > MAX_POINTS:
                raise InputError(f"The 3D member would have over {MAX_POINTS:,} points.")
            plane, omega = (
                nodes + model.profile.shifts(source, segment)[:, None],
                section.omega(nodes),
            )
            sigma, tau_xy, tau_xz = np.einsum(
                "kcn,kx->cxn", list(unit.values()), [loads[k] for k in unit]
            )
            part: dict[str, Any] = {
                "points": np.dstack([plane, x[:, None] + 0 * sigma]),
                "displacement": _displacement(model, state, left, plane, omega),
                "sigma": sigma,
                "tau": np.dstack([tau_xy, tau_xz, 0 * sigma]),
                "von_mises": np.sqrt(sigma**2 + 3 * (tau_xy**2 + tau_xz**2)),
                "omega": omega + 0 * sigma,
            }
            for number, mode in enumerate(modes, 1):
                shape = mode._field.state(x, left)
                part[f"mode_{number}"] = _displacement(model, shape, left, plane, omega)
            part = {name: values.reshape(-1, *values.shape[2:]) for name, values in part.items()}
            first = count + len(nodes) * np.flatnonzero(np.diff(x) > 0)[:, None, None] + triangles
            part["wedges"] = np.dstack([first, first + len(nodes)]).reshape(-1, 6)
            part["material"] = np.full(len(part["wedges"]), material)
            parts.append(part)
            count += len(part["points"])
    data = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
    return Solid(data.pop("points"), data.pop("wedges"), data.pop("material"), data)
