import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fesection import InputError
from fesection.readers import load
from fesection.readers.tabular.cases import read_cases

# The triangle (0, 0), (1250.5, 0), (0, -4.5).
TRIANGLES = [
    "0,0\n1250.5,0\n0,-4.5",
    "\ufeffY,Z\r\n0,0\r\n\r\n1250.5,0\r\n0,-4.5\r\n0,0\r\n,\r\n",
    "z;y\n0;0\n0;1.250,5\n−4,5;0\n",
    "sep=;\nx;y\n0;0\n1 250,5;0\n0;-4,5\n",
    'x,y\n"0","0"\n"1,250.5","0"\n"0","-4.5"\n',
    'x,y\n0,0\n"1250,5",0\n0,"-4,5"\n',
    "Outline of a gusset, 2 mm\n\nNo\tX\tY\n1\t0\t0\n2\t1250.5\t0\n3\t0\t-4.5\n",
    "1 0 0\n2 1.2505D3 0\n3 0 -4.5\n4 0 0\n",
    "PLATE 12\n 0  0\n 1250,5  0\n 0  -4,5\n",
    "A,0,0\nB,1250.5,0\nC,0,-4.5\n",
    "# y z\n0 0\n# the tip\n1250.5 0\n0 -4.5\n",
    "0,0,7\n1250.5,0,7\n0,-4.5,7\n",
    "x,y,z,note\n9,0,0,a\n9,1250.5,0,b\n9,0,-4.5,\n",
    "```csv\ny,z,\n0,0,\n1250.5,0,\n0,-4.5,\n```\n",
    "y,z\n0,0\n1250.5,0\n0,-4.5\n0,0\n0,0\n",
]


@pytest.mark.parametrize("text", TRIANGLES)
def test_point_lists_as_people_save_them(text, saved, area, centroid):
    section = load(saved("outline.TXT", text))
    assert area(section) == pytest.approx(1250.5 * 4.5 / 2)
    assert centroid(section) == pytest.approx((1250.5 / 3, -1.5))
    assert section.name == "outline.TXT"


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-32", "cp1252", "gbk"])
def test_encodings(encoding, saved, area):
    section = load(saved("a.csv", "Plaque é\ny [mm];z [mm]\n0;0\n3;0\n0;4\n", encoding))
    assert (area(section), section.unit) == (pytest.approx(6), "mm")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("y,z\n0,0\n1,5,0\n0,4\n", "line 3: 3 cells"),
        ("y,z\n0,0\nn/a,0\n0,4\n", "line 3, column y: 'n/a'"),
        ("y,z\n0,0\n3,\n0,4\n", "line 3, column z: the cell is empty"),
        ("about 0,0\n3,0\n3,4\n0,4\n", "line 1, column 1"),
        ("n/a\t0\n3\t0\n3\t4\n0\t4\n", "line 1, column 1"),
        ("\t0\n3\t0\n3\t4\n0\t4\n", "line 1, column 1"),
        ("NaN 0\n3 0\n3 4\n0 4\n", "line 1, column 1"),
        ("O,0\n3,0\n3,4\n0,4\n", "line 1, column 1"),
        ("y\tz\n0\t0\n1,250\t0\n0\t4\n", "could be a decimal or could be 1250"),
        ("y;z\n0;0\n1.250;0\n0;4\n", "could be a decimal or could be 1250"),
        ("y;z\n0;0\n1.5;0\n0,5;4,5\n", "does not use the decimal mark"),
        ("y,z\n0,0\n10²,0\n0,4\n", "not a finite number"),
        ("0,0,1\n30,0,2\n0,40,0\n", "none is constant"),
        ("y [mm],z [m]\n0,0\n3,0\n0,4\n", "different units"),
        ("y,z\n0,0\n1,1\n", "at least 3 points"),
        ("y,z\n0,0\n1,1\n2,2\n", "no area"),
        ("0,0\n2,2\n2,0\n0,2\n", r"crosses itself at \(1, 1\)"),
        ('y,z\n0,0\n"3,0\n3,4\n0,4\n', "line 3: a quote is never closed"),
        ("0,0\n3,0\ny,z\n3,4\n0,4\n1,1\n", "numbers above the header"),
        ("X\n4. 3.\n0 0\n.5 .1\n1 0\n0 0\n.5 -.1\n1 0\n", "announces 4 and 3"),
    ],
)
def test_doubtful_lists_name_the_cause(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        load(saved("a.csv", text))


@pytest.mark.parametrize(
    "text",
    [
        "NACA 0012\n1 0\n.5 .06\n0 0\n.5 -.04\n1 0\n",
        "THIN 10.0% FOIL\n 3. 3.\n\n0 0\n.5 .06\n1 0\n\n0 0\n.5 -.04\n1 0\n",
    ],
    ids=["Selig", "Lednicer"],
)
def test_airfoils(text, saved, area):
    assert area(load(saved("foil.dat", text))) == pytest.approx(0.05)


@pytest.mark.parametrize(
    "text",
    [
        "0,0\n9,0\n9,9\n0,9\n0,0\n2,2\n4,2\n4,4\n2,4\n2,2\n",
        "0,0\n9,0\n9,9\n0,9\n0,0\n2,2\n2,4\n4,4\n4,2\n2,2\n0,0\n",
        "0,0\n9,0\n9,9\n0,9\n\n4,2\n2,2\n2,4\n4,4\n",
        "loop,y,z\n1,0,0\n1,9,0\n1,9,9\n1,0,9\n2,2,2\n2,4,2\n2,4,4\n2,2,4\n",
    ],
)
def test_holes_in_a_point_list(text, saved, area):
    assert area(load(saved("a.csv", text))) == pytest.approx(77)


def test_a_radius_column_makes_fillets(saved, area):
    section = load(saved("a.csv", "y,z,r\n0,0,\n10,0,2\n10,10,\n0,10,0\n"))
    assert area(section) == pytest.approx(100 - 4 + math.pi)


def test_workbooks(tmp_path, area, said):
    book = openpyxl.Workbook()
    for row in [
        ["Gusset"],
        [],
        [None, "y", "z"],
        [None, "mm", "mm"],
        [None, 0, 0],
        [None, 1.125, 0],
    ]:
        book.active.append(row)
    book.active.append([None, 0, 4])
    book.create_sheet("notes", 0).append(["See the next sheet"])
    book.active = 1
    book.save(tmp_path / "a.xlsx")
    section = load(tmp_path / "a.xlsx")
    assert (area(section), section.unit) == (pytest.approx(2.25), "mm")
    assert "only 'Sheet' was read" in said(section)
    book.active.append([None, "=0-1", "=1+1"])
    book.save(tmp_path / "a.xlsx")
    with pytest.raises(InputError, match="row 8, column y: the formula has no saved value"):
        load(tmp_path / "a.xlsx")
    (tmp_path / "b.xlsx").write_text("y,z")
    with pytest.raises(InputError, match="not a readable"):
        load(tmp_path / "b.xlsx")


PIECES = [
    "\n",
    "\n",
    ",",
    ",",
    ";",
    " ",
    "\t",
    '"',
    "0",
    "1",
    "25",
    ".",
    "-",
    "e",
    "y",
    "z",
    "N",
    "#",
]


@settings(max_examples=150)
@given(st.sampled_from(TRIANGLES), st.lists(st.tuples(st.integers(0, 80), st.sampled_from(PIECES))))
def test_a_damaged_table_gives_a_section_or_a_message(saved, area, text, edits):
    for position, piece in edits:
        text = text[:position] + piece + text[position + 1 :]
    path = saved("a.csv", text)
    for read in (lambda: area(load(path)), lambda: len(read_cases(path, "mm")[0])):
        try:
            assert read() > 0
        except InputError as error:
            assert "a.csv" in str(error)


@pytest.mark.parametrize(
    "text",
    [
        "0\t0\n10 0\n10\t5\n5\t7\n0 5\n",
        "0 0\n10\t0\n10\t5\n5\t7\n0\t5\n",
        "A gable\ny\tz\n0\t\t0\n10 0\n\t10\t5\n5 \t7\n0\t5\n",
        "le 0 0\n2 10 0\n3 10 5\np4 5 7\n5 0 5\n",
        "1,0,0\n2,10,0\neave,10,5\n4,5,7\n5,0,5\n1,0,0\n",
        "0 0 A\n10 0 2\n10 5 3\n5 7 4\n0 5 5\n",
        "PLATE 10 7\n0 0 1\n10 0 1\n10 5 1\n5 7 1\n0 5 1\n",
    ],
)
def test_typed_lists_with_mixed_separators_or_labels(text, saved, area):
    assert area(load(saved("a.dat", text))) == pytest.approx(60)


def test_a_slight_crossing_names_the_snap_that_heals_it(saved, area):
    path = saved("a.dat", "1 0\n.995 .0001\n.9 .01\n.3 .06\n0 0\n.3 -.04\n.9 -.01\n.995 .0004\n")
    with pytest.raises(InputError, match=r"crosses itself.*--snap") as error:
        load(path)
    snap = float(str(error.value).split("--snap ")[1].split()[0])
    assert area(load(path, snap=snap)) == pytest.approx(0.015 + 0.036 + 0.00095, rel=5e-3)
    with pytest.raises(InputError, match="Check the order"):
        load(saved("a.dat", "0 0\n2 2\n2 0\n0 2\n"))


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.dat", "/PREP7\nET,1,PLANE183\nN,1,0,0\nN,2,1,0\nN,3,0,1\nE,1,2,3\n", "ANSYS"),
        ("a.inp", "/batch\n*set,a,1\nNBLOCK,6,SOLID\n(3i9,6e21.13e3)\n", "ANSYS"),
        (
            "a.dat",
            "1 1\n1 0 0 # flags\n0 0 0 0\n\n3 1 1\n\n1 0 0\n2 1 0\n3 0 1\n\n1 1 2 3 0 0 0 0 0 0",
            "VABS",
        ),
        ("a.inp", "0 0\n1 0 0\n0 0 0 0\n3 1 1\n1 0. 0.\n2 1. 0.\n3 0. 1.\n", "VABS"),
        ("a.dat", "BEGIN BULK\nGRID,1,,0.,0.\nCTRIA3,1,1,1,2,3\nENDDATA\n", r"end in \.bdf"),
    ],
    ids=range(5),
)
def test_a_solvers_deck_is_named_for_what_it_is(saved, name, text, cause):
    with pytest.raises(InputError, match=cause):
        load(saved(name, text))


def test_the_column_numbers_that_pandas_writes(saved, area, said):
    corners = ["10,10\n", "60,10\n", "60,40\n", "10,40\n"]
    indexed = ",0,1\n" + "".join(f"{k},{corner}" for k, corner in enumerate(corners))
    assert area(load(saved("a.csv", indexed))) == pytest.approx(1500)
    assert "numbers the columns" in said(load(saved("a.csv", "0,1\n" + "".join(corners))))
    assert load(saved("a.csv", "0,1\n0,0\n4,0\n4,1\n")).warnings == ()
