import pytest

import fesection as fs
from fesection.readers.heads import read_head
from validation.worn_heads import saved


@pytest.fixture
def measure(tmp_path):
    """The section that a curve gives, once it has been through a file."""

    def section(points, rail="60E1", suffix=".ban", **options):
        path = saved(points, tmp_path / f"head{suffix}")
        return read_head(path, fs.load(rail) if rail else None, **options)

    return section
