import pytest

from validation import members

# `python -m validation` runs the others too.
QUICK = [case for case in members.DATA["case"] if not case.get("slow")]


@pytest.mark.parametrize("case", QUICK, ids=lambda case: case["name"])
def test_known_member(case):
    assert [row for row in members.compare(case) if not row.passed] == []


def test_fixed_end_bimoments():
    assert [row.passed for row in members.bimoments()] == [True] * 540
