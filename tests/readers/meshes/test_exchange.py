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


def two_strips(path, order=1, **options):
    """Steel on a square of 1, and wood on the 2 × 1 beside it."""
    with gmsh_model({f"Mesh.{k}": v for k, v in {"MeshSizeMin": 1, **options}.items()}) as gmsh:
        occ = gmsh.model.occ
        occ.fragment([(2, occ.addRectangle(0, 0, 0, 1, 1))], [(2, occ.addRectangle(1, 0, 0, 2, 1))])
        occ.synchronize()
        if "all" in path.name:
            gmsh.model.addPhysicalGroup(2, [1, 2], name="all")
        for tag, name in enumerate(("steel", "wood"), 1):
            gmsh.model.addPhysicalGroup(2, [tag], name=name)
        gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(order)
        gmsh.write(str(path))
    return cleaned(cells_of(path), None)


@pytest.mark.parametrize("parametric", [0, 1])
@pytest.mark.parametrize("version", [2.2, 4.0, 4.1])
def test_every_current_version_of_gmshs_format(tmp_path, area, version, parametric):
    mesh = two_strips(tmp_path / "a.msh", 2, MshFileVersion=version, SaveParametric=parametric)
    assert (area(mesh), [m.name for m in mesh.materials]) == (pytest.approx(3), ["steel", "wood"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"MshFileVersion": 1}, "Version 1"),
        ({"MshFileVersion": 3}, "Version 3"),
        ({"Binary": 1, "SaveParametric": 1}, "binary mesh with parametric"),
        ({"Binary": 1, "SaveParametric": 1, "MshFileVersion": 2.2}, "binary mesh with parametric"),
    ],
)
def test_other_gmsh_files_get_the_true_cause(tmp_path, options, cause):
    with pytest.raises(InputError, match=cause):
        two_strips(tmp_path / "a.msh", **options)


def test_groups_that_another_hides_are_named(tmp_path, said):
    assert "group wood overlaps others" in said(two_strips(tmp_path / "all.msh"))


@pytest.mark.parametrize("order", [1, 2, 3, 4])
def test_gmshs_vtk_files_of_any_order(tmp_path, area, order):
    mesh = two_strips(tmp_path / "a.vtk", order)
    assert (mesh.order, len(mesh.materials), area(mesh)) == (order, 2, pytest.approx(3))
    assert mesh.nodes[mesh.elements] == pytest.approx(
        lattice(order) / order @ mesh.nodes[mesh.elements[:, :3]]
    )


@pytest.mark.parametrize("kind", ["normals", "strips", "image", "grid", "lz4", "lzma", "xml"])
def test_what_vtk_itself_writes(tmp_path, area, kind):
    import pyvista

    plane, path = pyvista.Plane(i_size=4, j_size=3), tmp_path / "a.vtk"
    if kind in ("lz4", "lzma"):
        plane.cast_to_unstructured_grid().save(path := tmp_path / "a.vtu", compression=kind)
    elif kind == "xml":
        plane.save(path := tmp_path / "a.vtp")
    elif kind == "image":
        pyvista.ImageData(dimensions=(5, 4, 1)).save(path)
    elif kind == "grid":
        plane.cast_to_unstructured_grid().save(path, binary=False)
    else:
        (plane if kind == "normals" else plane.triangulate().strip()).save(path)
    assert area(cleaned(cells_of(path), None)) == pytest.approx(12)


def test_cell_data_is_a_material_or_is_named(tmp_path, said):
    import pyvista

    def read(name, values):
        plane = pyvista.Plane(i_resolution=3, j_resolution=1)
        plane.cell_data[name] = values
        plane.save(tmp_path / "a.vtk")
        return cleaned(cells_of(tmp_path / "a.vtk"), None)

    assert [m.name for m in read("Material ID", [4, 4, 9]).materials] == ["4", "9"]
    assert [m.name for m in read("material", ["oak", "ash", "oak"]).materials] == ["ash", "oak"]
    assert "cell data E was ignored" in said(read("E", [2e5, 2e5, 7e4]))


def test_a_truncated_vtk_file_is_refused_and_no_library_prints(tmp_path, capfd):
    two_strips(tmp_path / "a.vtk")
    text = (tmp_path / "a.vtk").read_text()
    (tmp_path / "a.vtk").write_text(text[: text.index("CELL_TYPES") - 20])
    capfd.readouterr()
    with pytest.raises(InputError, match="damaged"):
        load(tmp_path / "a.vtk")
    assert capfd.readouterr() == ("", "")


def test_named_groups_that_no_element_is_in_are_reported(saved):
    text = (
        '$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$PhysicalNames\n1\n2 1 "steel"\n$EndPhysicalNames\n'
        "$Nodes\n3\n1 0 0 0\n2 1 0 0\n3 0 1 0\n$EndNodes\n"
        "$Elements\n1\n1 2 2 0 1 1 2 3\n$EndElements\n"
    )
    cells = cells_of(saved("a.msh", text))
    assert not cells.materials
    assert "Mesh.SaveAll = 0" in cells.warnings[0]
