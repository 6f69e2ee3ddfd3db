"""gmsh and VTK meshes. A damaged file can hang or crash their libraries, so a child reads it."""

from pathlib import Path

from fesection.meshing import Mesh
from fesection.readers.child import in_child
from fesection.readers.meshes.clean import ListedCells, cleaned
from fesection.readers.options import Options


def read(path: Path, options: Options) -> Mesh:
    """The mesh in a .msh, .vtk, .vtu or .vtp file."""
    return cleaned(in_child(cells_of, path), options.snap)


def cells_of(path: Path) -> ListedCells:
    """The file's cells, read in this process. Only the library that it needs is loaded."""
    if path.suffix.lower() == ".msh":
        from fesection.readers.meshes import msh

        return msh.cells_of(path)
    from fesection.readers.meshes import vtk

    return vtk.cells_of(path)
