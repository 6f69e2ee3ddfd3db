import math

import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fesection import InputError, Material, Mesh
from fesection.meshing.mesh import lattice
from fesection.meshing.session import gmsh_model
from fesection.output.meshes import write_mesh
from fesection.readers import load, outline_of
from fesection.readers.meshes.clean import Block, ListedCells, cleaned
from fesection.readers.meshes.exchange import cells_of

GRID = [(y, z) for z in (0, 1, 2) for y in (0, 1, 2)]


def clean(points, *blocks):
    blocks = [Block(np.array(rows), np.zeros(len(rows), dtype=int)) for rows in blocks]
    return cleaned(ListedCells(np.array(points, dtype=float), blocks), None)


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


def test_darts_collapsed_quadrilaterals_and_mixed_orders(area):
    dart = clean([(0, 0), (4, 0), (1, 1), (0, 4)], [[1, 2, 3, 0]])
    assert area(dart) == pytest.approx(4)
    assert len(clean(GRID, [[0, 2, 8, 8]]).elements) == 1
    mixed = clean(GRID, [[0, 2, 8, 1, 5, 4]], [[0, 6, 8]])
    assert (mixed.order, len(mixed.nodes), area(mixed)) == (2, 9, pytest.approx(4))


@pytest.mark.parametrize(
    ("points", "rows", "cause"),
    [
        (GRID, [[0, 2, 8], [0, 4, 6], [4, 8, 6]], r"do not share their nodes at \(1, 1\)"),
        (GRID, [[0, 2, 8], [0, 2, 6]], "overlap"),
        ([(0, 0), (6, 0), (3, 5), (0, 3), (6, 3), (3, -2)], [[0, 1, 2], [3, 4, 5]], "overlap"),
        ([(0, 0), (9, 0), (0, 9), (1, 1), (2, 1), (1, 2)], [[0, 1, 2], [3, 4, 5]], "overlap"),
        ([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 1)], [[0, 1, 2], [1, 3, 2]], "one plane"),
        (GRID, [[0, 1, 9]], "does not define"),
        ([(0, 0), (1, 0), (0, np.nan)], [[0, 1, 2]], "not a number"),
    ],
)
def test_meshes_that_would_give_wrong_numbers_are_refused(points, rows, cause):
    with pytest.raises(InputError, match=cause):
        clean(points, rows)


def test_solids_and_damaged_files_are_refused(tmp_path, saved):
    meshio.Mesh(np.eye(4)[:, :3], [("tetra", [[0, 1, 2, 3]])]).write(tmp_path / "a.vtu")
    with pytest.raises(InputError, match="solid elements"):
        cells_of(tmp_path / "a.vtu")
    with pytest.raises(InputError, match="damaged"):
        load(saved("a.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n99999999999\n1 0 0 0\n"))


@given(st.lists(st.integers(0, 2), min_size=16, max_size=16).filter(any))
def test_the_outline_of_any_pattern_of_cells(area, pattern):
    nodes = np.array([(y, z) for z in range(5) for y in range(5)], dtype=float)
    cells = [(k + k // 4, kind - 1) for k, kind in enumerate(pattern) if kind]
    elements = [row for n, _ in cells for row in ([n, n + 1, n + 6], [n, n + 5, n + 6])]
    material = np.repeat([kind for _, kind in cells], 2)
    outline = outline_of(Mesh(nodes, elements, material, (Material("1"), Material("2"))))
    for name in {region.material.name for region in outline.regions}:
        own = tuple(region for region in outline.regions if region.material.name == name)
        assert area(type(outline)(own)) == pytest.approx(pattern.count(int(name)))


INP = """*Heading
*Part, name=P
*Node
10, 0., 0.
** a comment between data lines
20, 2., 0.
30, 2., 1.
*NODE, NSET=more
40, 0., 1.D0
50, 5., 0.
*Element, type=T2D2
9, 10, 20
*Element, type=WARP2D4
1, 10, 20,
30, 40
*Element, type=CPE3, elset=Tip
2, 20, 50, 30
*Elset, elset=Web, generate
1, 1
*Solid Section, elset=WEB,
material=Steel
,
*Solid Section, elset=tip, composite
1., 1, Wood, 0., Ply-1
*End Part
*Assembly
*Instance, part=P
*End Instance
*Node
10, 9., 9.
*Elset, elset=Web
2
*End Assembly
*Material, name=Steel
*Density
7.85e-9,
*Elastic
210000., 0.3
*Material, name=Wood
*Elastic
11000., 0.25
"""


def test_abaqus_sections_and_materials(saved, area, said):
    mesh = load(saved("a.inp", INP))
    steel, wood = (
        Material("Steel", E=210e3, nu=0.3, density=7.85e-9),
        Material("Wood", E=11e3, nu=0.25),
    )
    assert [mesh.materials[i] for i in mesh.material] == [wood, steel, steel]
    assert area(mesh) == pytest.approx(3.5)
    assert "T2D2" in said(mesh)

    mesh = load(saved("a.inp", INP.replace("*Elastic\n11000", "*Elastic, type=LAMINA\n11000")))
    assert mesh.materials == (Material("Steel"), Material("Wood"))
    assert "no isotropic ones for Wood" in said(mesh)
    mesh = load(saved("a.inp", INP.partition("*Solid")[0]))
    assert [mesh.materials[i].name for i in mesh.material] == ["Tip", "Web", "Web"]


def test_decks_include_files_but_not_themselves(tmp_path, area):
    head, _, tail = INP.partition("40, 0., 1.D0\n")
    (tmp_path / "a.inp").write_text(f"{head}*INCLUDE, INPUT=node.txt\n{tail}")
    (tmp_path / "node.txt").write_text("40, 0., 1.")
    assert area(load(tmp_path / "a.inp")) == pytest.approx(3.5)
    (tmp_path / "node.txt").write_text("*include,input=a.inp")
    with pytest.raises(InputError, match=r"a.inp includes itself"):
        load(tmp_path / "a.inp")


BDF = """SOL 101
CEND
BEGIN BULK
$ small, large and free fields
GRID    10              0.      0.      0.
GRID*   20                              2.0             0.0
*       0.0
GRID,30,,.2+1,10.-1,0.
grid\t40\t\t0.\t1.
GRID,50,0,5.,0.,0.
CQUAD4  1       7       10      20      30      40      45.
CTRIA3,2,8,20,50,30
PSHELL,7,1,1.
PSHELL,8,2,1.
MAT1    1       2.1+5           .3      7.85-9
MAT1,2,11000.,690.
ENDDATA
"""


def test_nastran_fields_and_materials(saved, area):
    mesh = load(saved("a.bdf", BDF))
    assert area(mesh) == pytest.approx(3.5)
    moduli = sorted((mesh.materials[i].E, mesh.materials[i].G) for i in mesh.material)
    assert moduli == [(11e3, 690), (210e3, 210e3 / 2.6), (210e3, 210e3 / 2.6)]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.inp", INP.replace("20, 50, 30", "20, 51, 30"), "Node 51 is used, but never defined"),
        ("a.inp", INP.replace("50, 5.", "40, 5."), "Node 40 is defined twice"),
        ("a.inp", INP.replace("CPE3", "C3D4"), r"line 16, \*ELEMENT: C3D4"),
        ("a.inp", INP.replace("1, 1\n", "1, 99999999999\n"), "members of the set"),
        ("a.inp", INP.replace("2., 1.", "2., x"), r"line 3, \*NODE"),
        ("a.inp", INP + "*Instance, part=P\n", "several instances"),
        ("a.inp", "*Heading\n", "no triangles"),
        ("a.bdf", BDF.replace("50,0,", "50,3,"), "line 10, GRID: Grids in coordinate system 3"),
        ("a.bdf", BDF.replace("CTRIA3", "CTETRA"), "line 12, CTETRA"),
        ("a.bdf", "BEGIN BULK\n", "no triangles"),
    ],
    ids=range(10),
)
def test_bad_decks(saved, name, text, cause):
    with pytest.raises(InputError, match=cause):
        load(saved(name, text))


@settings(max_examples=150)
@given(
    st.sampled_from([("a.inp", INP), ("a.bdf", BDF)]),
    st.lists(
        st.tuples(st.integers(0, 450), st.sampled_from([*",\n*=+-. 019E", "", "9" * 30])),
        max_size=3,
    ),
)
def test_a_damaged_deck_gives_a_mesh_or_a_message(saved, sample, edits):
    name, text = sample
    for position, piece in edits:
        text = text[:position] + piece + text[position + 1 :]
    try:
        assert np.isfinite(load(saved(name, text)).nodes).all()
    except InputError as error:
        assert name in str(error)
