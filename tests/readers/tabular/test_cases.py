import pytest

from fesection import InputError
from fesection.readers.tabular.cases import read_cases


@pytest.mark.parametrize(
    "text",
    [
        "case,Vz,My\n1.1,-3500,2.5e7\n1.2,0,1e6\n",
        "Loads on beam B\nCase;V_z [kN];my (kNm)\n1.1;-3,5;25\n1.2;0;1\n",
        "name\tVz\tMy\n-\tkN\tkNm\n1.1\t-3.5\t25\n1.2\t0\t1\n",
        "My_kNm,LC,Vz\n25,1.1,-3.5 kN\n1,1.2,0\n",
    ],
)
def test_load_cases(text, saved):
    names, loads, _ = read_cases(saved("a.csv", text), "mm")
    assert names == ("1.1", "1.2")
    assert {k: v.tolist() for k, v in loads.items()} == {"Vz": [-3500, 0], "My": [25e6, 1e6]}


def test_load_cases_say_what_was_converted_and_ignored(saved):
    text = "Forces in kN\nN,My [kNm],station\n5,1,2\n"
    names, _, warnings = read_cases(saved("a.csv", text), "mm")
    assert names == ("1",)
    for part in ("Forces in kN", "station", "stresses are in MPa", "with no unit"):
        assert part in " ".join(warnings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("N,Mx\n1,2\n", "column Mx looks like a load"),
        ("N,T\n1,2\n", "column T looks like a load"),
        ("N,Mzz\n1,2\n", "column Mzz looks like a load"),
        ("N,n\n1,2\n", "2 columns named N"),
        ("1,2\n3,4\n", "needs a header"),
        ("N,My\n", "no load cases"),
        ("N,My [kN]\n1,2\n", "line 2, column My .*a moment"),
        ("N,My\n1,nan\n", "line 2, column My"),
        ("N,My\nnan,nan\n1,2\n", "line 2, column N"),
        ("N,My\n1,(2)\n", "line 2, column My"),
    ],
)
def test_bad_load_cases(text, cause, saved):
    with pytest.raises(InputError, match=cause):
        read_cases(saved("a.csv", text), "mm")
