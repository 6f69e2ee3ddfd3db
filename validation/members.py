"""Members and their buckling loads beside known values."""

import csv
import warnings
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np

from fesection import AnalysisWarning
from fesection.beam import Beam, Load, Response, Segment, Support
from fesection.beam.input.file import from_table
from fesection.readers.toml import read_toml
from validation.row import Row

HERE = Path(__file__).parent
DATA = read_toml(HERE / "members.toml")
DATA["case"] += read_toml(HERE / "members-tapers.toml")["case"]
STRESSES = {"size of σ": "sigma", "size of τxz": "tau_xz"}


def _value(beam: Beam, result: Response, quantity: str, x: float, place: Any = None) -> float:
    if quantity in ("Ncr", "Mcr"):
        return getattr(beam.buckling(modes=int(x)).modes[-1], quantity)
    if quantity == "factor":
        return beam.buckling(modes=int(x)).factors[-1]
    if quantity in STRESSES:
        return abs(getattr(result.stress(x).at(place), STRESSES[quantity]))
    if quantity == "sigma":
        point = next(iter(result.points.values()))
        return point.sigma[np.argmin(abs(point.x - x))]
    if quantity == "flow":  # St Venant's stress adds none across an open wall.
        return result.stress(x).by_resultant["Tw"].cut(*place).flow
    if quantity == "warping displacement":
        return result.stress(x).section.omega(place) * result.at(x).warping
    if quantity == "sum of reactions T":
        return sum(reaction.T for reaction in result.reactions)
    return getattr(result.at(x), quantity)


def compare(case: dict[str, Any]) -> list[Row]:
    given = read_toml(HERE.parent / "examples" / case["file"]) if "file" in case else {}
    rows = []
    with warnings.catch_warnings(action="ignore", category=AnalysisWarning):
        beam = from_table(Beam, given | case.get("beam", {}), HERE / "members.toml")
        result = beam.solve(second_order=case.get("second_order", False))
        for quantity, x, expected, tolerance, *place in case["expect"]:
            found = float(_value(beam, result, quantity, x, *place))
            names = case["name"], f"{quantity} ({x:g})", case["kind"], case["source"]
            share, reason = DATA["tolerances"][tolerance]
            if tolerance == "of-largest":
                share *= _largest(result, quantity) / expected
            rows.append(Row(*names, expected, found, share, reason))
    return rows


def _largest(result: Response, quantity: str) -> float:
    """The member's largest stress of that kind, away from sharp corners."""
    sigma, tau = result.extremes.sigma, result.extremes.tau.max
    if STRESSES[quantity] == "sigma":
        return max(sigma.max.value, -sigma.min.value)
    return (tau.away or tau).value


def level_top_over_sloping() -> Row:
    """How the critical load of the tapered cantilever changes when its top flange is level."""
    sizes = [f"i:h={h},b=200,tw=10,tf=16" for h in (900, 300)]
    level, sloping = (
        Beam(
            segments=[Segment(sizes, move=[(0, drop), (0, 0)])],
            length=6000,
            E=210e3,
            nu=0.3,
            supports=[Support(0, "fixed")],
            loads=[Load(x=6000, Fz=-10e3, at="top")],
        ).buckling(modes=1)
        for drop in (-300, 0)
    )
    names = (
        "Tapered cantilever, top level",
        "ratio of factors",
        "converged",
        "steel solid, CalculiX",
    )
    return Row(*names, 0.988, level.factors[0] / sloping.factors[0], *DATA["tolerances"]["solid"])


def bimoments() -> Iterator[Row]:
    """Boothby's table of B(0)/(TL) for a torque at αL, where L/a = L √(GJ/(E Iw))."""
    with (HERE / "members-bimoments.csv").open(encoding="utf-8") as file:
        table = list(csv.DictReader(file))
    for (ends, ratio), group in groupby(table, lambda row: (row["ends"], row["L_over_a"])):
        values = {row["alpha"]: float(row["B_over_TL"]) for row in group}
        beam = Beam(
            {"J": float(ratio) ** 2, "Iw": 1},
            length=1,
            E=1,
            G=1,
            supports=[Support(x, kind) for x, kind in enumerate(ends.split("-"))],
            loads=[Load(x=float(alpha), T=1, case=alpha) for alpha in values],
            combinations={f"α = {alpha}": {alpha: 1} for alpha in values},
        )
        for alpha, expected in values.items():
            names = "Fixed-end bimoments", f"{ends}, L/a = {ratio}, α = {alpha}", "published"
            found = float(beam.solve(alpha).at(0).B)
            yield Row(
                *names, "Boothby", expected, found, 1e-5 / expected, "five decimals are given"
            )


def rows() -> list[Row]:
    """Every case, and the one of the 540 bimoments that comes nearest to its tolerance."""
    worst = max(bimoments(), key=lambda row: abs(row.found - row.expected))
    return [
        *(row for case in DATA["case"] for row in compare(case)),
        level_top_over_sloping(),
        worst,
    ]
