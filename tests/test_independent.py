"""The second solver reproduces every value that is credited to it."""

import pytest

from validation import independent, sections

CASES = [
    case
    for case in sections.DATA["case"]
    if any(group["source"] == independent.SOURCE for group in case["expect"])
]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_converged_values(case):
    rows = list(independent.compare(case))
    assert rows and [row for row in rows if not row.passed] == []
