import math
import pickle
from dataclasses import asdict, replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fesection import InputError, units
from fesection.geometry.material import Material, in_unit, keys_with_units, rescaled


@pytest.mark.parametrize(
    ("text", "resultant", "unit", "value"),
    [
        ("25kNm", "My", "mm", 25e6),
        ("25 kN·m", "Mz", "m", 25e3),
        ("25 KN-M", "Ts", "cm", 25e5),
        ("3 Nmm", "Tw", "m", 0.003),
        ("-3 kip", "Vz", "in", -13344.6648457815),
        ("1 kip*ft", "My", "mm", 1355817.9483314),
        ("1 ft-lbf", "My", "m", 1.3558179483314),
        ("2 kNm2", "B", "mm", 2e9),
        ("2 kN cm²", "B", "mm", 2e5),
        ("2 kN*m^2", "B", "m", 2e3),
        ("−5 kN/m", "qz", "mm", -5),
        ("–5\u202fkN\u2009m⁻¹", "qz", "mm", -5),
        ("5 kN m^-1", "qz", "mm", 5),
        ("25 kN×m", "My", "m", 25e3),
        ("4 kNm/m", "mT", "mm", 4000),
        ("1.5e-1MN", "N", "mm", 1.5e5),
    ],
)
def test_loads_become_newtons_and_the_sections_unit(text, resultant, unit, value):
    assert units.parse_load(text, resultant, unit) == (pytest.approx(value, rel=1e-12), True)


def test_bare_loads_are_left_alone():
    assert units.parse_load("-2e7", "My", None) == (-2e7, False)
    assert units.parse_load(3, "N", "mm") == (3, False)


@pytest.mark.parametrize(
    ("text", "resultant", "unit", "cause"),
    [
        ("25 kN", "My", "mm", "a moment"),
        ("25 kNm", "My", None, "--unit"),
        ("25 mN", "N", "mm", "not a known unit"),
        ("25 t", "N", "mm", "not a known unit"),
        ("2,5 kN", "N", "mm", "decimal point"),
        ("nan", "N", "mm", "must be a number"),
        ("1e999", "N", "mm", "finite"),
    ],
)
def test_bad_loads_are_refused(text, resultant, unit, cause):
    with pytest.raises(InputError, match=cause):
        units.parse_load(text, resultant, unit)


def test_lengths_and_stresses():
    assert units.length_factor("Inches", "mm") == 25.4
    assert units.length_factor("ft", "in") == 12
    assert [units.stress_unit(u) for u in ("mm", "m", "in", None)] == ["MPa", "Pa", "N/in²", None]
    with pytest.raises(InputError, match="not a unit of length"):
        units.length_unit("furlong")


@given(st.lists(st.sampled_from(["kN", "m", "/", "^", "3", " ", "MN", "in", "-", "e", "."])))
def test_any_unit_gives_a_force_or_a_message(pieces):
    try:
        value, _ = units.parse_load("1" + "".join(pieces), "My", "mm")
    except InputError as error:
        assert "My" in str(error)
    else:
        assert value >= 0


# The customary units are from NIST Special Publication 811, to its seven digits.
@pytest.mark.parametrize(
    ("text", "kind", "unit", "value"),
    [
        ("30 ft", units.LENGTH, "in", 360),
        ("2 metres", units.LENGTH, "mm", 2000),
        ("8356 cm⁴", units.SECOND_MOMENT, "mm", 8.356e7),
        ("1 in^6", units.WARPING_CONSTANT, "mm", 25.4**6),
        ("210GPa", units.STRESS, "m", 210e9),
        ("21000 kN/cm2", units.STRESS, "mm", 210e3),
        ("1 ksi", units.STRESS, "mm", 6.894757),
        ("1 klf", units.LINE_LOAD, "m", 14593.90),
        ("1 lbft", units.MOMENT, "m", 1.355818),
        ("7850 kg/m³", units.DENSITY, "mm", 7.85e-9),
        ("7.85 g/cm3", units.DENSITY, "m", 7850),
        ("1 lb/ft3", units.DENSITY, "m", 16.01846),
        ("2 t", units.MASS, "mm", 2),
        ("1 kg*m2", units.ROTARY_INERTIA, "mm", 1000),
        ("9.81 m/s2", units.ACCELERATION, "mm", 9810),
        ("1 g", units.ACCELERATION, "m", 9.80665),
        ("90°", units.ANGLE, None, math.pi / 2),
        ("18 °F", units.TEMPERATURE, None, 10),
        ("1.2e-5/K", units.EXPANSION, None, 1.2e-5),
        ("1e-5 1/degF", units.EXPANSION, None, 1.8e-5),
    ],
)
def test_every_kind_converts(text, kind, unit, value):
    assert units.in_units(units.amount(text, "it", kind), unit) == pytest.approx(value, rel=5e-7)


def test_decimal_lengths_convert_exactly():
    found = [units.amount(f"{k / 10} m", "x", units.LENGTH) for k in range(200)]
    assert [units.in_units(x, "mm") for x in found] == [100 * k for k in range(200)]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("78.5 kN/m3", units.DENSITY),
        ("5 mm", units.AREA),
        ("210 mPa", units.STRESS),
        ("5 k", units.FORCE),
        ("5 kN/deg", units.FORCE),
        ("6 mN", units.LENGTH),
    ],
)
def test_a_wrong_dimension_is_refused_by_name(text, kind):
    with pytest.raises(InputError, match=f"^it.*{kind.wording[:6]}"):
        units.amount(text, "it", kind)


def test_a_material_keeps_its_units_through_conversions():
    steel = Material("steel", E="210 GPa", nu=0.25, density="7850 kg/m3", fy=355)
    assert keys_with_units(steel) == {"E", "G", "density"}
    metres = in_unit(rescaled(pickle.loads(pickle.dumps(steel)), 1e-3), "m")
    expected = {"name": "steel", "E": 210e9, "nu": 0.25, "G": 84e9, "density": 7850, "fy": 355e6}
    assert asdict(metres) == pytest.approx(expected)
    assert in_unit(metres, "mm").E == 210e3
    assert in_unit(replace(steel, density=1.0), "m").density == 1
    with pytest.raises(InputError, match=r"'steel'.*unit of length is not known"):
        in_unit(steel, None)
    with pytest.raises(InputError, match="both E and G"):
        Material("steel", E="210 GPa", G=81e3)


@pytest.mark.parametrize("unit", ["K⁻¹", "K^-1", "/℃", "1/ºC"])
def test_expansion_as_it_is_typeset(unit):
    assert units.in_units(units.amount(f"12e-6 {unit}", "a", units.EXPANSION), "mm") == 12e-6
