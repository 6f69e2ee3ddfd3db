"""VTK's legacy and XML files, through VTK's own readers.

meshio reads no polygonal data, no normals, no LZ4 compression, and only one piece of several.
"""

import re
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from vtkmodules import vtkCommonDataModel as kinds
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow, vtkVersion
from vtkmodules.vtkFiltersCore import vtkAppendFilter
from vtkmodules.vtkIOLegacy import vtkDataSetReader
from vtkmodules.vtkIOXML import vtkXMLPolyDataReader, vtkXMLUnstructuredGridReader

from fesection.arrays import Ints
from fesection.errors import InputError
from fesection.readers import limits
from fesection.readers.meshes.clean import ListedCells, in_blocks, solid_error, unread_error
from fesection.readers.meshes.labels import labelled

# The numbers of nodes with which each kind of cell is read. Their order is ours, but in a pixel.
_WIDTHS = {
    kinds.VTK_TRIANGLE: (3, 10, 15),  # gmsh 4.13 writes its cubics and quartics so
    kinds.VTK_QUADRATIC_TRIANGLE: (6,),
    kinds.VTK_LAGRANGE_TRIANGLE: (3, 6, 10, 15),
    kinds.VTK_QUAD: (4,),
    kinds.VTK_PIXEL: (4,),
    kinds.VTK_QUADRATIC_QUAD: (8,),
    kinds.VTK_BIQUADRATIC_QUAD: (9,),
    kinds.VTK_LAGRANGE_QUADRILATERAL: (4, 9),
    kinds.VTK_POLYGON: (3, 4),
}
_PIXEL_TO_QUAD = [0, 1, 3, 2]


def cells_of(path: Path) -> ListedCells:
    """The surface cells of a VTK file. A damaged one can crash this, so run it in a child."""
    grid = _grid(path)
    limits.check_count(grid.GetNumberOfCells(), 2 * limits.ELEMENTS, "cells")
    faces = _faces(grid) if grid.GetNumberOfCells() else []
    if not faces:
        return ListedCells(np.empty((0, 3)), [])
    cells = np.concatenate([own for own, _ in faces])
    data = {name: values[cells] for name, values in _arrays(grid.GetCellData()).items()}
    # A gmsh mesh that meshio converted holds each group as its number and its dimension.
    fields = _arrays(grid.GetFieldData()).items()
    groups = {int(v.flat[0]): name for name, v in fields if v.size == 2 and v.flat[1] == 2}
    notes: list[str] = []
    label, materials = labelled(len(cells), data, groups, notes)
    points = vtk_to_numpy(grid.GetPoints().GetData()).astype(float)
    return ListedCells(points, in_blocks([rows for _, rows in faces], label), materials, notes)


def _grid(path: Path) -> Any:
    """Whatever kind of data set the file holds, as an unstructured grid."""
    with path.open("rb") as file:
        head = file.read(4096)
    reader: Any
    if b"<VTKFile" not in head:
        reader = vtkDataSetReader()
        reader.ReadAllScalarsOn()
        reader.ReadAllFieldsOn()
    else:
        reader = vtkXMLPolyDataReader() if b"PolyData" in head else vtkXMLUnstructuredGridReader()
    # VTK only prints its errors, and carries on with part of the mesh.
    log, previous = vtkStringOutputWindow(), vtkOutputWindow.GetInstance()
    vtkOutputWindow.SetInstance(log)
    try:
        reader.SetFileName(str(path))
        reader.Update()
    finally:
        vtkOutputWindow.SetInstance(previous)
    # Each message is a line that names VTK's source file, then one with the cause.
    causes = re.findall(r"line \d+\s+(?:\w+ \(\w+\): )?(.*)", log.GetOutput() or "")
    causes = [cause for cause in causes if "Reading file version" not in cause]
    if causes or reader.GetOutput() is None:
        cause = causes[0].strip()[:200] if causes else "it holds no data set"
        raise InputError(f"The file is damaged, or not in the format of its suffix ({cause}).")
    if reader.GetOutput().IsA("vtkUnstructuredGrid"):
        return reader.GetOutput()
    converter = vtkAppendFilter()
    converter.AddInputData(reader.GetOutput())
    converter.Update()
    return converter.GetOutput()


def _faces(grid: Any) -> list[tuple[Ints, Ints]]:
    """For each kind of surface cell: their numbers in the grid, shape (n,), and their nodes."""
    offsets = vtk_to_numpy(grid.GetCells().GetOffsetsArray()).astype(np.int64)
    nodes = vtk_to_numpy(grid.GetCells().GetConnectivityArray()).astype(np.int64)
    # GetCellTypesArray is the only name before VTK 9.6, and is deprecated from then on.
    recent = (vtkVersion.GetVTKMajorVersion(), vtkVersion.GetVTKMinorVersion()) >= (9, 6)
    array = grid.GetCellTypes() if recent else grid.GetCellTypesArray()
    types, widths = vtk_to_numpy(array), np.diff(offsets)
    faces = []
    for kind, width in np.unique(np.column_stack([types, widths]), axis=0).tolist():
        cell = kinds.vtkGenericCell()
        cell.SetCellType(kind)
        name = cell.GetRepresentativeCell().GetClassName()
        if cell.GetCellDimension() > 2:
            raise solid_error(name)
        if cell.GetCellDimension() < 2 and cell.GetCellType() == kind:
            continue  # points and lines that mark boundaries
        own = np.flatnonzero((types == kind) & (widths == width))
        rows = nodes[offsets[own, None] + np.arange(width)]
        if kind == kinds.VTK_TRIANGLE_STRIP and width >= 3:  # every three nodes in a row
            rows = np.lib.stride_tricks.sliding_window_view(rows, 3, axis=1).reshape(-1, 3)
            own = np.repeat(own, width - 2)
        elif width not in _WIDTHS.get(kind, ()):
            raise unread_error(name, width)
        faces.append((own, rows[:, _PIXEL_TO_QUAD] if kind == kinds.VTK_PIXEL else rows))
    return faces


def _arrays(data: Any) -> dict[str, NDArray[Any]]:
    """The numbers and the words of cell or field data, by name."""
    arrays = {}
    for array in map(data.GetAbstractArray, range(data.GetNumberOfArrays())):
        if array.IsA("vtkStringArray"):
            values = np.array(list(map(array.GetValue, range(array.GetNumberOfValues()))), str)
        elif array.IsA("vtkDataArray") and not array.IsA("vtkBitArray"):
            values = vtk_to_numpy(array)
        else:
            continue
        arrays[array.GetName() or ""] = values
    return arrays
