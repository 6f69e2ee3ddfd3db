"""From cells of any flat kind, as a file lists them, to a `Mesh`.

The nodes are projected on their plane, quadrilaterals are halved, nodes that coincide are merged,
and what is left must be a conforming mesh.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fesection.arrays import Floats, Ints, cross, norm
from fesection.errors import InputError, place
from fesection.geometry import Material
from fesection.geometry.curves.extent import checked_snap
from fesection.meshing import Mesh
from fesection.meshing.mesh import ORDER_OF_NODE_COUNT, lattice
from fesection.readers import limits, space
from fesection.readers.meshes.conformity import check_conformity
from fesection.readers.welding import welded

# The two halves of a quadrilateral as six-node triangles, shape (diagonal, half, node). Nodes 0 to
# 3 are its corners, 4 to 7 are on its sides, and 8 is the centre.
_HALVES = np.array(
    [[[0, 1, 2, 4, 5, 8], [0, 2, 3, 8, 6, 7]], [[1, 2, 3, 5, 6, 8], [1, 3, 0, 8, 7, 4]]]
)
_QUADRILATERALS = (4, 8, 9)  # their numbers of nodes
_MOST_MOVE = 0.01  # of a node that is merged, over the shortest side of its elements
_ROUNDING = 1e-6  # of coordinates as solvers' files hold them, over the mesh's size


@dataclass(frozen=True)
class Block:
    """Triangles of 3, 6, 10 or 15 nodes, or quadrilaterals of 4, 8 or 9."""

    nodes: Ints  # (cells, nodes of a cell): indices into `ListedCells.points`
    material: Ints  # (cells,): indices into `ListedCells.materials`


@dataclass
class ListedCells:
    """What a format's reader hands over. `materials` is empty if the file tells none apart."""

    points: Floats  # (nodes, 2 or 3)
    blocks: list[Block]
    materials: Sequence[Material] = ()
    warnings: list[str] = field(default_factory=list)


def in_blocks(rows: Sequence[Ints], material: Ints) -> list[Block]:
    """A block for each array of cells' nodes, given the materials of all those cells in a row."""
    shares = np.split(material, np.cumsum([len(own) for own in rows])[:-1])
    return [Block(*pair) for pair in zip(rows, shares, strict=True)]


def solid_error(kind: str) -> InputError:
    return InputError(f"The mesh has solid elements ({kind}). Mesh the cross-section alone.")


def unread_error(kind: str, nodes: int) -> InputError:
    return InputError(
        f"Elements of the kind {kind} with {nodes} nodes are not read. Use triangles of order 1 "
        "to 4, or quadrilaterals of order 1 or 2."
    )


def numbered(ids: Sequence[int] | Ints, wanted: Ints, what: str) -> Ints:
    """Where each of `wanted` stands among a file's own numbers `ids`."""
    known, first, count = np.unique(np.asarray(ids), return_index=True, return_counts=True)
    if (count > 1).any():
        raise InputError(f"{what.capitalize()} {known[count > 1][0]} is defined twice.")
    missing = ~np.isin(wanted, known)
    if missing.any():
        raise InputError(f"{what.capitalize()} {wanted[missing][0]} is used, but never defined.")
    return first[np.searchsorted(known, wanted)]


def cleaned(cells: ListedCells, snap: float | None) -> Mesh:
    """The cells as a checked mesh. Nodes within `snap` of the size of each other are merged."""
    blocks = [block for block in cells.blocks if len(block.nodes)]
    if not blocks:
        raise InputError("There are no triangles or quadrilaterals. Mesh the section's surface.")
    limits.check_count(sum(len(block.nodes) for block in blocks), limits.ELEMENTS, "elements")
    used = np.unique(np.concatenate([block.nodes.ravel() for block in blocks]))
    if used[0] < 0 or used[-1] >= len(cells.points):
        raise InputError("An element names a node that the file does not define.")
    points = np.zeros((len(used), 3))
    points[:, : cells.points.shape[1]] = cells.points[used]
    flat = space.plane(points)
    if flat is None:
        raise InputError("The mesh does not lie in one plane, so it is not a cross-section.")
    nodes, notes = points @ flat[0].T, [*cells.warnings, *flat[1]]
    blocks = [replace(block, nodes=np.searchsorted(used, block.nodes)) for block in blocks]

    nodes, elements, material = _triangles(nodes, blocks)
    share = checked_snap(snap)
    first = welded(nodes, _reach(nodes, elements, share))
    if len(merged := np.flatnonzero(first[: len(used)] != np.arange(len(used)))):
        notes.append(
            f"Nodes that coincide were merged: {len(merged)}, one of them at "
            f"{place(nodes[merged[0]])}. A slit that is to stay open needs a width."
        )
    elements, material = _distinct(first[elements], material, nodes, notes)
    kept, elements = np.unique(elements, return_inverse=True)
    nodes, elements = nodes[kept], elements.reshape(len(material), -1)
    check_conformity(nodes, elements, max(share, _ROUNDING))

    present, material = np.unique(material, return_inverse=True)
    materials = _together([cells.materials[i] for i in present] if cells.materials else [], notes)
    return Mesh(nodes, elements, material if materials else None, materials, warnings=tuple(notes))


def _triangles(nodes: Floats, blocks: list[Block]) -> tuple[Floats, Ints, Ints]:
    """The nodes, elements and material indices of the blocks as triangles of one order.

    Quadrilaterals are halved, and straight triangles get the order of the curved ones.
    """

    def added(points: Floats) -> Ints:
        """Append points of shape (..., 2) to the nodes, and give their numbers."""
        nonlocal nodes
        index = len(nodes) + np.arange(points[..., 0].size).reshape(points.shape[:-1])
        nodes = np.vstack([nodes, points.reshape(-1, 2)])
        return index

    halved = []
    for width in sorted({block.nodes.shape[1] for block in blocks}):
        alike = [block for block in blocks if block.nodes.shape[1] == width]
        rows = np.vstack([block.nodes for block in alike])
        material = np.concatenate([block.material for block in alike])
        if width == 8:  # its shape functions at the centre are 1/2 for sides and -1/4 for corners
            centre = nodes[rows[:, 4:]].sum(axis=1) / 2 - nodes[rows[:, :4]].sum(axis=1) / 4
            rows = np.column_stack([rows, added(centre)])
        if width in _QUADRILATERALS:
            rows, material = _halves(nodes, rows), np.repeat(material, 2)
        if width in (8, 9):  # the centre of a trapezium is not on its diagonal
            _centre_on_diagonal(nodes, rows)
        halved.append(Block(rows, material))
    orders = {ORDER_OF_NODE_COUNT[block.nodes.shape[1]] for block in halved}
    if len(orders - {1}) > 1:
        raise InputError(f"The mesh mixes curved elements of orders {sorted(orders - {1})}.")
    weights = lattice(max(orders))[3:] / max(orders)  # (nodes past the corners, 3)
    raised = [
        np.hstack([b.nodes, added(weights @ nodes[b.nodes])]) if b.nodes.shape[1] == 3 else b.nodes
        for b in halved
    ]
    return nodes, np.vstack(raised), np.concatenate([block.material for block in halved])


def _halves(nodes: Floats, quads: Ints) -> Ints:
    """Cut by the diagonal that leaves the better halves, which in a dart is the inner one."""
    corners = nodes[quads[:, _HALVES[..., :3]]]  # (quads, diagonal, half, corner, 2)
    sides = np.roll(corners, -1, axis=-2) - corners
    area = cross(sides[..., 0, :], sides[..., 1, :])
    winding = np.sign(area.sum(axis=2, keepdims=True))
    # Area over squared sides: largest if equilateral, and negative if the half lies outside.
    quality = winding * area / ((sides**2).sum(axis=(-2, -1)) + np.finfo(float).tiny)
    diagonal = quality.min(axis=2).argmax(axis=1)
    pattern = _HALVES[diagonal][..., : 3 if quads.shape[1] == 4 else 6]
    return np.take_along_axis(quads[:, None], pattern, axis=2).reshape(2 * len(quads), -1)


def _centre_on_diagonal(nodes: Floats, halves: Ints) -> None:
    """Move each centre node to the middle of its diagonal, plus the bow that the sides give it.

    With straight sides it stands at the mean of the corners, which would bend the diagonal.
    """
    start, left, end, _, _, centre = halves[0::2].T
    right = halves[1::2, 2]
    nodes[centre] += (nodes[start] + nodes[end] - nodes[left] - nodes[right]) / 4


def _reach(nodes: Floats, elements: Ints, share: float) -> Floats:
    """How far each node may move to meet another: little, where the elements are small."""
    corners = nodes[elements[:, :3]]
    size = np.ptp(nodes, axis=0).max()
    noise = 1e-13 * size + 8 * np.spacing(np.abs(nodes).max())
    sides = norm(corners - np.roll(corners, 1, axis=1))
    shortest = np.where(sides > noise, sides, np.inf).min(axis=1)
    reach = np.full(len(nodes), share * size)
    np.minimum.at(reach, elements, _MOST_MOVE * shortest[:, None])
    return reach + noise


def _distinct(elements: Ints, material: Ints, nodes: Floats, notes: list[str]) -> tuple[Ints, Ints]:
    """Without the empty half of a collapsed quadrilateral, and without repeats."""
    corners = np.sort(elements[:, :3], axis=1)
    whole = (np.diff(corners, axis=1) > 0).all(axis=1)
    if not whole.any():
        raise InputError("The mesh has no area.")
    elements, material = elements[whole], material[whole]
    _, first, twin = np.unique(corners[whole], axis=0, return_index=True, return_inverse=True)
    if (clash := material != material[first[twin.ravel()]]).any():
        where = place(nodes[elements[clash][0, :3]].mean(axis=0))
        raise InputError(f"The element at {where} is listed twice, in different groups.")
    if len(first) < len(elements):
        notes.append(
            f"Elements that are listed twice were read once: {len(elements) - len(first)}."
        )
    first.sort()
    return elements[first], material[first]


def _together(materials: list[Material], notes: list[str]) -> tuple[Material, ...]:
    """Moduli are kept only if every material has them."""
    bare = [material.name for material in materials if material.E is None]
    if not bare or len(materials) == 1:
        return tuple(materials)
    if len(bare) < len(materials):
        notes.append(
            f"The mesh's moduli were not used: it has no isotropic ones for {', '.join(bare[:8])}."
        )
    return tuple(Material(material.name) for material in materials)
