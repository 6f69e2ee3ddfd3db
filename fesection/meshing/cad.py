"""Looking into a CAD model through gmsh. A damaged file can crash gmsh, so run this in a child."""

import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.meshing.session import gmsh_model

KINDS = {".step": "step", ".stp": "step", ".iges": "iges", ".igs": "iges", ".brep": "brep"}


class CadModel:
    """Solids, faces and curves, each known by its tag. STEP and IGES arrive in millimetres."""

    def __init__(self, model: Any) -> None:
        self._model = model
        self.curves, self.faces, self.solids = (
            [tag for _, tag in model.getEntities(dimension)] for dimension in (1, 2, 3)
        )

    def boundary(self, face: int) -> list[int]:
        return sorted({abs(int(tag)) for tag in self._model.getAdjacencies(2, face)[1]})

    def is_line(self, curve: int) -> bool:
        return bool(self._model.getType(1, curve) == "Line")

    def at(self, curve: int, t: ArrayLike) -> Floats:
        """Points of a curve, for t from 0 to 1."""
        (low,), (high,) = self._model.getParametrizationBounds(1, curve)
        s = np.asarray(t, dtype=float)
        return np.reshape(self._model.getValue(1, curve, (1 - s) * low + s * high), (-1, 3))

    def surface_points(self, face: int) -> Floats:
        """Points spread over a face's surface; none if it is a plane by its kind."""
        if self._model.getType(2, face) == "Plane":
            return np.empty((0, 3))
        low, high = self._model.getParametrizationBounds(2, face)
        grid = np.stack(np.meshgrid(*np.linspace(low, high, 7).T), axis=-1)
        return np.reshape(self._model.getValue(2, face, grid.ravel()), (-1, 3))

    def volume(self) -> float | None:
        """Of all the solids, where the kernel can tell."""
        solids = self._model.occ.getEntities(3)
        return sum(self._model.occ.getMass(*solid) for solid in solids) if solids else None


@contextmanager
def opened(path: Path, allow_geo: bool = False) -> Iterator[CadModel]:
    suffix = path.suffix.lower()
    if suffix not in KINDS and not (suffix == ".geo" and allow_geo):
        raise InputError(f"{path} may not be opened with gmsh.")
    with gmsh_model({"General.AbortOnError": 3}) as gmsh, tempfile.TemporaryDirectory() as folder:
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
        yield CadModel(gmsh.model)
