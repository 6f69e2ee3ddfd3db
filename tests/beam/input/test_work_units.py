"""Numbers with units give the same member as bare ones."""

from dataclasses import replace

import pytest
from pytest import approx

import fesection as fs
from fesection.beam import Beam, Bedding, Hinge, Imperfection, Load, Mass, Support, Train, Wheel
from fesection.beam.input.work_units import in_work_units

IPE = {"A": 5381, "Iy": 8.356e7, "Iz": 6.038e6, "J": 1.9753e5, "Iw": 1.2426e11}


def cantilever(*loads, section=IPE, unit="mm", length=2000, **options):
    options.setdefault("supports", [Support(0, "fixed")])
    return Beam(section, unit=unit, length=length, loads=loads, **options)


def test_every_number_is_converted():
    given = {
        "section": {"A": "53.81 cm2", "Iy": "8356 cm4", "Iw": "124260 cm6", "zs": "1 cm"},
        "length": "6 m",
        "E": "210 GPa",
        "G": "8100 kN/cm2",
        "density": "7850 kg/m3",
        "expansion": "1.2e-5 /K",
        "points": {"tip": ["7.5 cm", 150, "-100 cm2"]},
        "supports": [
            Support("1 m", springs={"w": "30 kN/mm", "ry": "4 kNm/rad", "warping": "1 kNm3"}),
            Support(0, displacements={"w": "-1 cm", "twist": "2 mrad"}, every="2 m", end="4 m"),
        ],
        "loads": [
            Load(x="3 m", Fz="-2 kN", My="3 kNm", B="1 kNm2", at=("1 cm", 5)),
            Load(qz=("-1 kN/m", 0), mT="2 kNm/m", gravity="9.81 m/s2", temperature="18 degF"),
        ],
        "segments": [fs.Segment({"J": "2 cm4"}, end="1 m", move=("1 cm", 0))],
        "imperfections": [Imperfection(v="1.2 cm")],
        "beddings": [Bedding(springs={"w": "50 MN/m/m", "twist": "2 kNm/rad/m"}, width="0.1 m")],
        "hinges": [Hinge("2 m", springs={"ry": "1 kNm"})],
        "masses": [Mass("1 m", "250 kg", inertia=("1 kg*m2", 0, 0))],
        "trains": [Train([Wheel("1 m", Fz="-1 kN", at="top", patch=("3 cm", 20))], start="-1 m")],
    }
    expected = {
        "section": {"A": 5381, "Iy": 8.356e7, "Iw": 1.2426e11, "zs": 10},
        "length": 6000,
        "E": 210e3,
        "G": 81e3,
        "density": 7.85e-9,
        "expansion": 1.2e-5,
        "points": {"tip": (75, 150, -1e4)},
        "supports": (
            Support(1000, springs={"w": 3e4, "ry": 4e6, "warping": 1e12}),
            Support(0, displacements={"w": -10, "twist": 0.002}, every=2000, end=4000),
        ),
        "loads": (
            Load(x=3000, Fz=-2e3, My=3e6, B=1e9, at=(10, 5)),
            Load(qz=(-1, 0), mT=2e3, gravity=9810, temperature=10),
        ),
        "segments": (fs.Segment({"J": 2e4}, end=1000, move=(10, 0)),),
        "imperfections": (Imperfection(v=12),),
        "beddings": (Bedding(springs={"w": 50, "twist": 2e3}, width=100),),
        "hinges": (Hinge(2000, springs={"ry": 1e6}),),
        "masses": (Mass(1000, 0.25, inertia=(1000, 0, 0)),),
        "trains": (Train([Wheel(1000, Fz=-1e3, at="top", patch=(30, 20))], start=-1000),),
    }
    converted = in_work_units(given, "mm", None, [])
    assert converted.arguments == expected
    assert (converted.force_unit, converted.warnings) == ("N", ())


@pytest.mark.parametrize(
    ("options", "force", "force_unit", "newtons"),
    [
        ({"E": 210e3}, -5e3, None, 1),
        ({"E": 210, "force_unit": "kn"}, -5, "kN", 1e3),
        ({"E": 210, "force_unit": "kN"}, "-5000 N", "N", 1),
        ({"E": "210 GPa", "force_unit": "kN"}, -5, "N", 1),
        ({"E": 210e3}, "-5 kN", "N", 1),
    ],
)
def test_bare_numbers_are_in_the_force_unit(options, force, force_unit, newtons):
    beam = cantilever(Load(x=2000, Fz=force), nu=0.3, **options)
    result = replace(beam).solve()
    assert (beam.force_unit, result.warnings) == (force_unit, ())
    assert result.reactions[0].Fz * newtons == approx(5e3)
    assert result.at(2000).w == approx(-5e3 * 2000**3 / (3 * 210e3 * IPE["Iy"]))


@pytest.mark.parametrize(
    ("loads", "options", "key"),
    [
        ([Load(qz="-1 kN/m")], {"E": 210}, "E = 210 "),
        ([Load(qz=-1)], {"E": 29e6, "unit": "in", "length": "200 ft"}, "E = 2.9e+07 "),
        ([Load(qz="-1 kN/m"), Load(x=9, Fz=-5)], {"E": "210 GPa"}, "Fz = -5 "),
        ([Load(qz=-1)], {"E": 210e3, "force_unit": "kN"}, "E = 210000 "),
        ([Load(x=1.5, Fz="-5 kN")], {"E": 210e3, "length": "2 m"}, "x = 1.5 "),
        ([Load(qz="-5 kN/m", at=(0.02, 0.05))], {"E": 210e3, "length": "2 m"}, "at = 0.02 "),
        ([Load(qz=-1)], {"E": "210 GPa", "masses": [Mass(900, 500)]}, "mass = 500 "),
        (
            [Load(gravity="1 g")],
            {"E": "210 GPa", "masses": [Mass(900, "5 kg", inertia=(2, 0, 0))]},
            "inertia = 2 ",
        ),
        (
            [Load(qz="-1 kN/m")],
            {"E": "210 GPa", "hinges": [Hinge(900, springs={"ry": 4000})]},
            "springs.ry = 4000 ",
        ),
        ([Load(x=2000, Fz=-12)], {"E": "210 GPa"}, "Fz = -12 "),
        ([Load(qz=-1, at=(0, 0.15))], {"E": 210e3, "length": "2 m"}, "at = 0.15 "),
        (
            [Load(qz=-1)],
            {"E": 210e3, "length": "2 m", "beddings": [Bedding(springs={"w": 1}, width=0.15)]},
            "width = 0.15 ",
        ),
        ([Load(qz=-1)], {"E": 210e3, "length": "2 m", "points": {"a": (0, 0.15, 0)}}, "Point 'a'"),
        ([Load(qz=-1)], {"E": "210.000 N/mm2"}, "In E = 210.000 N/mm2 "),
        ([Load(x="1.500 m", Fz="-12.500 N")], {"E": "210.000 GPa"}, "In Fz = -12.500 N "),
    ],
)
def test_a_bare_number_that_is_probably_in_another_unit_is_flagged(loads, options, key):
    assert cantilever(*loads, nu=0.3, density=7.85e-9, **options).warnings[0].startswith(key)


def test_a_material_with_units_puts_the_member_in_newtons(tmp_path):
    def bar(material, **options):
        text = f'unit = "cm"\n[materials.steel]\n{material}\nnu = 0.3\n'
        (tmp_path / "bar.toml").write_text(text + '[[region]]\nshape = "rectangle:b=2,h=5"')
        return cantilever(section=tmp_path / "bar.toml", unit=None, tol=1e-2, **options)

    pull = {"length": 100, "force_unit": "kN", "supports": [Support(0, "fixed")]}
    beam = replace(bar('E = "200 GPa"', **pull), loads=[Load(x=100, Fx="400 kN")])
    assert (beam.unit, beam.force_unit) == ("cm", "N")
    assert beam.solve().at(100).u == approx(0.2)
    with pytest.raises(fs.InputError, match="give E of material 'steel' its unit"):
        bar("E = 2e4", **pull | {"length": "1 m"})
