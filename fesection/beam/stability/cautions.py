"""Warnings where a second-order result is right as asked for, but would mislead."""

from collections.abc import Sequence

import numpy as np

from fesection.beam.input.parts import Imperfection
from fesection.beam.input.unknowns import UNKNOWNS
from fesection.beam.results.stations import stations
from fesection.beam.solve.mixed.elements import RESULTANTS, Discretisation
from fesection.beam.solve.mixed.field import Field
from fesection.beam.solve.restraints import NO_SUPPORT, Restraints
from fesection.beam.stability.modes import Buckling, Mode
from fesection.beam.stability.shapes import ORDERS

# In radians. At this angle the cosine, which the theory takes as 1, is 2% less.
SMALL_ROTATION = 0.2
# From this critical factor on, a mode amplifies what sets it off by a ninth at most.
_FAR_FROM_BUCKLING = 10
# Loads set a mode off if it holds this share of the strain energy. For an imperfection, whose size
# the user chose, any share above the error of the mode will do.
_SET_OFF_BY_LOADS, _SET_OFF_AT_ALL = 1e-2, 1e-8


def large_rotation(field: Field) -> list[str]:
    state = field.state(*stations(field.grid))
    if (angle := abs(np.array([state.twist, state.ry, state.rz])).max()) <= SMALL_ROTATION:
        return []
    return [f"A section turns by {angle:.2g} rad, but the theory holds for small rotations."]


def imperfect_shape(
    field: Field, restraints: Restraints, imperfections: Sequence[Imperfection], critical: Buckling
) -> list[str]:
    """Warnings where the imperfections, or the lack of any, hide the lowest buckling mode."""
    if warnings := _bows_across_supports(field, restraints, imperfections):
        return warnings
    if not critical.modes or (mode := critical.modes[0]).factor >= _FAR_FROM_BUCKLING:
        return []
    enough = _SET_OFF_AT_ALL if imperfections else _SET_OFF_BY_LOADS
    if _energy_share(field, restraints, mode) >= enough:
        return []
    cause = "The imperfections have no part in" if imperfections else "No imperfection sets off"
    return [
        f"{cause} the lowest buckling mode of case {critical.case!r}, which is {mode.kind}, so the "
        f"stresses do not show that the critical factor is only {mode.factor:.3g}. Add an "
        "[[imperfection]] with mode = 1."
    ]


def _bows_across_supports(
    field: Field, restraints: Restraints, imperfections: Sequence[Imperfection]
) -> list[str]:
    """The member buckles between the supports that hold it, and one long wave misses that."""
    grid, warnings = field.grid, []
    held = (restraints.flexibility == 0) & (restraints.support != NO_SUPPORT)
    for number, bow in enumerate(imperfections, 1):
        if bow.mode:
            continue
        first, last = grid.stretch(bow.start, bow.end)
        bowed = [UNKNOWNS.index(name) for name in ("v", "w", "twist") if getattr(bow, name)]
        crossed = held & (restraints.node > first) & (restraints.node < last)
        if (crossed := crossed & np.isin(restraints.unknown, bowed)).any():
            warnings.append(
                f"Imperfection {number} is one half wave across the support at x = "
                f"{grid.nodes[restraints.node[crossed].min()]:g}, but the member buckles between "
                "its supports, so the stresses may be far too low. Use mode = 1, or give each span "
                "its own wave, with from, to and alternating signs."
            )
    return warnings


def _energy_share(field: Field, restraints: Restraints, mode: Mode) -> float:
    """The squared cosine between the solution and the mode, in the member's strain energy."""
    mesh = Discretisation(field.grid, restraints, field.edges, ORDERS[0])
    states = field.state(mesh.x), mode.at(mesh.x)
    s = np.array([[getattr(state, name) for name in RESULTANTS] for state in states])
    energy = np.einsum("n,ain,nij,bjn->ab", mesh.weights, s, mesh.compliance, s, optimize=True)
    own = energy[0, 0] * energy[1, 1]
    return float(energy[0, 1] ** 2 / own) if own else 0.0
