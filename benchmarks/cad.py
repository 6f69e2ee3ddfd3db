"""Reading the section of a STEP extrusion with 500 faces, beside the kernel's import of the file.

python -m benchmarks.cad
"""

import tempfile
import time
from pathlib import Path

import numpy as np

from fesection.meshing.cad import opened
from fesection.meshing.session import gmsh_model
from fesection.readers.cad.bodies import read_here
from fesection.readers.options import Options

SIDES, LENGTH = 498, 1000


def extrusion(occ):
    """A finned bar: every other side is an arc."""
    angles = np.arange(SIDES) * 2 * np.pi / SIDES
    radii = 50 + 3 * (np.arange(SIDES) // 2 % 2)
    corners = np.column_stack([radii * np.cos(angles), radii * np.sin(angles)])
    points, centre = [occ.addPoint(y, z, 0) for y, z in corners], occ.addPoint(0, 0, 0)
    curves = [
        occ.addCircleArc(points[i - 1], centre, end) if i % 2 else occ.addLine(points[i - 1], end)
        for i, end in enumerate(points)
    ]
    face = occ.addPlaneSurface([occ.addCurveLoop(curves)])
    return [entity for entity in occ.extrude([(2, face)], 0, 0, LENGTH) if entity[0] == 3]


def drilled_and_mitred(occ):
    tools = [(3, occ.addCylinder(-60, 0, z, 120, 0, 0, 4)) for z in range(200, 900, 150)]
    for z in (-200, LENGTH):
        tools.append((3, occ.addBox(-200, -200, z, 400, 400, 200)))
        occ.rotate(tools[-1:], 0, 0, z + 100, 1, 0, 0, 0.5)
        occ.translate(tools[-1:], 0, 0, 25 if z < 0 else -25)
    return occ.cut(extrusion(occ), tools)[0]


def main():
    for name, build in (("Plain", extrusion), ("Drilled and mitred", drilled_and_mitred)):
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "bar.step"
            with gmsh_model({}) as gmsh:
                build(gmsh.model.occ)
                gmsh.model.occ.synchronize()
                gmsh.write(str(path))
            start = time.process_time()
            with opened(path) as model:
                faces = len(model.faces)
            imported = time.process_time() - start
            read_here(path, Options())
            read = time.process_time() - start - imported
        print(f"{name}, {faces} faces: {read:.1f} s, {read / imported:.1f} times the import alone")


if __name__ == "__main__":
    main()
