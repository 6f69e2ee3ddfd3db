import pytest

from fesection import InputError
from fesection.readers import load

DIAMOND = "1 0\n.5 .06\n0 0\n.5 -.04\n1 0\n"
COORDINATES = f"  6  NumCoords ! with the reference\n! x/c y/c\n0.25, 0\n! the shape\n{DIAMOND}"
POLARS = (
    '! a foil\n"DEFAULT" InterpOrd\n1 NonDimArea\n{}\n1 NumTabs\n2 NumAlf\n-5 -.3 .01\n5 .7 .01\n'
)


@pytest.mark.parametrize(
    "title", ["MY FOIL", "CLARK Y", "MY FOIL (smoothed)", "NACA 0012", "A THIN ONE", "x/c y/c"]
)
def test_a_title_is_no_header_and_needs_no_warning(saved, area, title):
    section = load(saved("a.dat", f"{title}\n{DIAMOND}"))
    assert (area(section), section.warnings) == (pytest.approx(0.05), ())
    section = load(saved("a.dat", f"{title}\n100 0\n50 6\n0 0\n50 -4\n100 0\n"))
    assert (area(section), section.warnings) == (pytest.approx(500), ())


@pytest.mark.parametrize(
    "text",
    [
        COORDINATES,
        COORDINATES.replace(" ", "\xa0"),
        POLARS.format(COORDINATES),
        POLARS.format('@"my shape.txt" NumCoords'),
    ],
)
def test_openfast_files_leave_their_reference_point_out(saved, area, said, text):
    path = saved("a.dat", text)
    path.with_name("my shape.txt").write_text(COORDINATES)
    section = load(path)
    assert area(section) == pytest.approx(0.05)
    assert "(0.25, 0), is the aerodynamic reference" in said(section)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (POLARS.format("0 NumCoords"), "gives no shape"),
        (POLARS.format('@"lost.txt" NumCoords'), "lost.txt: no such file"),
        (POLARS.format("@a.dat NumCoords"), "gives no coordinates"),
        (COORDINATES.replace("6  Num", "5  Num"), "announces 5 points, and 6 follow"),
    ],
)
def test_openfast_files_without_a_sound_shape(saved, text, cause):
    with pytest.raises(InputError, match=cause):
        load(saved("a.dat", text))


# A diamond of chord 1 and thickness 0.2, as two surfaces from the nose.
UPPER, LOWER = ([f"{k / 10} {s * min(k, 10 - k) / 50}\n" for k in range(11)] for s in (1, -1))


@pytest.mark.parametrize("between", ["", "\n"])
def test_lednicers_order_without_its_counts(saved, area, between):
    section = load(saved("a.dat", "".join(["Diamond\n", *UPPER, between, *LOWER])))
    assert (area(section), section.warnings) == (pytest.approx(0.1), ())


@pytest.mark.parametrize("mark", ["999.0 999.0\n", "9999.9 9999.9\n"])
def test_an_end_mark_is_no_point(saved, area, said, mark):
    element = "".join([*UPPER[::-1], *LOWER[1:]])
    section = load(saved("a.dat", element + mark))
    assert area(section) == pytest.approx(0.1)
    assert "line 22 marks the end" in said(section)
    with pytest.raises(InputError, match="another follows"):
        load(saved("a.dat", element + mark + element))
