"""A mesh of curved triangles, as plain arrays."""

from dataclasses import KW_ONLY, dataclass
from functools import cache
from typing import Any

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.errors import InputError
from fesection.geometry import Material

ORDER_OF_NODE_COUNT = {3: 1, 6: 2, 10: 3, 15: 4}


@dataclass(frozen=True, eq=False)
class Mesh:
    """A cross-section as Lagrange triangles of order 1 to 4, which `fesection.analyze` accepts.

    Lists may be given in place of the arrays.

    Attributes:
        nodes: (n, 2): the points (y, z), in `unit`.
        elements: (m, 3, 6, 10 or 15): each triangle's rows of `nodes`, counted from 0. A row lists
            the corners, then the nodes along the sides 0–1, 1–2 and 2–0, then the inner ones, as
            gmsh and VTK do.
        material: (m,): each element's index into `materials`. None if there is at most one.
        materials: The materials; none for a homogeneous section.
        unit: The unit of length, such as "mm", or None if it is not known.
        name: What tables and pictures call it, or None.
        warnings: Each repair or assumption that was made in reading it.
        reference: The material that a composite's properties are transformed to, if one was chosen.
        loose: (m,): a number from 0 for each element. Elements with different numbers slide along
            each other, as in `Geometry.loosened`. None if all are bonded.

    Raises:
        InputError: An array has a wrong shape, or names a node or material that is not there.

    Example:
        >>> import fesection as fs
        >>> mesh = fs.Mesh([(0, 0), (20, 0), (20, 10), (0, 10)], [(0, 1, 2), (0, 2, 3)], unit="mm")
        >>> mesh.elements.shape, mesh.order
        ((2, 3), 1)
    """

    nodes: Floats
    elements: Ints
    material: Ints | None = None
    materials: tuple[Material, ...] = ()
    unit: str | None = None
    name: str | None = None
    warnings: tuple[str, ...] = ()
    _: KW_ONLY
    reference: Material | None = None
    loose: Ints | None = None

    def __post_init__(self) -> None:
        try:
            nodes = np.asarray(self.nodes, dtype=float)
            elements = np.asarray(self.elements).astype(np.int64, casting="same_kind", copy=False)
        except (TypeError, ValueError) as error:
            raise InputError("A mesh needs arrays of coordinates and of node numbers.") from error
        if nodes.ndim != 2 or nodes.shape[1] != 2 or not np.isfinite(nodes).all():
            raise InputError("The nodes of a mesh must be rows of two finite numbers (y, z).")
        if elements.ndim != 2 or elements.shape[1] not in ORDER_OF_NODE_COUNT or not elements.size:
            raise InputError("The elements of a mesh must be rows of 3, 6, 10 or 15 node numbers.")
        if elements.min() < 0 or elements.max() >= len(nodes):
            raise InputError(f"An element names a node outside 0 to {len(nodes) - 1}.")
        object.__setattr__(self, "nodes", nodes)
        object.__setattr__(self, "elements", elements)

        if self.material is not None:
            fault = "`material` must give each element an index into `materials`."
            material = _by_element(self.material, len(elements), fault)
            if material.max() >= max(len(self.materials), 1):
                raise InputError(fault)
            object.__setattr__(self, "material", material)
        elif len(self.materials) > 1:
            raise InputError("A mesh with several materials needs `material` for each element.")
        if self.loose is not None:
            fault = "`loose` must give each element a whole number from 0."
            object.__setattr__(self, "loose", _by_element(self.loose, len(elements), fault))
        if self.reference is not None and getattr(self.reference, "E", None) is None:
            raise InputError("The reference must be a Material that has E.")

    @property
    def order(self) -> int:
        """The elements' polynomial degree: 1, 2, 3 or 4 for 3, 6, 10 or 15 nodes.

        Example:
            >>> import fesection as fs
            >>> fs.analyze("circle:d=10").mesh.order
            4
        """
        return ORDER_OF_NODE_COUNT[self.elements.shape[1]]


def _by_element(values: Any, count: int, fault: str) -> Ints:
    """`values` as one integer from 0 for each of `count` elements, or else an error."""
    try:
        numbers = np.asarray(values, dtype=np.int64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(fault) from None
    if numbers.shape != (count,) or numbers.min() < 0:
        raise InputError(fault)
    return numbers


def material_indices(mesh: Mesh) -> Ints:
    """Each element's material (m,), with 0 throughout where the mesh names none."""
    return np.zeros(len(mesh.elements), np.int64) if mesh.material is None else mesh.material


@cache
def lattice(order: int) -> Ints:
    """The barycentric coordinates (nodes, 3) of an element's nodes, times `order`.

    They are in the mesh's numbering. The inner nodes are those of a triangle three orders lower.
    """
    if order == 0:
        return np.zeros((1, 3), dtype=np.int64)
    corners = np.eye(3, dtype=np.int64)
    k = np.arange(1, order)[:, None]
    sides = [(order - k) * corners[i] + k * corners[(i + 1) % 3] for i in range(3)]
    inner = [lattice(order - 3) + 1] if order >= 3 else []
    return np.vstack([order * corners, *sides, *inner])
