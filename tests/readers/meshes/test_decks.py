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
    assert "Wood is orthotropic or anisotropic (LAMINA)" in said(mesh)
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


def moduli(mesh):
    return sorted({(m.E, round(m.G)) for m in mesh.materials})


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("*Solid Section", "*SOLIDSECTION"),
        ("*Solid Section", "* solid  sec"),
        ("material=Steel", "MAT = St eel"),
        ("*Elset, elset=Web, generate", "*Elset, els=Web,\ngenerate"),
        ("generate", "gen"),
        ("*Material, name", "*Mate, n"),
        ("Steel", '"Steel, rolled"'),
        ("WARP2D4", "warpf2d4"),
        ("*Node\n10, 0", "*Node, system=r,\n10, 0"),
        ("*Elastic\n210000., 0.3", "*Elas, type=iso\n210000., 0.3, 20.\n210000., 0.3, 90."),
        ("*Elastic\n11000., 0.25", "*Elastic, type=Traction\n11000., 4400., 4400."),
    ],
)
def test_every_legal_spelling_keeps_the_moduli(saved, old, new):
    mesh = load(saved("a.inp", INP.replace(old, new)))
    assert moduli(mesh) == [(11e3, 4400), (210e3, 80769)]


ONE = "*NODE\n1,0,0\n2,1,0\n3,0,1\n*ELEMENT,TYPE=CPS3,ELSET=A\n1,1,2,3\n"
USED = ONE + "*SOLID SECTION,ELSET=A,MATERIAL=M\n*MATERIAL,NAME=M\n"
TRIANGLE = "GRID,1,,0.,0.\nGRID,2,,1.,0.\nGRID,3,,0.,1.\nCTRIA3,1,7,1,2,3\n"


@pytest.mark.parametrize(
    ("name", "text", "warning"),
    [
        (
            "a.inp",
            USED + "*ELASTIC,TYPE=ENGINEERING CONSTANTS\n9,1,1,.3,.3,.3,1,1\n1",
            "M is ortho",
        ),
        ("a.inp", USED + "*ELASTIC,TYPE=TRACTION\n9,4,3", "two shear moduli differ"),
        ("a.inp", USED + "*ELASTIC\n9,.3,20\n8,.3,400", "M depends on temperature"),
        ("a.inp", USED + "*ELASTIC\n9", "no Poisson's ratio, so it is 0"),
        ("a.inp", USED + "*ELASTIC\n9,.3\n*DENSITY\n2,20\n1,400", "density that depends"),
        ("a.inp", USED + "*HYPERELASTIC,NEO HOOKE\n1,0", "M has no *ELASTIC"),
        ("a.inp", USED.replace("NAME=M", "NAME=N"), "M is not defined"),
        ("a.inp", ONE + "*MATERIAL,NAME=M\n*ELASTIC\n9,.3", "were ignored: M."),
        ("a.inp", ONE + "*SOLID SECTION,ELSET=A,COMPOSITE\n1,1,P\n1,1,Q", "P+Q is a layup"),
        ("a.bdf", TRIANGLE + "PSHELL,7,2,1.\nMAT8,2,9.,1.,.3,1.", "material 2 is orthotropic"),
        ("a.bdf", TRIANGLE + "PSHELL,7,2,1.\nMAT1,2,9.", "fewer than two of E, G and nu"),
        ("a.bdf", TRIANGLE + "PSHELL,7,2,1.", "material 2 has no MAT1"),
        ("a.bdf", TRIANGLE + "PCOMP,7\n,2,1.,0.\nMAT1,2,9.,,.3", "property 7 is a laminate"),
        ("a.bdf", TRIANGLE + "MAT1,2,9.,,.3", "were ignored: 2."),
        ("a.bdf", TRIANGLE + "CTRMEM,2,7,1,2,3", "ignored: CTRMEM"),
        ("a.bdf", TRIANGLE + "ENDDATA\nPSHELL,7,2,1.", "follows ENDDATA"),
    ],
    ids=range(16),
)
def test_what_is_dropped_or_assumed_is_named(saved, said, name, text, warning):
    assert warning in said(load(saved(name, text)))


def test_a_blank_property_is_the_elements_own_number(saved):
    text = BDF.replace("CQUAD4  1       7", "CQUAD4  7        ").replace("CTRIA3,2,8", "CTRIA3,8,")
    assert moduli(load(saved("a.bdf", text))) == [(11e3, 690), (210e3, 80769)]
    bare = load(saved("a.bdf", text.partition("PSHELL")[0]))
    assert (bare.materials, bare.warnings) == ((), ())


def test_elements_with_more_nodes_than_their_type_are_refused(saved):
    """gmsh writes cubic triangles as CPS3. Four of them must not be read as eleven."""
    with pytest.raises(InputError, match="a number and 3 nodes"):
        load(saved("a.inp", ONE + "2,1,2,3,1,2,3,1,2,3,1\n" * 4))


@pytest.mark.parametrize(
    "statement",
    [
        "INCLUDE 'sub/outer.bdf' $ the mesh",
        "include 'sub/\n     outer.bdf'",
        "INCLUDE\n 'sub\\outer.bdf'",
        'INCLUDE"sub/outer.bdf"',
        "INCLUDE sub/outer.bdf $ it's bare",
    ],
)
@pytest.mark.parametrize("inner", ["inner.bdf", "sub/inner.bdf"])
def test_the_forms_of_include(tmp_path, area, statement, inner):
    (tmp_path / "sub").mkdir()
    (tmp_path / "a.bdf").write_text(f"BEGIN BULK\n{statement}\nENDDATA\n")
    (tmp_path / "sub/outer.bdf").write_text(f"INCLUDE '{inner}'")
    (tmp_path / "sub/inner.bdf").write_text(TRIANGLE)
    assert area(load(tmp_path / "a.bdf")) == pytest.approx(0.5)


def test_an_include_is_looked_for_in_the_jobs_folder_first(tmp_path, area, said):
    (tmp_path / "sub").mkdir()
    (tmp_path / "a.inp").write_text('*Include,\n inp="sub/outer.inp"')
    (tmp_path / "sub/outer.inp").write_text("*INCLUDE, INPUT=mesh.inp")
    (tmp_path / "mesh.inp").write_text(ONE)
    (tmp_path / "sub/mesh.inp").write_text(ONE.replace("2,1,0", "2,9,0"))
    mesh = load(tmp_path / "a.inp")
    assert area(mesh) == pytest.approx(0.5)
    assert "was read, and not" in said(mesh)


def test_abaqus_numbers_and_flags_in_their_rarer_spellings(saved):
    text = INP.replace("210000., 0.3", "2.1+5, 0.3, 20.\n210000., .30, 100.")
    text = text.replace("Web, generate", "Web,\ngen, unsorted")
    assert load(saved("a.inp", text)).materials == load(saved("b.inp", INP)).materials


SQUARE = "GRID,1,,0.,0.\nGRID,2,,2.,0.\nGRID,3,,2.,2.\nGRID,4,,0.,2.\n"


@pytest.mark.parametrize("order", [(0, 2, 1, 3), (0, 1, 2, 3), (3, 2, 0, 1)])
def test_a_marked_continuation_may_stand_anywhere(saved, order):
    lines = [
        f"MAT1*   {1:>16}{'2.1+5':>16}{'':16}{'.3':>16}*A\n",
        "MAT1*,2,7.+4,,.3,*B\n",
        f"*A      {'7.8-9':>16}\n",
        "*B,2.7-9\n",
    ]
    halves = "CTRIA3,1,1,1,2,3\nCTRIA3,2,2,1,3,4\nPSHELL,1,1\nPSHELL,2,2\n"
    mesh = load(saved("a.bdf", SQUARE + halves + "".join(lines[k] for k in order)))
    assert [material.density for material in mesh.materials] == [7.8e-9, 2.7e-9]


def test_repeated_grids_and_omitted_side_grids_are_legal(saved, area):
    quad = f"{'CQUAD8  1       1       1       2       3       4':<72}A,1\n"
    assert area(load(saved("a.bdf", SQUARE + SQUARE + quad))) == pytest.approx(4)
    with pytest.raises(InputError, match="all the grids on the sides, or none"):
        load(saved("a.bdf", SQUARE + "GRID,5,,1.,0.\nCQUAD8,1,1,1,2,3,4,5\n"))
