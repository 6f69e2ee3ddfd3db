import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fesection import InputError, Material
from fesection.readers import load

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
