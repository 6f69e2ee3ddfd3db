"""Bad input is refused by name."""

import pytest
from pytest import approx

from fesection import AnalysisWarning, InputError
from fesection.beam import Beam, Imperfection, Load, Support

SECTION = "section = { A = 1, Iy = 1, Iz = 1, J = 1, Iw = 1 }\n"
MODULI = "E = 1\nG = 1\n"
TOP = SECTION + "length = 10\n" + MODULI
FIXED = 'support = [{ x = 0, type = "fixed" }]\n'
HELD = TOP + FIXED


def with_section(section):
    return f"section = {section}\nlength = 10\n{MODULI}{FIXED}"


FAULTS = {
    HELD + "lenght = 3": "unknown key 'lenght'. Did you mean length",
    HELD + "version = 2": "reads version 1",
    HELD + 'theory = "vlasow"': "Did you mean vlasov",
    HELD + "nu = 0.3": "G and nu .* disagree",
    HELD + 'unit = "furlong"': "not a unit of length",
    SECTION + MODULI + FIXED: "length is missing",
    SECTION + "length = -1\n" + MODULI: "length must be greater than zero",
    SECTION + "length = 10\nG = 1\n" + FIXED: "modulus E is missing",
    SECTION + "length = 10\nE = 1\n" + FIXED: r"modulus G \(or nu\) is missing",
    "length = 10\n" + MODULI + FIXED: "section is missing from x = 0 to 10",
    "[[region]]\nshape = 'circle:d=1'": "is a section file",
    with_section("5"): "section must be a name",
    with_section("'nowhere.toml'"): "nowhere.toml",
    with_section("{ Ix = 1 }"): "unknown key 'Ix'",
    with_section("{ Iw = 1 }"): "needs J",
    with_section("{ J = 0 }"): "greater than zero",
    with_section("{ Iy = 1, Iz = 1, Iyz = 1 }"): "Iyz² must be less",
    with_section("['circle:d=1', 'rectangle:b=1,h=1']"): "same dimensions of one shape",
    with_section("[{ J = 1 }, { J = 2 }]"): "two sizes of a shape",
    with_section("{ J = 1, Iw = 0 }") + "load = [{ x = 10, B = 1 }]": "does not warp",
    with_section("{ J = 1 }") + "expansion = 1\nload = [{ temperature = 1 }]": "section's A",
    TOP: "no support",
    TOP + 'support = [{ x = 0, type = "fork" }]': "mechanism.*rotate about y.*rotate about z",
    TOP + 'support = [{ x = 0, hold = ["v", "w"] }, { x = 9, hold = ["v", "w"] }]': "twist about x",
    TOP + 'support = [{ x = 11, type = "fixed" }]': "Support 1 is off the member: x = 11",
    TOP + 'support = [{ type = "fixed" }]': "support 1: x is missing",
    TOP + "support = [{ x = 0 }]": "needs a type",
    TOP + 'support = [{ x = 0, type = "hinged" }]': "'hinged'. Choose from fixed, fork",
    TOP + 'support = [{ x = 0, type = "fixed", case = "wind" }]': "acts in every case",
    HELD + "load = [{ x = 1, Mx = 1 }]": r"'Mx'. Did you mean T\?",
    HELD + "load = [{ start = 1, qz = 1 }]": r"'start'. Did you mean from\?",
    HELD + "load = [{ qz = ['-3kN', 0] }]": "qz is a force per length.*'kN'",
    TOP + 'support = [{ x = 0, hold = ["twits"] }]': "Did you mean twist",
    TOP + 'support = [{ x = 0, type = "fixed", springs = { w = 1 } }]': "both held and on a spring",
    TOP + "support = [{ x = 0, springs = { w = -1 } }]": "springs.w must be greater",
    TOP + 'support = [{ x = 0, type = "fixed" }, { x = 0, type = "fork" }]': "hold the same motion",
    TOP + "[support]\nx = 0": r"\[\[support\]\]",
    HELD + "[[load]]\nqz = 1\ndensity = 1": "density belongs above",
    HELD + "load = [{ x = 1, fz = 1 }]": "load 1: unknown key 'fz'. Did you mean Fz",
    HELD + "load = [{ x = 1, Fz = 1 }, { x = 12, Fz = 1 }]": "Load 2 is off the member",
    HELD + "load = [{ from = 5, to = 2, qz = 1 }]": r"to \(2\) must lie beyond from \(5\)",
    HELD + "load = [{ Fz = 1 }]": "give x",
    HELD + "load = [{ x = 1, qz = 1 }]": "give from and to",
    HELD + "load = [{ x = 1 }]": "needs a value",
    HELD + "load = [{ qz = 1e308 }]": "its size must lie between",
    HELD + "load = [{ x = 1, Fz = nan }]": "Fz must be a finite number",
    HELD + "load = [{ x = 1, Fz = '5 kN' }]": "5 kN has a unit, but .* length is not known",
    HELD + "load = [{ x = 1, Fz = '5' }]": "give it a unit, or leave out the quotes",
    HELD + "density = '78.5 kN/m3'": "density is a mass per volume",
    HELD + "force_unit = 'kg'": "not a unit of force",
    HELD + "expansion = 1\nload = [{ temperature = '9 degF' }]": "give expansion its unit",
    with_section("{ Iy = '5 cm3' }"): "Iy is a length to the fourth",
    TOP + "support = [{ x = 0, springs = { w = '3 kNm' } }]": "springs.w is a force per displ",
    TOP + "support = [{ x = 0, type = 'fork', every = 1e-4 }]": "100,001 supports.*20,000",
    TOP + "support = [{ x = 0, type = 'fork', every = 0 }]": "every must be greater",
    TOP + "support = [{ x = 0, type = 'fixed', to = 5 }]": "needs every",
    TOP + "support = [{ x = 6, type = 'fork', every = 1, to = 5 }]": "must lie beyond x",
    TOP + "support = [{ x = 0, type = 'fixed', seat = [1, 1] }]": "say where with at",
    HELD + "load = [{ x = 10, Fz = 1, at = [0, 0], patch = [1, 1] }]": "overhangs",
    HELD + "load = [{ x = 5, Fz = 1, T = 1, at = [0, 0], patch = [1, 1] }]": "give T as another",
    HELD + "bedding = [{ springs = { w = 0 } }]": "greater than zero",
    HELD + "bedding = [{ springs = { v = 1 }, width = 1 }]": "needs springs on w",
    HELD + "hinge = [{ x = 5 }]": "hinge 1: A hinge needs release",
    HELD + "mass = [{ x = 5, m = 1 }]": "Did you mean mass",
    HELD + "train = [{ wheels = [] }]": "from 1 to 100 wheels",
    HELD + "train = [{ wheels = [{ x = 0, Fz = 1 }, { x = 1 }] }]": "train 1: wheel 2: .* force",
    HELD + "train = [{ wheels = [{ Fz = 1 }], position = 1, to = 2 }]": "leave out from and to",
    HELD + "train = [{ wheels = [{ Fz = -1 }, { x = 1e9, Fz = -1 }] }]": "wheels is 1e.09.*10,000",
    HELD + "train = [{ wheels = [{ Fz = -1 }], gap = 1e30 }]": "gap is 1e.30.*10,000 times",
    HELD + "train = [{ wheels = [{ Fz = -1 }] }]\nbedding = [{ springs.w = 1e9 }]": "so stiff",
    HELD + "[[train]]\n" + "[[train.wheels]]\n" * 101: "100 wheels, not 101",
    TOP + "[[support]]\n" * 20_001 + "not parsed": "20,001 supports",
    TOP + "support = [{ x = 0, type = 'fork', every = 1e-50 }]": "has 1e.51 supports",
    HELD + "".join(f"points.p{k} = [0, 0, 0]\n" for k in range(1001)): "1,001 named points",
    HELD + "[combinations]\n" + "".join(f"c{k} = 1\n" for k in range(10_000)): "10,001 load cases",
    HELD + "[[mass]]\nx = 1\nmass = 1\n[[load]]\ngravity = 1\n" * 142: "20,164 pairs of a mass",
    HELD + "imperfection = [{ v = 1, worst = 1 }]": "true or false",
    HELD + "load = [{ qz = [1, 2, 3] }]": "a number or two numbers",
    HELD + "load = [{ qz = 1, at = 5 }]": r"a point \[y, z\]",
    HELD + "load = [{ qz = 1, at = 'top' }]": "no top or bottom",
    HELD + "load = [{ gravity = 9.81 }]": "density is missing",
    HELD + "load = [{ temperature = 20 }]": "expansion is missing",
    HELD + "load = [{ qz = 1, case = 'dead' }]\ncombinations.a.daed = 1": "Did you mean dead",
    HELD + "points = { tip = [1, 2] }": r"\[y, z, ω\]",
    HELD + "imperfection = [{ mode = 1 }]": "exactly one of",
    HELD + f"[[segment]]\nto = 6\n{SECTION}[[segment]]\nfrom = 5\n{SECTION}": "overlaps",
    HELD + "segment = [{ to = 5, section = { J = 1, Iw = 1 } }]": "same ones of A",
}


@pytest.mark.parametrize(("text", "message"), FAULTS.items(), ids=list(FAULTS.values()))
def test_fault_is_named(tmp_path, text, message):
    (path := tmp_path / "beam.toml").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=message):
        Beam.read(path).solve()


def test_a_section_file_is_found_beside_the_beam_file(tmp_path):
    (tmp_path / "bar.toml").write_text('unit = "cm"\n[[region]]\nshape = "rectangle:b=1,h=2"')
    text = with_section("'bar.toml'") + "version = 1\nunit = 'mm'\nload = [{ x = 10, Fx = 200 }]"
    (tmp_path / "beam.toml").write_text(text)
    assert Beam.read(tmp_path / "beam.toml").solve().at(10).u == approx(10)


def test_questions_that_have_no_answer(member):
    result = member(Load(qz=1)).solve()
    with pytest.raises(InputError, match="off the member"):
        result.at(6001)
    with pytest.raises(InputError, match="no stress field"):
        result.stress(0)
    with pytest.raises(InputError, match="Name one of the cases a, b"):
        member(Load(qz=1, case="a"), Load(qz=1, case="b")).solve()
    with pytest.raises(InputError, match="need the section's A and Iy"):
        member(Load(qz=1), section={"Iz": 1, "J": 1, "Iw": 1}).buckling()


def test_without_j_one_fork_leaves_twist_free(member):
    supports = [Support(0, "fork", hold=["ry", "rz"])]
    with pytest.raises(InputError, match="steady rate"):
        member(constants={"J": 0}, supports=supports)


def test_mcr_about_the_minor_axis_is_flagged(member):
    assert not member(Load(qz=1, qy=0.2)).buckling(modes=1).warnings
    assert "may never buckle" in member(Load(qy=1)).buckling(modes=1).warnings[0]


def test_large_rotations_are_flagged_in_second_order(member):
    euler = 3.14159265**2 * 210e3 * 6.038e6 / 6000**2
    bowed = member(Load(x=6000, Fx=-0.99 * euler), imperfections=[Imperfection(v=6)])
    # The bow grows 99 times, so its ends turn by 99 · 6π/6000.
    assert "turns by 0.31 rad" in bowed.solve(second_order=True).warnings[0]


def test_assumptions_are_python_warnings(member):
    with pytest.warns(AnalysisWarning, match="Iw is not given"):
        member(Load(mT=1), section={"J": 1})
    with pytest.warns(AnalysisWarning, match="beta_y is not given"):
        member(Load(qz=1), constants={"zs": 20}).buckling()
