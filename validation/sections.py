"""Sections beside known values, at the default settings."""

import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import fesection as fs
from validation.row import Row

HERE = Path(__file__).parent
DATA = tomllib.loads((HERE / "sections.toml").read_text(encoding="utf-8"))


def _value(section: fs.Section, quantity: str, given: dict[str, Any]) -> float:
    if "loads" not in given:
        source = section.stiffness if quantity[0] in "EG" else section.properties
        return getattr(source, quantity)
    stress = section.stress(**given["loads"])
    if "cut" in given:
        return abs(stress.cut(*given["cut"]).flow)
    if "at" in given:
        return float(getattr(stress.at(given["at"]), quantity))
    return getattr(stress.extremes, quantity).max.away


def geometry_of(case: dict[str, Any]) -> fs.Geometry:
    if "outline" in case:
        return fs.Geometry.polygon(case["outline"], case.get("holes", ()))
    return fs.load(case["section"], base=HERE.parent)


def compare(case: dict[str, Any]) -> Iterator[Row]:
    section = fs.analyze(geometry_of(case), poisson=case.get("poisson"))
    for group in case["expect"]:
        tolerance = DATA["tolerances"][group["tolerance"]]
        where = "".join(f", {key} {value:g}" for key, value in group.get("loads", {}).items())
        for quantity, expected in group["values"].items():
            found = _value(section, quantity, group)
            names = case["name"], quantity + where, group["kind"], group["source"]
            yield Row(*names, expected, found, *tolerance)


def rows() -> list[Row]:
    return [row for case in DATA["case"] for row in compare(case)]
