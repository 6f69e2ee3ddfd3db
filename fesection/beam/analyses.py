"""The analyses of a member under loads that stand still."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from fesection.beam.input import checks
from fesection.beam.results.solved import SolvedCase
from fesection.beam.results.stations import stations
from fesection.beam.solve.state import State
from fesection.beam.solve.statics import Statics
from fesection.beam.stability.buckling import Buckling, buckle
from fesection.beam.stability.geometric import Prestress
from fesection.beam.stability.second_order import solve_second_order
from fesection.beam.vibration import Vibration, vibrate

if TYPE_CHECKING:
    from fesection.beam.member import Beam

IMPERFECTIONS_IGNORED = "Imperfections act only in a second-order analysis."
# In radians. At this angle the cosine, which the theory takes as 1, is 2% less.
_SMALL_ANGLE = 0.2


def first_order(beam: "Beam", statics: Statics, case: str) -> SolvedCase:
    prestress, warnings = _prestress(beam, statics, case)
    warnings += (IMPERFECTIONS_IGNORED,) * bool(beam.imperfections)
    solved = SolvedCase(statics, prestress.solution)
    return replace(solved, warnings=warnings + large_rotation(solved.state(*stations(solved.grid))))


def second_order(beam: "Beam", statics: Statics, case: str) -> SolvedCase:
    prestress, warnings = _prestress(beam, statics, case)
    warnings += checks.stability(statics.grid.variation, statics.rigid)
    count = max((part.mode or 1 for part in beam.imperfections), default=1)
    found = buckle(case, prestress, statics.restraints, count)
    solution = solve_second_order(prestress, statics.restraints, beam.imperfections, found)
    factor = found.modes[0].factor if found.modes else None
    return SolvedCase(statics, solution, warnings + found.warnings + solution.warnings, factor)


def buckling(beam: "Beam", statics: Statics, case: str, count: int) -> Buckling:
    prestress, warnings = _prestress(beam, statics, case)
    warnings += checks.stability(statics.grid.variation, statics.rigid)
    found = buckle(case, prestress, statics.restraints, count)
    return replace(found, warnings=warnings + found.warnings, beam=beam)


def vibration(beam: "Beam", statics: Statics, case: str | None, count: int) -> Vibration:
    """The natural modes, preloaded by `case` if there is one."""
    preload, warnings = (None, beam.warnings) if case is None else _prestress(beam, statics, case)
    found = vibrate(statics, count, preload, case)
    if preload:
        warnings += checks.stability(statics.grid.variation, statics.rigid)
    return replace(found, warnings=warnings + found.warnings, beam=beam)


def _prestress(beam: "Beam", statics: Statics, case: str) -> tuple[Prestress, tuple[str, ...]]:
    """The linear solution, with the warnings of the member and of these loads."""
    prestress = statics.first_order(beam._assembly.factors[case])
    loading = prestress.loading
    return prestress, (*beam.warnings, *loading.points.warnings, *loading.ends.warnings)


def large_rotation(state: State) -> tuple[str, ...]:
    """A warning if a linear solution turns further than its theory allows."""
    if (angle := abs(np.array([state.twist, state.ry, state.rz])).max()) <= _SMALL_ANGLE:
        return ()
    return (
        f"A section turns by {angle:.3g} rad, but the theory holds for small rotations. Check the "
        "units of E, the loads and at.",
    )
