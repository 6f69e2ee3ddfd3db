"""Whether the parts of a member fit together. What cannot be analysed is refused here."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.beam.input.parts import PARTS, Hinge, Support, Train
from fesection.beam.input.record import DEFAULT_CASE, PLACES, stretch_of
from fesection.beam.input.values import bounded, check_count, is_list, listed, one_of, table
from fesection.beam.sections.variation import Variation
from fesection.beam.solve.grid import SAME_PLACE, SHORTEST_STRETCH
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.beam.member import Beam

# The factor on each load case, for every load case and combination by name.
CaseFactors = Mapping[str, Mapping[str, float]]

UNLOADED = "The member carries no load."
# The most imperfections with worst = true, since each doubles the second-order analyses.
MAX_WORST = 6
# Each named point costs up to 0.2 s, and each load case or combination about 0.1 s.
MAX_POINTS, MAX_CASES = 1_000, 10_000
# In member lengths, the most for any distance of a train. Beyond it, positions lose the digits
# that tell the two sides of a support apart.
MAX_TRAIN_REACH = 10_000


def part_list(parts: Any, name: str) -> tuple[Any, ...]:
    """The argument `name` of a member as a tuple, if it holds the right records."""
    kind = PARTS[name].kind
    if not is_list(parts) or not all(isinstance(part, kind) for part in parts):
        raise InputError(f"{name} must be a list of {kind.__name__} objects.")
    PARTS[name].check_count(len(parts), name)
    return tuple(parts)


def point_table(given: Any) -> Mapping[str, Any]:
    """The argument `points` of a member, if it is a table and not too long."""
    points = table(given, "points", "{ tip = [50, 100] }")
    check_count(len(points), MAX_POINTS, "named points")
    return points


def parts_fit(beam: "Beam") -> None:
    """Refuse parts that lie off the member, or that contradict each other."""
    for name, parts in PARTS.items():
        for number, part in enumerate(getattr(beam, name), 1):
            where = f"{parts.word.capitalize()} {number}"
            if isinstance(part, Train):
                _check_travel(part, number, beam.length)
            else:
                _check_on_member(part, where, beam.length)
    _check_hinges(beam.hinges, beam.length)
    weighings = len(beam.masses) * sum(load.gravity is not None for load in beam.loads)
    check_count(weighings, PARTS["loads"].most, "pairs of a mass and a load with gravity")
    if sum(part.worst for part in beam.imperfections) > MAX_WORST:
        raise InputError(f"At most {MAX_WORST} imperfections can have worst = true.")


def _check_on_member(part: Any, where: str, length: float) -> None:
    gap = SAME_PLACE * length
    x, start, end = (getattr(part, name, None) for name in ("x", "start", "end"))
    for key, value in (("x", x), ("from", start), ("to", end)):
        if value is not None and not -gap <= value <= length + gap:
            raise InputError(
                f"{where} is off the member: {key} = {value:.12g}, and the member runs from 0 to "
                f"{length:.12g}."
            )
    if x is None:
        start, end = stretch_of(part, length)
        if end - start <= SHORTEST_STRETCH * length:
            raise InputError(f"{where}: to ({end:g}) must lie beyond from ({start:g}).")
    elif isinstance(part, Support):
        if end is not None and end < x:
            raise InputError(f"{where}: to ({end:g}) must lie beyond x ({x:g}).")
    elif (patch := getattr(part, "patch", None)) and patch[0] / 2 > min(x, length - x) + gap:
        raise InputError(
            f"{where}: its patch, {patch[0]:g} long and centred on x = {x:g}, overhangs the member."
        )


def _check_travel(train: Train, number: int, length: float) -> None:
    distances = {
        "the distance between its wheels": np.ptp([wheel.x for wheel in train.wheels]),
        "a wheel's patch": max(wheel.patch[0] if wheel.patch else 0.0 for wheel in train.wheels),
        "gap": train.gap,
        "from": train.start,
        "to": train.end,
    }
    for what, distance in distances.items():
        if abs(distance or 0.0) > MAX_TRAIN_REACH * length:
            raise InputError(
                f"Train {number}: {what} is {distance:g}, and the limit is {MAX_TRAIN_REACH:,} "
                "times the member's length. Check its unit."
            )
    if train.start is not None and train.end is not None and train.end < train.start:
        raise InputError(f"Train {number}: to ({train.end:g}) lies before from ({train.start:g}).")
    if train.gap is not None and number == 1:
        raise InputError("Train 1 has a gap, which is its distance from the train listed before.")


def _check_hinges(hinges: Sequence[Hinge], length: float) -> None:
    places = np.sort([0.0, *(hinge.x for hinge in hinges), length])
    for k in np.flatnonzero(np.diff(places) <= SHORTEST_STRETCH * length):
        if k in (0, len(hinges)):
            raise InputError(
                "A hinge must lie between the member's ends. At an end, let the support hold less."
            )
        raise InputError(f"Two hinges lie at x = {places[k]:g}. Join them.")


def case_factors(beam: "Beam") -> tuple[CaseFactors, list[str]]:
    """The factors of every load case and combination, and warnings."""
    named = [part.case for part in (*beam.loads, *beam.trains)]  # type: ignore[attr-defined]
    named += [support.case for support in beam.supports if support.displacements]
    cases = list(dict.fromkeys(named or [DEFAULT_CASE]))
    given = table(beam.combinations, "combinations", "{ ULS = { dead = 1.35 } }")
    check_count(len(cases) + len(given), MAX_CASES, "load cases and combinations")
    combinations = {name: _combination(name, terms, cases) for name, terms in given.items()}
    warnings = [] if named else [UNLOADED]
    if combinations:
        used = set().union(*combinations.values())
        warnings += [f"Load case {c!r} is in no combination." for c in cases if c not in used]
    elif len(cases) > 1:
        warnings.append("There is no combination, so each load case acts alone.")
    return {case: {case: 1.0} for case in cases} | combinations, warnings


def _combination(name: str, terms: Any, cases: Sequence[str]) -> dict[str, float]:
    where = f"Combination {name!r}"
    if name in cases:
        raise InputError(f"{where} has the name of a load case.")
    if not table(terms, where, "{ dead = 1.35, live = 1.5 }"):
        raise InputError(f"{where} is empty.")
    return {
        one_of(case, cases, f"load case in combination {name!r}:"): bounded(
            factor, f"{where}: {case}"
        )
        for case, factor in terms.items()
    }


def placed_parts(beam: "Beam") -> list[tuple[str, Any]]:
    """Every part that is given an `at`, with what messages call it."""
    named = [
        (f"{PARTS[name].word} {number}", part)
        for name in ("loads", "supports", "beddings", "masses")
        for number, part in enumerate(getattr(beam, name), 1)
    ]
    named += [
        (f"wheel {k} of train {number}", wheel)
        for number, train in enumerate(beam.trains, 1)
        for k, wheel in enumerate(train.wheels, 1)
    ]
    return [(name, part) for name, part in named if part.at is not None]


def sufficient(beam: "Beam", variation: Variation, rigid: Sequence[str]) -> None:
    """Refuse parts that need something that was not given. `rigid` names the missing constants."""
    for number, load in enumerate(beam.loads, 1):
        if load.temperature is not None and beam.expansion is None:
            raise InputError(f"Load {number} is a temperature, but expansion is missing.")
        if load.gravity is not None and np.isnan(variation.table["mass"]).any():
            missing = "the section's A" if "A" in rigid else "density"
            raise InputError(f"Load {number} is self-weight, but {missing} is missing.")
    on_faces = set(PLACES) - {"centroid", "shear-centre"}
    if not variation.analysed and any(part.at in on_faces for _, part in placed_parts(beam)):
        raise InputError("A section given by constants has no top or bottom: give at = [y, z].")
    if not rigid:
        return
    missing = " and ".join(rigid)
    if any(support.at is not None for support in beam.supports):
        raise InputError(f"A support with at needs the section's {missing}.")
    if any(bedding.at is not None for bedding in beam.beddings):
        raise InputError(f"Bedding with at needs the section's {missing}.")
    if any(np.ptp(variation.ends[name]) for name in variation.axes):
        raise InputError(f"Where the section shifts along x, it needs {missing}.")


def points(given: Mapping[str, Any], variation: Variation) -> dict[str, tuple[float, ...]]:
    """The named points of the section. Constants that warp must come with ω at each."""
    if variation.analysed:
        counts, form = [2], "[y, z]"
    else:
        counts, form = [3] if variation.table["EIw"].any() else [2, 3], "[y, z, ω]"
        if given and len(variation.sections) > 1:
            raise InputError("On sections given by constants, points need a single section.")
    return {
        str(k): tuple(listed(point, counts, f"Point {k!r}", form)) for k, point in given.items()
    }


def stability(variation: Variation, rigid: Sequence[str]) -> tuple[str, ...]:
    """Refuse a stability analysis that lacks a constant, and warn of its approximations."""
    if rigid:
        raise InputError(
            f"Buckling and second-order analysis need the section's {' and '.join(rigid)}."
        )
    warnings = []
    for constants, s in zip(variation.sections, variation.table, strict=True):
        if isinstance(constants, Mapping):
            offsets = {"beta_y": s["zs"] - s["zc"], "beta_z": s["ys"] - s["yc"]}
            warnings += [
                f"The shear centre is off the centroid but {name} is not given: it is taken as 0."
                for name, offset in offsets.items()
                if offset and name not in constants
            ]
    return tuple(dict.fromkeys(warnings))
