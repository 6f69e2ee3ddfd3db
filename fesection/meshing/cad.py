"""Looking into a CAD model through gmsh. A damaged file can crash gmsh, so run this in a child."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.meshing.session import gmsh_model

KINDS = {".step": "step", ".stp": "step", ".iges": "iges", ".igs": "iges", ".brep": "brep"}
_GRID = 7  # points each way at which a curved surface is looked at
_OPTIONS = {
    "General.AbortOnError": 3,  # raise an exception
    # For `meshed_area`: fine along curves and coarse inside. A circle then loses 0.02% of its area.
    "Mesh.MeshOnlyVisible": 1,
    "Mesh.MeshSizeFromCurvature": 200,
    "Mesh.MeshSizeExtendFromBoundary": 0,
}
_SEWING = 1e-3  # the gap between loose faces that is closed, in the kernel's unit


class CadModel:
    """Solids, faces and curves, each known by its tag.

    The kernel converts STEP and IGES to millimetres. Every length that goes in or comes out here
    is `scale` times the kernel's.
    """

    def __init__(self, model: Any, scale: float) -> None:
        self._model, self._scale = model, scale

    @property
    def curves(self) -> list[int]:
        return [tag for _, tag in self._model.getEntities(1)]

    @property
    def faces(self) -> list[int]:
        return [tag for _, tag in self._model.getEntities(2)]

    @property
    def solids(self) -> list[int]:
        """Those that the kernel can measure and cut, which a .geo's built-in volumes are not."""
        return [tag for _, tag in self._model.occ.getEntities(3)]

    def boundary(self, face: int) -> list[int]:
        """The curves round a face and its holes."""
        return sorted({abs(int(tag)) for tag in self._model.getAdjacencies(2, face)[1]})

    def bounds_a_solid(self, face: int) -> bool:
        return len(self._model.getAdjacencies(2, face)[0]) > 0

    def is_line(self, curve: int) -> bool:
        return bool(self._model.getType(1, curve) == "Line")

    def is_conic(self, curve: int) -> bool:
        """Whether the file calls it a line, a circle or an ellipse."""
        return self._model.getType(1, curve) in ("Line", "Circle", "Ellipse")

    def at(self, curve: int, t: ArrayLike) -> Floats:
        """Points of a curve, shape (len(t), 3), for t from 0 to 1."""
        (low,), (high,) = self._model.getParametrizationBounds(1, curve)
        s = np.asarray(t, dtype=float)
        return self._points(self._model.getValue(1, curve, (1 - s) * low + s * high))

    def surface_points(self, face: int) -> Floats:
        """Points spread over a face's surface, shape (n, 3); none if it is a plane by its kind."""
        if self._model.getType(2, face) == "Plane":
            return np.empty((0, 3))
        return self._points(self._model.getValue(2, face, self._spread(face, 0.0)))

    def normals(self, face: int) -> Floats:
        """Unit normals spread over a face's surface, shape (n, 3), of either sense."""
        # Short of the rim, where a surface may shrink to a point that has no normal.
        return np.reshape(self._model.getNormal(face, self._spread(face, 0.01)), (-1, 3))

    def area(self, face: int) -> float | None:
        """The kernel's own figure; None for a .geo's built-in faces, which it does not hold."""
        with suppress(Exception):  # gmsh raises nothing narrower
            return abs(self._model.occ.getMass(2, face)) * self._scale**2
        return None

    def meshed_area(self, face: int) -> float | None:
        """The area of a fine mesh of the face; None if it cannot be meshed."""
        model = self._model
        with suppress(Exception):
            model.setVisibility(model.getEntities(), 0)
            model.setVisibility([(2, face)], 1, recursive=True)
            model.mesh.clear()
            model.mesh.generate(2)
            triangles = np.concatenate(model.mesh.getElements(2, face)[1])
            return float(model.mesh.getElementQualities(triangles, "volume").sum()) * self._scale**2
        return None

    def volume(self) -> float | None:
        """Of all the solids; None if there are none."""
        volumes = [abs(self._model.occ.getMass(3, solid)) for solid in self.solids]
        return sum(volumes) * self._scale**3 if volumes else None

    def cut(self, centre: Floats, normal: Floats, radius: float) -> list[int]:
        """Add the faces in which a disk cuts the solids, and give their tags."""
        occ, r, tags = self._model.occ, radius / self._scale, []
        try:
            for solid in self.solids:
                disk = occ.addDisk(*(centre / self._scale), r, r, zAxis=list(normal))
                pieces, _ = occ.intersect([(2, disk)], [(3, solid)], removeTool=False)
                tags += [tag for dimension, tag in pieces if dimension == 2]
            occ.synchronize()
        except Exception as error:
            raise InputError(f"The body cannot be cut: {error}") from error
        return tags

    def sew(self) -> None:
        """Join loose faces, as IGES files hold them, into solids where they close. Tags change."""
        with suppress(Exception):  # the faces then stay loose
            self._model.occ.healShapes(tolerance=_SEWING)
        self._model.occ.synchronize()

    def _points(self, coordinates: ArrayLike) -> Floats:
        return np.reshape(coordinates, (-1, 3)) * self._scale

    def _spread(self, face: int, margin: float) -> Floats:
        """Parameters u, v, u, v, ... on a grid that stops a share `margin` short of the bounds."""
        low, high = self._model.getParametrizationBounds(2, face)
        inset = margin * (high - low)
        u, v = np.linspace(low + inset, high - inset, _GRID).T
        return np.stack(np.meshgrid(u, v), axis=-1).ravel()


@contextmanager
def opened(path: Path, allow_geo: bool = False, scale: float = 1.0) -> Iterator[CadModel]:
    """The model in a file, for as long as the context lasts."""
    suffix = path.suffix.lower()
    if suffix not in KINDS and not (suffix == ".geo" and allow_geo):
        raise InputError(f"{path} may not be opened with gmsh.")
    with gmsh_model(_OPTIONS) as gmsh, tempfile.TemporaryDirectory() as folder:
        try:
            if suffix == ".geo":
                gmsh.merge(str(path.absolute()))
                gmsh.model.geo.synchronize()
            else:
                # Unlike merge and open, importShapes never takes a file for a script.
                copy = shutil.copyfile(path, Path(folder) / f"model.{KINDS[suffix]}")
                gmsh.model.occ.importShapes(str(copy), highestDimOnly=False, format=KINDS[suffix])
            gmsh.model.occ.synchronize()
        except Exception as error:  # gmsh raises nothing narrower
            detail = str(error).replace(str(Path(folder) / f"model.{KINDS.get(suffix)}"), path.name)
            raise InputError(f"gmsh cannot read it: {detail}") from error
        yield CadModel(gmsh.model, scale)
