"""Local and distortional buckling beside known values, at the default settings."""

import tomllib
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fesection as fs
from validation.row import Row

DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
CASES = DATA["case"]


def compare(case: dict[str, Any]) -> Iterator[Row]:
    asked = [mode["at"] for mode in case["modes"] if "at" in mode]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fs.AnalysisWarning)
        found = fs.buckle(case["section"], **case["given"], half_waves=asked)
    for expected in case["modes"]:
        among = found.points if "at" in expected else found.minima
        mode = next(mode for mode in among if mode.kind == expected["kind"])
        values = {"stress": mode.stress * case.get("fibre", 1), "half_wave": mode.half_wave}
        for quantity in expected.keys() & values:
            yield Row(
                case["name"], f"{mode.kind} {quantity}", case["kind"], case["source"],
                expected[quantity], values[quantity], *DATA["tolerances"][quantity],
            )  # fmt: skip


def rows() -> list[Row]:
    return [row for case in CASES for row in compare(case)]
