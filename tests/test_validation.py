"""The command that prints every comparison. Other tests run its cases."""

import runpy
from dataclasses import replace

import pytest

from validation import local_buckling, members, sections, solid


@pytest.mark.parametrize("factor, status", [(1, 0), (2, 1)])
def test_a_row_outside_its_tolerance_fails_the_command(monkeypatch, capsys, factor, status):
    row = next(sections.compare(sections.DATA["case"][0]))
    for module in (local_buckling, members, sections, solid):
        monkeypatch.setattr(module, "rows", lambda: [replace(row, found=factor * row.found)])
    with pytest.raises(SystemExit) as stop:
        runpy.run_module("validation", run_name="__main__")
    assert stop.value.code == status
    assert f"{0 if status else 4} of 4 are within" in capsys.readouterr().out
