"""The analyses of a member under loads that stand still."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from fesection.arrays import Floats
from fesection.beam.input import checks
from fesection.beam.input.doubts import centred_wheels
from fesection.beam.input.parts import Imperfection
from fesection.beam.results.bedding import pulling
from fesection.beam.results.columns import beddings_of, columns_of, state_of
from fesection.beam.results.depth import seat_warnings
from fesection.beam.results.round_off import round_off
from fesection.beam.results.solved import SolvedCase
from fesection.beam.results.stations import stations
from fesection.beam.solve.statics import Statics
from fesection.beam.stability.buckling import buckle
from fesection.beam.stability.cautions import SMALL_ROTATION
from fesection.beam.stability.geometric import Prestress
from fesection.beam.stability.modes import Buckling
from fesection.beam.stability.second_order import solve_second_order
from fesection.beam.vibration import Vibration, vibrate

if TYPE_CHECKING:
    from fesection.beam.member import Beam

IMPERFECTIONS_IGNORED = "Imperfections act only in a second-order analysis."


def first_order(
    beam: "Beam", statics: Statics, case: str, bounds: tuple[Floats, Floats] | None = None
) -> SolvedCase:
    """The linear solution of a case, with its warnings.

    If its trains move, the warnings must cover all their positions. `bounds` are then the stations
    (n,), and the least and greatest rows (2, n, columns) at them.
    """
    prestress, warnings = _prestress(beam, statics, case)
    solved = SolvedCase(statics, prestress.solution)
    x, rows = bounds or own_bounds(solved)
    warnings += (IMPERFECTIONS_IGNORED,) * bool(beam.imperfections)
    warnings += _large_rotation(x, rows) + pulling_beddings(statics, x, rows)
    return replace(solved, warnings=warnings)


def second_order(
    beam: "Beam",
    statics: Statics,
    case: str,
    imperfections: Sequence[Imperfection],
    found: Buckling | None = None,
) -> SolvedCase:
    """The second-order solution, which still lacks the warnings of `with_second_order_warnings`.

    `found` is the case's buckling, if it is known: under a train, at its worst position.
    """
    prestress, warnings = _prestress(beam, statics, case)
    warnings += _on_stability(beam, statics, case)
    found = found or buckle(case, prestress, statics.restraints, modes_needed(imperfections))
    solution = solve_second_order(prestress, statics.restraints, imperfections, found)
    factor = found.modes[0].factor if found.modes else None
    return SolvedCase(statics, solution, warnings + found.warnings, factor)


def with_second_order_warnings(
    solved: SolvedCase, bounds: tuple[Floats, Floats] | None = None
) -> SolvedCase:
    """`solved` with the warnings on its results. `bounds` are as for `first_order`.

    This is a step of its own, so that a train's many trial positions need not pay for it.
    """
    pulling = pulling_beddings(solved.statics, *bounds or own_bounds(solved))
    return replace(solved, warnings=solved.warnings + solved.solution.warnings + pulling)  # type: ignore[attr-defined]


def modes_needed(imperfections: Sequence[Imperfection]) -> int:
    return max((part.mode or 1 for part in imperfections), default=1)


def buckling(beam: "Beam", statics: Statics, case: str, count: int) -> Buckling:
    prestress, warnings = _prestress(beam, statics, case)
    warnings += _on_stability(beam, statics, case)
    found = buckle(case, prestress, statics.restraints, count)
    return replace(found, warnings=warnings + found.warnings, beam=beam)


def vibration(beam: "Beam", statics: Statics, case: str | None, count: int) -> Vibration:
    """The natural modes, preloaded by `case` if there is one."""
    preload, warnings = (None, beam.warnings) if case is None else _prestress(beam, statics, case)
    found = vibrate(statics, count, preload, case)
    if preload:
        warnings += checks.stability(statics.grid.variation, statics.rigid)
    return replace(found, warnings=warnings + found.warnings, beam=beam)


def _on_stability(beam: "Beam", statics: Statics, case: str) -> tuple[str, ...]:
    """What buckling and second order assume of the section, the seats and the wheels."""
    on_section = checks.stability(statics.grid.variation, statics.rigid)
    return on_section + seat_warnings(beam) + centred_wheels(beam, beam._assembly.factors[case])


def _prestress(beam: "Beam", statics: Statics, case: str) -> tuple[Prestress, tuple[str, ...]]:
    """The linear solution, with the warnings of the member and of these loads."""
    prestress = statics.first_order(beam._assembly.factors[case])
    loading = prestress.loading

    def named(match: re.Match[str]) -> str:
        """The solver numbers the loads that stand for wheels and masses after the user's own."""
        return match[0] if int(match[1]) <= len(beam.loads) else "a wheel or a mass"

    on_loads = (*loading.points.warnings, *loading.ends.warnings)
    on_loads = tuple(dict.fromkeys(re.sub(r"load (\d+)", named, note) for note in on_loads))
    return prestress, beam.warnings + on_loads


def own_bounds(solved: SolvedCase) -> tuple[Floats, Floats]:
    """The stations, and the rows of a single solution as both their bounds."""
    x, left = stations(solved.grid)
    return x, np.array([columns_of(solved, x, left)] * 2)


def pulling_beddings(statics: Statics, x: Floats, bounds: Floats) -> tuple[str, ...]:
    least, greatest = (beddings_of(statics, x, rows) for rows in bounds)
    zero = round_off(statics, [state_of(x, rows) for rows in bounds])["qz"]
    return tuple(pulling(statics.beddings, least, greatest, zero))


def _large_rotation(x: Floats, bounds: Floats) -> tuple[str, ...]:
    """A warning if a linear solution turns further than its theory allows."""
    states = [state_of(x, rows) for rows in bounds]
    if (angle := np.abs([[s.twist, s.ry, s.rz] for s in states]).max()) <= SMALL_ROTATION:
        return ()
    return (
        f"A section turns by {angle:.3g} rad, but the theory holds for small rotations. Check the "
        "units of E, the loads and at.",
    )
