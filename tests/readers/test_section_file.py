import math

import ezdxf
import meshio
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fesection import InputError, analyze
from fesection.readers import load
from tests.geometry.checks import area, assert_sound

SQUARE = "[[region]]\noutline = [[0, 0], [10, 0], [10, 10], [0, 10]]\n"
WALL = "[[wall]]\npoints = [[0, 0], [20, 0]]\nt = 2\n"
STEEL = "[materials.steel]\nE = 210e3\nnu = 0.3\ndensity = 7.85e-6\nfy = 355\n"
BOTH = STEEL + "[materials.timber]\nE = 11e3\nG = 690\n"


@pytest.fixture
def read(tmp_path):
    def read(text, name="s.toml", **options):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return load(tmp_path / name, **options)

    return read


def areas(g):
    return {r.material.name: area(g, r.material) for r in g.regions}


def test_every_kind_of_entry(read):
    g = read(f"""version = 1
unit = "mm"
reference = "timber"
{BOTH}
[[region]]
outline = [[0, 0], [60, 0], [60, 10], [10, 10, 8], [10, 100], [0, 100]]
holes = [[[2, 2], [4, 2], [4, 4]]]
material = "steel"
[[region]]
shape = "circle:d=4"
move = [5, 50]
void = true
[[wall]]
points = [[0, 101], [50, 101]]
t = 2
material = "timber"
""")
    assert_sound(g)
    steel = 1500 + 64 * (1 - math.pi / 4) - 2 - 4 * math.pi
    assert areas(g) == pytest.approx({"steel": steel, "timber": 100})
    assert (g.unit, g.reference.G, g.name, g.warnings) == ("mm", 690, "s.toml", ())
    assert (g.regions[0].material.fy, g.regions[0].material.G) == (355, 210e3 / 2.6)


def test_scale_mirror_rotate_and_move_apply_in_that_order(read):
    motion = 'move = [100, 0]\nrotate = 90\nmirror = "z"\n'
    assert read(SQUARE + motion + "scale = 2").bounds == (80, -20, 100, 0)
    assert read(WALL + motion).bounds == (99, -20, 101, 0)


def test_regions_and_walls_are_laid_in_the_order_of_the_file(read):
    void = SQUARE + "void = true\n"
    assert area(read(WALL + void)) == pytest.approx(30)
    late = read(void + WALL)
    assert area(late) == pytest.approx(40) and "Nothing is removed by region 1" in late.warnings[0]


def test_walls_are_joined_across_entries(read):
    g = read(WALL + "[[wall]]\npoints = [[20, 0], [20, 20], [0, 20], [0, 0]]\nt = 2\n")
    assert area(g) == pytest.approx(160)
    closed = "wall = [{points = [[0, 0], [20, 0], [20, 20], [0, 20]], t = 2, closed = true}]"
    assert area(read(closed)) == pytest.approx(160)


def test_the_only_material_is_the_default(read):
    assert read(STEEL + SQUARE).warnings == ()
    g = read(STEEL + SQUARE + 'material = "steel"\n' + WALL)
    assert areas(g) == pytest.approx({"steel": 130})
    assert g.warnings == ()


def test_a_file_inside_a_file_keeps_its_materials_unless_told(read, tmp_path):
    (tmp_path / "parts").mkdir()
    read(STEEL + SQUARE, "parts/bar.toml")
    read('[[region]]\nshape = "bar.toml"', "parts/pair.toml")
    outer = '[materials.oak]\nE = 1e4\nG = 600\n[[region]]\nshape = "parts/pair.toml"\n'
    assert areas(read(outer)) == pytest.approx({"steel": 100})
    for override in ('material = "oak"', 'materials = { steel = "oak" }'):
        assert areas(read(outer + override)) == pytest.approx({"oak": 100})


def test_other_units_are_converted_and_reported(read):
    read('unit = "mm"\n' + STEEL + SQUARE, "mm.toml")
    inner = '[[region]]\nshape = "mm.toml"\n'
    g = read('unit = "m"\n' + inner)
    assert (g.unit, area(g), g.regions[0].material.E) == pytest.approx(("m", 1e-4, 210e9))
    assert "Region 1: Lengths were converted from mm to m" in g.warnings[0]
    g = read('unit = "mm"\n' + STEEL + SQUARE + 'unit = "in"\nmove = [1, 0]')
    assert (g.bounds, g.regions[0].material.E) == ((1, 0, 255, 254), 210e3)
    assert "from in to mm" in g.warnings[0]
    assert read(inner).unit == "mm"
    with pytest.raises(InputError, match="Leave out scale"):
        read('unit = "m"\n' + inner + "scale = 0.001")
    with pytest.raises(InputError, match="region 2 are in in, and those of region 1 in mm"):
        read(inner + SQUARE + 'unit = "in"')


def test_snap_in_the_file_and_as_an_option(read):
    text = "snap = 1e-3\n" + SQUARE + SQUARE + "move = [10.01, 0]"
    assert len(read(text).regions) == 1
    assert len(read(text, snap=1e-6).regions) == 2


def test_layers_map_to_materials(read, tmp_path):
    drawing = ezdxf.new(units=4)
    for radius, layer in ((100, "TUBE"), (90, "TUBE"), (90, "CORE"), (200, "FRAME")):
        drawing.modelspace().add_circle((0, 0), radius, dxfattribs={"layer": layer})
    drawing.saveas(tmp_path / "pile.dxf")
    region = BOTH + '[[region]]\nshape = "pile.dxf"\n'
    g = read(region + 'materials = { TUBE = "steel", CORE = "timber" }')
    assert_sound(g)
    assert areas(g) == pytest.approx({"steel": 1900 * math.pi, "timber": 8100 * math.pi})
    assert g.warnings == ("Region 1: Ignored layers that have no material: 'FRAME'.",)
    g = read(region + 'materials = { FRAME = "timber", tube = "steel", CORE = "timber" }')
    assert g.warnings == ()
    g = read(region + 'layer = "CORE"\nmaterial = "steel"')
    assert g.warnings == ("Region 1: Ignored layers that were not chosen: 'TUBE', 'FRAME'.",)
    assert (area(g), g.unit) == pytest.approx((8100 * math.pi, "mm"))


def test_element_sets_map_to_materials(read, tmp_path):
    nodes = np.array([(0, 0, 0), (2, 0, 0), (2, 1, 0), (0, 3, 0)], dtype=float)
    sets = {"steel": [np.array([0])], "WEB": [np.array([1])]}
    mesh = meshio.Mesh(nodes, [("triangle", [[0, 1, 2], [0, 2, 3]])], cell_sets=sets)
    mesh.write(tmp_path / "m.inp")
    region = BOTH + '[[region]]\nshape = "m.inp"\n'
    g = read(region + 'materials = { WEB = "timber" }')
    assert areas(g) == pytest.approx({"steel": 1, "timber": 3})
    with pytest.raises(InputError, match="'WEB' needs a material"):
        read(region)


@pytest.mark.parametrize(
    "text, message",
    [
        ("# nothing", r"no \[\[region\]\]"),
        ("version = 2\nnew = 1\n" + SQUARE, "reads version 1"),
        ("[[region]]\noutline = [[0, 0], [1, 0]\nvoid = true", "not valid TOML.*line 3"),
        ("unit = mm\n" + SQUARE, "line 1.*quotes"),
        (WALL.replace("2\n", "2,5\n"), "decimal point"),
        ("x = " + "[" * 5000, "nested too deeply"),
        (SQUARE.replace("region", "regions"), "'regions'. Did you mean region"),
        (SQUARE + "hols = []", "region 1: unknown key 'hols'. Did you mean holes"),
        (SQUARE + 'reference = "a"', "region 1: reference belongs at the top"),
        ("outline = [[0, 0]]", r"under a line \[\[region\]\]"),
        (SQUARE + SQUARE.replace("[10, 0]", "[nan, 0]"), "region 2: Point 2 of the outline: y"),
        (SQUARE + 'shape = "A100"', "either an outline or a shape"),
        (SQUARE + 'layer = "A"', "layer goes with a shape"),
        (SQUARE + "move = [1]", r"move must be \[dy, dz\]"),
        (SQUARE + "mirror = true", "mirror axis"),
        (SQUARE + 'void = "false"', "true or false"),
        (SQUARE + "void = true", "no material"),
        (STEEL + SQUARE + 'material = "steal"', "Did you mean steel"),
        (BOTH + SQUARE, "region 1: It needs a material: steel or timber"),
        ('reference = "oak"\n' + STEEL + SQUARE, "reference: There is no material 'oak'"),
        ("[materials.steel]\nE = 1\n" + SQUARE, "needs nu or G"),
        ("[materials]\nE = 1\n" + SQUARE, "its own heading"),
        ('[[region]]\nshape = "A101"', "region 1: .*A100"),
        ('[[region]]\nshape = "s.toml"', "circle"),
        (WALL.replace("t = 2", ""), "wall 1: t is missing"),
    ],
)
def test_bad_files_name_the_file_and_the_place(read, text, message):
    with pytest.raises(InputError, match=rf"s\.toml.*{message}"):
        read(text)


KEYS = "outline holes shape void scale unit layer part materials material mirror rotate move"
VALUES = st.sampled_from(
    [
        "0",
        "-1.5",
        "1e308",
        "nan",
        "true",
        '""',
        '"y"',
        '"mm"',
        '"steel"',
        '"circle:d=4"',
        "[]",
        "[1, 2]",
        "[[1, 2], [3, 4], [0, 9]]",
        "[[[]]]",
        "{}",
        "{ a = 1 }",
        "1979-05-27",
        '["a"]',
    ]
)


@settings(max_examples=150)
@given(
    top=st.dictionaries(st.sampled_from(["unit", "snap", "reference"]), VALUES, max_size=1),
    entry=st.sampled_from([SQUARE, WALL, '[[region]]\nshape = "A45"\n', "[[region]]\n"]),
    keys=st.dictionaries(st.sampled_from([*KEYS.split(), "closed"]), VALUES, max_size=2),
)
def test_any_values_give_a_section_or_a_message(tmp_path_factory, top, entry, keys):
    head, tail = ("".join(f"{k} = {v}\n" for k, v in table.items()) for table in (top, keys))
    path = tmp_path_factory.getbasetemp() / "any.toml"
    path.write_text(head + STEEL + entry + tail)
    try:
        assert area(load(path)) > 0
    except InputError as error:
        assert "any.toml" in str(error)


def test_a_loose_region_bends_about_its_own_centroid(tmp_path):
    path = tmp_path / "planks.toml"
    plank = '[[region]]\nshape = "rectangle:b=60,h=10"\n'
    path.write_text(f"{plank}{plank}move = [0, 10]\nloose = true\n")
    assert analyze(path, 1e-2).properties.Iy == pytest.approx(2 * 60 * 10**3 / 12)
    path.write_text(f"{plank}{plank}scale = 0.1\nloose = true\nvoid = true\n")
    with pytest.raises(InputError, match="void cannot be loose"):
        load(path)
