import math

import meshio
import numpy as np
import pytest

from fesection import InputError, Material, Mesh
from fesection.meshing.mesh import lattice
from fesection.meshing.session import gmsh_model
from fesection.output.meshes import write_mesh
from fesection.readers import load, outline_of
from fesection.readers.meshes.clean import cleaned
from fesection.readers.meshes.exchange import cells_of


@pytest.mark.parametrize(
    ("order", "quads", "version", "error"),
    [(1, True, 2.2, 0.03), (2, True, 4.1, 2e-4), (2, "incomplete", 4.1, 2e-4),
     (3, False, 4.1, 1e-4), (4, False, 2.2, 1e-7)],
)  # fmt: skip
def test_gmsh_meshes_with_named_groups(tmp_path, area, order, quads, version, error):
    options = {"Mesh.MeshSizeMax": 0.5, "Mesh.MshFileVersion": version, "Mesh.ElementOrder": order}
    options |= {
        "Mesh.RecombineAll": bool(quads),
        "Mesh.SecondOrderIncomplete": quads == "incomplete",
    }
    with gmsh_model(options) as gmsh:
        occ = gmsh.model.occ
        _, (whole, (core,)) = occ.fragment(*([(2, occ.addDisk(0, 0, 0, r, r))] for r in (2, 1)))
        occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [core[1]], name="core")
        gmsh.model.addPhysicalGroup(2, [t for _, t in whole if t != core[1]], name="skin")
        gmsh.model.addPhysicalGroup(1, [gmsh.model.getEntities(1)[0][1]], name="edge")
        gmsh.model.mesh.generate(2)
        gmsh.write(str(tmp_path / "a.msh"))
    mesh = cleaned(cells_of(tmp_path / "a.msh"), None)
    assert (mesh.order, [m.name for m in mesh.materials]) == (order, ["core", "skin"])
    assert area(mesh) == pytest.approx(4 * math.pi, rel=error)
    holes = {region.material.name: len(region.holes) for region in outline_of(mesh).regions}
    assert holes == {"core": 0, "skin": 1}


@pytest.mark.parametrize("binary", [0, 1])
def test_a_gmsh_mesh_saved_with_all_its_elements(tmp_path, area, said, binary):
    with gmsh_model({"Mesh.SaveAll": 1, "Mesh.Binary": binary}) as gmsh:
        face = gmsh.model.occ.addRectangle(0, 0, 0, 2, 1)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [face], name="steel")
        gmsh.model.mesh.generate(2)
        gmsh.write(str(tmp_path / "a.msh"))
    mesh = cleaned(cells_of(tmp_path / "a.msh"), None)
    assert area(mesh) == pytest.approx(2)
    assert "Mesh.SaveAll" in said(mesh)


@pytest.mark.parametrize("suffix", [".vtu", ".vtk"])
def test_vtk_in_another_plane_with_loose_nodes(tmp_path, area, centroid, said, suffix):
    points = [
        (7, 0, 0),
        (7, 2, 0),
        (7, 2, 1),
        (7, 0, 1),
        (7, 2, 0),
        (7, 2, 1),
        (7, 5, 0),
        (0, 0, 0),
    ]
    cells = [("quad", [[0, 3, 2, 1]]), ("triangle", [[4, 6, 5]]), ("line", [[0, 7]])]
    data = {"material": [[3], [8], [0]]}
    meshio.Mesh(np.array(points, dtype=float), cells, cell_data=data).write(tmp_path / f"a{suffix}")
    mesh = load(tmp_path / f"a{suffix}")
    assert (len(mesh.nodes), len(mesh.elements), area(mesh)) == (5, 3, pytest.approx(3.5))
    assert centroid(mesh) == pytest.approx((6.5 / 3.5, 1.5 / 3.5))
    assert sorted(mesh.materials[i].name for i in mesh.material) == ["3", "3", "8"]
    assert "YZ plane" in said(mesh)
    assert "merged: 2" in said(mesh)


@pytest.mark.parametrize(
    ("suffix", "order"), [(".msh", 4), (".vtu", 4), (".vtk", 3), (".inp", 2), (".bdf", 2)]
)
def test_our_own_meshes_read_back(tmp_path, suffix, order):
    corners = np.array([[(-1, 0), (2, 0), (2, 1)], [(-1, 0), (2, 1), (-1, 3)]]) / 7
    points = lattice(order) / order @ corners
    nodes, elements = np.unique(points.reshape(-1, 2).round(14), axis=0, return_inverse=True)
    materials = (Material("wood"), Material("steel"))
    write_mesh(Mesh(nodes, elements.reshape(2, -1), [1, 0], materials), tmp_path / f"a{suffix}")
    mesh = load(tmp_path / f"a{suffix}")
    assert mesh.nodes[mesh.elements] == pytest.approx(points, abs=1e-9)
    assert (mesh.material.tolist(), mesh.warnings) == ([1, 0], ())


def test_solids_and_damaged_files_are_refused(tmp_path, saved):
    meshio.Mesh(np.eye(4)[:, :3], [("tetra", [[0, 1, 2, 3]])]).write(tmp_path / "a.vtu")
    with pytest.raises(InputError, match="solid elements"):
        cells_of(tmp_path / "a.vtu")
    with pytest.raises(InputError, match="damaged"):
        load(saved("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n99999999999\n1 0 0 0\n"))
