"""Whether a fit can be believed: enough of the head, the right rail, and a height that is fixed."""

import math
from dataclasses import dataclass

import numpy as np

from fesection.errors import InputError
from fesection.readers.heads.align import SHORTEST_SIDE, Fit, fits, straight_sides
from fesection.readers.heads.checks import (
    SUSPECT_MISFIT,
    best_fit,
    fixes_height,
    has_underside,
    head_only,
    is_like_new,
    is_two_sided,
    mismatch,
    too_little,
    wrong_width,
)
from fesection.readers.heads.new_head import NewHead
from fesection.readers.heads.search import better_rails, names, rails_that_fit, rivals
from fesection.readers.heads.trace import Trace

# In mm. The fit absorbs most of an error in width, by leaning the head and shifting it in height:
# 0.5 from rolling leaves a misfit of about 0.02, and the 2 between 54E1 and 60E1 leave 0.07.
_CLEAN_MISFIT = 0.04  # above this, the other rails are tried
_CLEAR_MISFIT = 0.06  # above this, one that fits three times as well is taken to be the true one
_UNCERTAIN = 0.25  # a height that is less certain is warned of, and gives way to a top wear
_CORNER = 1.5  # above and below the end of the straight side
_WIDE = 0.5  # more than rolling adds to a head's width
_STEEP_LEAN = math.radians(9)  # more than 1:20 on the steepest superelevation


@dataclass(frozen=True)
class Verdict:
    """The fit to use, what fixed its height (as `Wear.height_from`), and what to warn of."""

    fit: Fit
    height_from: str
    notes: list[str]


def judged(whole: Trace, head: NewHead, top_wear: float | None, gauge: int | None) -> Verdict:
    """The fit of a trace on a rail, or a refusal. `gauge` is +1 or −1 if that side is known."""
    trace = head_only(whole, head)
    if reason := too_little(trace):
        raise InputError(reason)
    if reason := wrong_width(whole, head):
        raise _not_this_rail(whole, head, reason)
    sides = straight_sides(trace)
    fit = best_fit(trace, head, sides)
    if fit is None:
        raise InputError(_NO_SIDE)
    height_from, notes = "underside", []

    is_certain = has_underside(fit) and fit.leverage * fit.scatter <= _UNCERTAIN
    if top_wear is not None and not is_certain and sides:
        # An underside, even one too poor for the height, has shown which side is unworn.
        tries = fits(
            trace, head, [fit.side] if fit.side and has_underside(fit) else sides, top_wear
        )
        possible, height_from = _unworn_sides(tries), "top wear"
        fit = next((f for f in possible if f.side and f.side.right != gauge), possible[0])
        if len(possible) > 1 and gauge is None:
            notes.append(
                "With no underside, either side could be the unworn one. The slope of the crown "
                "decided. Give --gauge-side if you know it."
            )
    if reason := mismatch(fit):
        _check_lean(fit)  # a misfit says nothing of the rail, if the fit rests on a worn face
        given = f", with a top wear of {top_wear:g} mm" if height_from == "top wear" else ""
        raise _not_this_rail(whole, head, reason + given)
    if height_from == "underside" and not fixes_height(fit):
        tries = fits(trace, head, sides, 0.0)
        if not (tries and is_like_new(tries[0])):
            raise InputError(_height_unknown(fit) + better_rails(whole, fit))
        fit, height_from = tries[0], "unworn crown"
        notes.append(
            f"The curve has no underside to fix its height. It matches a new {head.name} in both "
            "its crown and its width, so the top was taken as unworn. If it was ground, give "
            "--top-wear."
        )
    elif height_from == "underside":
        notes += _height_notes(fit, top_wear)
    _check_lean(fit)
    held = top_wear if height_from == "top wear" else None
    return Verdict(fit, height_from, notes + _width_notes(fit) + _type_notes(fit, held))


_NO_SIDE = (
    f"The curve covers too little of the head to be aligned: it has neither {SHORTEST_SIDE:g} mm "
    "of a straight side nor both undersides, with the head within 20° of upright."
)


def _check_lean(fit: Fit) -> None:
    if abs(fit.angle) > _STEEP_LEAN and not (has_underside(fit) or is_two_sided(fit)):
        raise InputError(
            f"The curve covers too little of the head to be aligned. Its best straight side would "
            f"make the rail lean by {abs(math.degrees(fit.angle)):.0f}°, so it is probably a worn "
            "face, and there is no underside to check it by."
        )


def _unworn_sides(tries: list[Fit]) -> list[Fit]:
    """The fits that may rest on the unworn side, the likeliest first.

    With no underside and only one side on the rail, a straight worn face matches as well as the
    true side does. The crown then gives a hint: it wears down towards the gauge side.
    """
    best = tries[0]
    if has_underside(best) or is_two_sided(best):
        return [best]
    possible = [fit for fit in tries if abs(fit.angle) < _STEEP_LEAN and not mismatch(fit)]
    rises = {}  # towards the side that is taken as unworn, for the best fit on each side
    for fit in reversed(possible):
        if fit.side:
            rises[fit.side.right] = (fit.side.right * fit.crown[0], fit)
    return [fit for _, fit in sorted(rises.values(), key=lambda pair: -pair[0])] or [best]


def _height_unknown(fit: Fit) -> str:
    lean = fit.head.side_normal[1]
    how_well = "Nothing else in it shows the height."
    if has_underside(fit):
        how_well = (
            f"What it shows misses that rail by {fit.scatter:.2f} mm, so the top wear of "
            f"{fit.top_wear:.1f} mm may be {fit.leverage * fit.scatter:.1f} mm out."
        )
    elif lean > 0.01 and is_two_sided(fit):
        how_well = (
            f"Its sides alone suggest a top wear of {max(fit.top_wear, 0):.1f} mm, but each 0.1 mm "
            f"by which the head was rolled wider or narrower changes that by {0.05 / lean:.1f} mm."
        )
    return (
        f"The curve shows too little of the head's underside to fix its height on {fit.head.name}. "
        f"{how_well} Give the vertical wear in mm with --top-wear, from the rail's measured height."
    )


def _height_notes(fit: Fit, top_wear: float | None) -> list[str]:
    notes, uncertainty = [], fit.leverage * fit.scatter
    if uncertainty > _UNCERTAIN:
        notes.append(
            f"The fit fixes the height only to within {uncertainty:.1f} mm, and so W1 too. A "
            "measurement of more of the undersides would fix it better, or give --top-wear."
        )
    if top_wear is not None and abs(top_wear - fit.top_wear) > 0.05:
        notes.append(
            f"--top-wear {top_wear:g} was not used: the undersides fix the height, and show "
            f"{fit.top_wear:.2f} mm."
        )
    return notes


def _width_notes(fit: Fit) -> list[str]:
    """Warns if a rail of another width would explain the trace as well."""
    notes, name = [], fit.head.name
    if fit.side is None:
        notes.append(
            "Both sides are worn, so the head was aligned on its undersides alone. They cannot "
            f"tell {name} from a rail of another width."
        )
    elif not is_two_sided(fit):
        notes.append(
            f"Only the {'right' if fit.side.right > 0 else 'left'} side lies on {name}, so the "
            "curve does not confirm the head's width. A narrower rail would show as side wear."
        )
    # Two undersides fit a head of any width, by shifting it in height. Their corners show that.
    at_corner = np.abs(fit.points[:, 1] - fit.head.side_bottom[1]) < _CORNER
    if (excess := fit.offsets[at_corner].max(initial=0)) > _WIDE + 3 * fit.trace.noise:
        notes.append(
            f"A lower corner of the head stands {excess:.1f} mm outside {name}. Unless that is a "
            "lip, the curve is too wide for this rail, and the wear is understated. Check the type "
            "of rail, the scale, and that the probe's radius was taken off."
        )
    return notes


def _type_notes(fit: Fit, top_wear: float | None) -> list[str]:
    """Warns of a rail that fits much better, or refuses if that is beyond doubt."""
    if fit.misfit <= _CLEAN_MISFIT:
        return []
    name = fit.head.name
    found = f"the parts that do not wear miss {name} by {fit.misfit:.2f} mm (root mean square)"
    better = [other for other in rivals(fit, top_wear) if other.misfit < fit.misfit / 2]
    if better:
        best = better[0]
        found += f", but {names(better)} by only {best.misfit:.2f} mm"
        is_clear = fit.misfit > max(3 * best.misfit, _CLEAR_MISFIT) and is_two_sided(best)
        if is_clear and top_wear is None:
            raise InputError(f"The curve is not the head of {name}: {found}.")
    return [f"Check the type of rail: {found}."] if better or fit.misfit > SUSPECT_MISFIT else []


def _not_this_rail(trace: Trace, head: NewHead, reason: str) -> InputError:
    return InputError(
        f"The curve is not the head of {head.name}: {reason}. {rails_that_fit(trace)}"
    )
