"""Whether the parts of a member fit together."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from fesection.beam.input.parts import (
    DEFAULT_CASE,
    Imperfection,
    Load,
    Segment,
    Support,
    bounded,
    is_list,
    numbers,
    one_of,
    table,
)
from fesection.beam.sections.variation import Variation
from fesection.beam.solve.grid import SAME_PLACE
from fesection.beam.stability.geometric import Prestress
from fesection.errors import InputError

PARTS = {"supports": Support, "loads": Load, "segments": Segment, "imperfections": Imperfection}


def on_member(parts: Any, kind: type, length: float) -> tuple[Any, ...]:
    """`parts` as a tuple, if each is of the `kind` and lies on the member."""
    word, gap = kind.__name__, SAME_PLACE * length
    if not is_list(parts) or not all(isinstance(part, kind) for part in parts):
        raise InputError(f"{word.lower()}s must be a list of {word} objects.")
    for number, part in enumerate(parts, 1):
        x, start, end = (getattr(part, name, None) for name in ("x", "start", "end"))
        for key, value in (("x", x), ("from", start), ("to", end)):
            if value is not None and not -gap <= value <= length + gap:
                raise InputError(
                    f"{word} {number} is off the member: {key} = {value:.12g}, and the member runs "
                    f"from 0 to {length:.12g}."
                )
        start, end = start or 0.0, length if end is None else end
        if end - start <= 10 * gap:
            raise InputError(f"{word} {number}: to ({end:g}) must lie beyond from ({start:g}).")
    return tuple(parts)


def load_cases(
    loads: Sequence[Load], supports: Sequence[Support], combinations: Any
) -> tuple[dict[str, dict[str, float]], list[str]]:
    """The factors of every case and combination, and warnings."""
    names = [load.case for load in loads] + [s.case for s in supports if s.displacements]
    cases = list(dict.fromkeys(names or [DEFAULT_CASE]))
    factors, used = {case: {case: 1.0} for case in cases}, set()
    for name, terms in table(combinations, "combinations", "{ ULS = { dead = 1.35 } }").items():
        where = f"Combination {name!r}"
        if name in cases:
            raise InputError(f"{where} has the name of a load case.")
        if not table(terms, where, "{ dead = 1.35, live = 1.5 }"):
            raise InputError(f"{where} is empty.")
        factors[name] = {
            one_of(case, cases, f"load case in combination {name!r}:"): bounded(
                factor, f"{where}: {case}"
            )
            for case, factor in terms.items()
        }
        used |= terms.keys()
    warnings = [] if names else ["The member carries no load."]
    if combinations:
        warnings += [
            f"Load case {case!r} is in no combination." for case in cases if case not in used
        ]
    elif len(cases) > 1:
        warnings.append("There is no combination, so each load case acts alone.")
    return factors, warnings


def sufficient(
    profile: Variation,
    rigid: Sequence[str],
    loads: Sequence[Load],
    supports: Sequence[Support],
    expansion: float | None,
) -> None:
    """Refuse loads and supports that need something that was not given."""
    for number, load in enumerate(loads, 1):
        if load.temperature is not None and expansion is None:
            raise InputError(f"Load {number} is a temperature, but expansion is missing.")
        if load.gravity is not None and np.isnan(profile.table["mass"]).any():
            missing = "the section's A" if "A" in rigid else "density"
            raise InputError(f"Load {number} is self-weight, but {missing} is missing.")
    parts: list[Load | Support] = [*loads, *supports]
    if not profile.analysed and any(part.at in ("top", "bottom") for part in parts):
        raise InputError("A section given by constants has no top or bottom: give at = [y, z].")
    if rigid and any(support.at is not None for support in supports):
        raise InputError(f"A support with at needs the section's {' and '.join(rigid)}.")
    if rigid and any(np.ptp(profile.ends[name]) for name in profile.axes):
        raise InputError(f"Where the section shifts along x, it needs {' and '.join(rigid)}.")


def points(given: Any, profile: Variation) -> dict[str, tuple[float, ...]]:
    """The named points of the section. Constants that warp must come with ω at each."""
    if profile.analysed:
        counts, form = [2], "[y, z]"
    else:
        counts, form = [3] if profile.table["EIw"].any() else [2, 3], "[y, z, ω]"
        if given and len(profile.sections) > 1:
            raise InputError("On sections given by constants, points need a single section.")
    named = table(given, "points", "{ tip = [50, 100] }")
    return {str(k): numbers(point, counts, f"Point {k!r}", form) for k, point in named.items()}


def stability(rigid: Sequence[str], prestress: Prestress) -> tuple[str, ...]:
    """Refuse a stability analysis that lacks a constant, and warn of its approximations."""
    if rigid:
        raise InputError(
            f"Buckling and second-order analysis need the section's {' and '.join(rigid)}."
        )
    profile, warnings = prestress.model.profile, []
    for c, s in zip(profile.sections, profile.table, strict=True):
        if isinstance(c, Mapping):
            offsets = {"beta_y": s["zs"] - s["zc"], "beta_z": s["ys"] - s["yc"]}
            warnings += [
                f"The shear centre is off the centroid but {name} is not given: it is taken as 0."
                for name, offset in offsets.items()
                if offset and name not in c
            ]
    if profile.tapers:
        warnings.append(
            "A taper is taken as a chain of prismatic slices. Sloping flanges can move the "
            "lateral-torsional critical load either way."
        )
    return tuple(dict.fromkeys(warnings))
