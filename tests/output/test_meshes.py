import re
import shutil
import subprocess

import numpy as np
import pytest

from fesection import Material, Mesh
from fesection.meshing.mesh import lattice
from fesection.output.meshes import write_mesh

JOB = """*INCLUDE, INPUT=mesh.inp
*MATERIAL, NAME=M
*ELASTIC
1000., 0.3
*SOLID SECTION, ELSET=Eall, MATERIAL=M
1.
*BOUNDARY
Nall, 1, 1
1, 2, 2
*STEP
*STATIC
*EL PRINT, ELSET=M1_7, TOTALS=ONLY
EVOL
*EL PRINT, ELSET=M2_EALL, TOTALS=ONLY
EVOL
*END STEP
"""


@pytest.mark.skipif(not shutil.which("ccx"), reason="needs CalculiX")
@pytest.mark.parametrize("order", [1, 2])
def test_calculix_runs_the_mesh_and_finds_each_sets_area(tmp_path, order):
    corners = np.array([[(-1, 0), (2, 0), (2, 1)], [(-1, 0), (2, 1), (-1, 3)]])
    points = (lattice(order) / order @ corners).reshape(-1, 2)
    nodes, elements = np.unique(points, axis=0, return_inverse=True)
    materials = (Material("7"), Material("EALL"))
    mesh = Mesh(nodes / 7e4, elements.reshape(2, -1), [0, 1], materials)
    write_mesh(mesh, tmp_path / "mesh.inp")
    (tmp_path / "job.inp").write_text(JOB)
    run = subprocess.run(["ccx", "job"], cwd=tmp_path, capture_output=True, text=True, timeout=60)
    assert "ERROR" not in run.stdout
    volumes = re.findall(r"total volume.*\s+(\S+)", (tmp_path / "job.dat").read_text())
    assert [float(v) * 7e4**2 for v in volumes] == pytest.approx([1.5, 4.5], rel=1e-5)
