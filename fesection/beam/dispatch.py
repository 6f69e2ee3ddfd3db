"""The analyses of one case, whether its loads stand or its trains move."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection import units
from fesection.arrays import Floats
from fesection.beam import analyses
from fesection.beam.input.checks import UNLOADED
from fesection.beam.input.doubts import odd_density, overhanging_wheels
from fesection.beam.input.values import amount, is_list
from fesection.beam.moving.buckling import worst_buckling
from fesection.beam.moving.linear import MovingCase, placed
from fesection.beam.moving.records import Position, as_position
from fesection.beam.moving.second_order import crossing_in_second_order
from fesection.beam.moving.travel import Travel
from fesection.beam.results.response import Response
from fesection.beam.solve.statics import Statics
from fesection.beam.stability.modes import Buckling
from fesection.beam.vibration import Vibration
from fesection.errors import InputError

if TYPE_CHECKING:
    from fesection.beam.member import Beam

_NO_WHEEL = "At this position no wheel is on the member."


def response(beam: "Beam", case: str, position: Any, *, second_order: bool) -> Response:
    """Without a `position`, trains that move stand where they govern."""
    travel, crossing = _travel(beam, case), None
    overhangs = _overhangs(beam, case, position)
    if travel.moving and position is None:
        moving = MovingCase(beam, beam._assembly, case, travel)
        crossing, solved = (
            crossing_in_second_order(moving) if second_order else moving.first_order()
        )
        position = crossing.governing_position
    else:
        statics, position = standing(beam, case, position)
        if second_order:
            solved = analyses.second_order(beam, statics, case, beam.imperfections)
            solved = analyses.with_second_order_warnings(solved)
        else:
            solved = analyses.first_order(beam, statics, case)
        if travel.trains and statics is beam._assembly.statics:
            solved = replace(solved, warnings=(*solved.warnings, _NO_WHEEL))
    if overhangs:
        solved = replace(solved, warnings=(*solved.warnings, *overhangs))
    return Response(case, second_order, solved.critical_factor, beam, solved, position, crossing)


def buckling(beam: "Beam", case: str, position: Any, count: int) -> Buckling:
    """Without a `position`, trains that move stand where the member is least stable."""
    travel, overhangs = _travel(beam, case), _overhangs(beam, case, position)
    if travel.moving and position is None:
        found = worst_buckling(MovingCase(beam, beam._assembly, case, travel), count)
    else:
        statics, position = standing(beam, case, position)
        found = replace(analyses.buckling(beam, statics, case, count), position=position)
    return replace(found, warnings=(*found.warnings, *overhangs))


def vibration(beam: "Beam", case: str | None, position: Any, count: int) -> Vibration:
    """Preloaded by `case` if there is one, with its trains as for `buckling`."""
    statics = beam._assembly.statics
    overhangs = () if case is None else _overhangs(beam, case, position)
    if case is not None:
        if position is None and _travel(beam, case).moving:
            position = buckling(beam, case, None, 1).position
        statics, _ = standing(beam, case, position)
    elif position is not None:
        raise InputError("A train bears on vibration only as a preload: ask for that.")
    found = analyses.vibration(beam, statics, case, count)
    warnings = [note for note in found.warnings if note != UNLOADED]
    if "density" not in beam._assembly.with_units:
        warnings += odd_density(beam, statics.grid.variation)
    return replace(found, warnings=(*warnings, *overhangs))


def was_searched(beam: "Beam", buckling: Buckling) -> bool:
    """Whether its trains stand where the search for the least stable position put them."""
    found = beam._assembly.cache.get(("buckling", buckling.case))
    return found is not None and as_position(found) == buckling.position


def standing(beam: "Beam", case: str, position: Any) -> tuple[Statics, Position | None]:
    """The member with the case's trains at the user's `position`, which is also returned."""
    travel = _travel(beam, case)
    positions = _positions(beam, case, travel, position)
    statics = placed(beam._assembly.statics, travel.trains, positions)
    return statics, as_position(positions) if travel.trains else None


def _overhangs(beam: "Beam", case: str, position: Any) -> tuple[str, ...]:
    """Warnings for the trains that stand, by their own key or by the user's `position`."""
    travel = _travel(beam, case)
    positions = _positions(beam, case, travel, position)
    return tuple(
        note
        for k, train in enumerate(travel.trains)
        if position is not None or k not in travel.moving
        for note in overhanging_wheels(train, float(positions[k]), beam.length)
    )


def _travel(beam: "Beam", case: str) -> Travel:
    return Travel.of(beam.trains, beam._assembly.factors[case], beam.length)


def _positions(beam: "Beam", case: str, travel: Travel, given: Any) -> Floats:
    """Those that the user has `given`, or else each train's first."""
    if given is None:
        return travel.low
    each, count = given if is_list(given) else [given], len(travel.trains)
    if len(each) != count:
        raise InputError(
            f"Case {case!r} has {count or 'no'} train{'s' * (count != 1)}, so it takes "
            f"{count or 'no'} position{'s' * (count != 1)}, not {len(each)}."
        )
    return np.array([units.in_units(amount(x, "position", units.LENGTH), beam.unit) for x in each])
