"""A prismatic member in CalculiX, as quadratic bricks. It shares only its geometry with ours."""

import os
import resource
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import gmsh
import numpy as np

import fesection as fs
from fesection.geometry import Line

QUAD8 = 16  # gmsh's number for this kind of element
# The share of a uniform traction that each node of a face takes: its corners, then its sides.
CORNER, SIDE = -1 / 12, 1 / 3


@dataclass(frozen=True)
class Patch:
    """A force (Fx, Fy, Fz) on the level surface at `z`, between two x and two y."""

    force: tuple[float, float, float]
    x: tuple[float, float]
    y: tuple[float, float]
    z: float


@dataclass(frozen=True)
class Solved:
    """At each node. Stresses are in the order xx, yy, zz, xy, xz, yz."""

    points: np.ndarray
    displacements: np.ndarray
    stresses: np.ndarray
    seconds: float  # of CalculiX's own processor time

    def nearest(self, point: Sequence[float]) -> int:
        return int(np.linalg.norm(self.points - point, axis=1).argmin())


def quadrilaterals(
    geometry: fs.Geometry, vertices: Sequence[tuple[float, float]], size: Callable, per_turn: int
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Nodes (y, z), anticlockwise 8-node elements and their regions, with nodes at `vertices`."""
    gmsh.initialize(interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        occ, mesh = gmsh.model.occ, gmsh.model.mesh

        def drawn(curve):
            start, end = (occ.addPoint(*point, 0) for point in (curve.start, curve.end))
            if isinstance(curve, Line):
                return occ.addLine(start, end)
            return occ.addCircleArc(start, occ.addPoint(*curve.at(0.5), 0), end, center=False)

        faces = [
            (2, occ.addPlaneSurface([occ.addCurveLoop([*map(drawn, loop)]) for loop in r.loops]))
            for r in geometry.regions
        ]
        pieces = occ.fragment(faces, [(0, occ.addPoint(*point, 0)) for point in vertices])[1]
        occ.synchronize()
        # gmsh leaves some triangles, so it meshes at twice the size and then divides everything.
        mesh.setSizeCallback(lambda dim, tag, y, z, _, wanted: min(wanted, 2 * size(y, z)))
        options = {"RecombineAll": 1, "SubdivisionAlgorithm": 1, "ElementOrder": 2}
        options |= {"SecondOrderIncomplete": 1, "MeshSizeFromCurvature": per_turn / 2}
        options |= {
            "MinimumCirclePoints": 3,
            "MinimumCurvePoints": 2,
            "MeshSizeExtendFromBoundary": 0,
        }
        for name, value in options.items():
            gmsh.option.setNumber(f"Mesh.{name}", value)
        mesh.generate(2)
        tags, coordinates, _ = mesh.getNodes()
        found = [mesh.getElementsByType(QUAD8, piece[0][1])[1] for piece in pieces[: len(faces)]]
    finally:
        gmsh.finalize()
    used, quads = np.unique(np.concatenate(found).reshape(-1, 8), return_inverse=True)
    nodes = coordinates.reshape(-1, 3)[np.argsort(tags)][np.searchsorted(np.sort(tags), used), :2]
    a, b = (nodes[quads[:, i + 2]] - nodes[quads[:, i]] for i in (0, 1))
    clockwise = a[:, 0] * b[:, 1] < a[:, 1] * b[:, 0]
    quads[clockwise] = quads[clockwise][:, [0, 3, 2, 1, 7, 6, 5, 4]]
    return nodes, quads, np.repeat(np.arange(len(found)), [len(each) // 8 for each in found])


def graded(places: Sequence[float], size: Callable[[float], float]) -> np.ndarray:
    """Nodes along x at `places` and between them, about `size(x)` apart."""
    nodes = [places[:1]]
    for start, end in pairwise(places):
        x = np.linspace(start, end, 2000)
        count = np.append(0, np.cumsum(np.diff(x) / [size(at) for at in x[1:]]))
        nodes.append(
            np.interp(np.linspace(0, count[-1], int(np.ceil(count[-1])) + 1), count, x)[1:]
        )
    return np.concatenate(nodes)


def solve(
    geometry: fs.Geometry, section: tuple, x: np.ndarray, patch: Patch, holds: dict[float, str]
) -> Solved:
    """`holds` names the displacements that are held all over the section at each of some x.

    Every region needs a material. The last may be loose, and is then held along x like the rest.
    """
    nodes, quads, region = section
    quads, tied = quads.copy(), np.zeros((0, 2), dtype=int)
    if geometry.regions[-1].loose:
        loose = region == region.max()
        shared = np.intersect1d(quads[loose], quads[~loose])
        copy = np.arange(len(nodes))
        copy[shared] = len(nodes) + np.arange(len(shared))
        quads[loose], tied = copy[quads[loose]], np.column_stack([copy[shared], shared])
        nodes = np.vstack([nodes, nodes[shared]])

    layers = np.interp(np.arange(2 * len(x) - 1) / 2, np.arange(len(x)), x)
    points = np.column_stack([np.repeat(layers, len(nodes)), np.tile(nodes, (len(layers), 1))])
    back = quads + 2 * len(nodes) * np.arange(len(x) - 1)[:, None, None]
    middle, front = back + len(nodes), back + 2 * len(nodes)
    parts = back[..., :4], front[..., :4], back[..., 4:], front[..., 4:], middle[..., :4]
    bricks = np.concatenate(parts, axis=2)
    used = np.unique(bricks)
    pairs = (tied + len(nodes) * np.arange(len(layers))[:, None, None]).reshape(-1, 2)
    pairs = pairs[np.isin(pairs[:, 0], used) & ~np.isin(points[pairs[:, 0], 0], _held(holds, "v"))]

    lines = ["*NODE", *(f"{n + 1}, " + ", ".join(f"{c:.9g}" for c in points[n]) for n in used)]
    lines += _elements(geometry, bricks, region)
    for copy, original in pairs + 1:
        lines += [f"*EQUATION\n2\n{copy}, {i}, 1., {original}, {i}, -1." for i in (2, 3)]
    lines += ["*STEP", "*STATIC", "*BOUNDARY"]
    for i, name in enumerate("uvw", 1):
        lines += [f"{n + 1}, {i}, {i}" for n in used[np.isin(points[used, 0], _held(holds, name))]]
    shares = _shares(patch, nodes, quads, x)
    lines += ["*CLOAD"] + [
        f"{n + 1}, {i}, {shares[n] * force:.9e}"
        for n in np.flatnonzero(shares)
        for i, force in enumerate(patch.force, 1)
    ]
    displacements, stresses, seconds = _run(
        [*lines, "*NODE FILE", "U", "*EL FILE", "S", "*END STEP"]
    )
    return Solved(points[used], displacements, stresses[:, [0, 1, 2, 3, 5, 4]], seconds)


def _held(holds: dict[float, str], name: str) -> list[float]:
    return [x for x, names in holds.items() if name in names]


def _elements(geometry: fs.Geometry, bricks: np.ndarray, region: np.ndarray) -> Iterator[str]:
    numbers = 1 + np.arange(bricks[..., 0].size).reshape(bricks.shape[:2])
    for i, material in enumerate(r.material for r in geometry.regions):
        yield f"*ELEMENT, TYPE=C3D20R, ELSET=E{i}"
        rows = np.dstack([numbers, bricks + 1])[:, region == i].reshape(-1, 21).astype(str)
        yield from (", ".join(row[:16]) + ",\n" + ", ".join(row[16:]) for row in rows)
        yield f"*MATERIAL, NAME=M{i}\n*ELASTIC\n{float(material.E)}, {float(material.nu)}"
        yield f"*SOLID SECTION, ELSET=E{i}, MATERIAL=M{i}"


def _shares(patch: Patch, nodes: np.ndarray, quads: np.ndarray, x: np.ndarray) -> np.ndarray:
    """The share of the patch's force that each node takes."""
    sides = quads[:, [[0, 1, 4], [1, 2, 5], [2, 3, 6], [3, 0, 7]]].reshape(-1, 3)
    y, z = nodes[sides].transpose(2, 0, 1)
    under = (abs(z - patch.z) < 1e-6).all(axis=1) & (patch.y[0] < y[:, 2]) & (y[:, 2] < patch.y[1])
    sides, widths = sides[under], abs(y[under, 1] - y[under, 0])
    shares, centres = np.zeros((2 * len(x) - 1, len(nodes))), (x[1:] + x[:-1]) / 2
    face = np.array([[CORNER, CORNER, SIDE], [SIDE, SIDE, 0], [CORNER, CORNER, SIDE]])
    for i in np.flatnonzero((patch.x[0] < centres) & (centres < patch.x[1])):
        for layer, row in enumerate(face, 2 * i):
            np.add.at(shares[layer], sides, widths[:, None] * (x[i + 1] - x[i]) * row)
    assert abs(shares.sum() / np.ptp(patch.x) / np.ptp(patch.y) - 1) < 1e-6
    return shares.ravel() / shares.sum()


def _run(lines: list[str]) -> tuple[np.ndarray, np.ndarray, float]:
    """The nodes' displacements and stresses, and the processor time of one thread."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "job.inp").write_text("\n".join(lines) + "\n")
        before = resource.getrusage(resource.RUSAGE_CHILDREN)
        environment = os.environ | {"OMP_NUM_THREADS": "1"}
        subprocess.run(["ccx", "job"], cwd=folder, env=environment, capture_output=True, check=True)
        after = resource.getrusage(resource.RUSAGE_CHILDREN)
        text = Path(folder, "job.frd").read_text()

    def block(name: str, count: int) -> np.ndarray:
        rows = text.split(f" -4  {name}")[1].split("\n -3")[0].splitlines()
        starts = range(13, 13 + 12 * count, 12)
        return np.array([[float(r[i : i + 12]) for i in starts] for r in rows if r[:3] == " -1"])

    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return block("DISP", 3), block("STRESS", 6), seconds
