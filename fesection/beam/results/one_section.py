"""The stresses in one section of a member, under one state or many."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from fesection.arrays import Floats
from fesection.beam.sections.variation import Variation
from fesection.beam.solve.state import State
from fesection.units import RESULTANTS

if TYPE_CHECKING:
    from fesection.section import Section, Stress


class Target(NamedTuple):
    """One extreme that is looked for."""

    stress: str  # "sigma", "tau" or "von_mises"
    bound: str  # "min" or "max"
    field: str  # "value", or "away" to leave out sharp corners

    @property
    def sign(self) -> int:
        """The factor that makes it a maximum."""
        return 1 if self.bound == "max" else -1


TARGETS = (
    Target("sigma", "min", "value"),
    Target("sigma", "max", "value"),
    Target("tau", "max", "value"),
    Target("tau", "max", "away"),
    Target("von_mises", "max", "value"),
    Target("von_mises", "max", "away"),
    Target("tau", "min", "value"),
    Target("von_mises", "min", "value"),
)
# The last two are almost always zero somewhere, so no effort goes into them.
SOUGHT = len(TARGETS) - 2
COMPONENTS = ("sigma", "tau_xy", "tau_xz")
# The square of each stress is the sum of the squares of the components times these.
WEIGHTS = {"sigma": (1, 0, 0), "tau": (0, 1, 1), "von_mises": (1, 3, 3)}
# A force below this share of the others is round-off.
_ROUND_OFF = 1e-10


def loads_on(section: "Section", state: State) -> dict[str, Any]:
    """The resultants, less the round-off that a section without warping would refuse."""
    loads = state.resultants()
    return loads if section.properties.Iw else loads | {"B": 0 * state.B, "Tw": 0 * state.B}


def unit_stresses(
    section: "Section", points: Floats, material: str | None = None
) -> dict[str, Floats]:
    """σ, τxy and τxz (3, points) under a unit of each resultant that the section can carry."""
    carried = [k for k in RESULTANTS if section.properties.Iw or k not in ("B", "Tw")]
    found = {k: section.stress(**{k: 1.0}).at(points, material) for k in carried}
    return {k: np.array([getattr(at, c) for c in COMPONENTS]) for k, at in found.items()}


@dataclass(frozen=True, eq=False)
class PrismaticSection:
    """A section whose stresses follow from the eight resultants alone."""

    section: "Section"

    def stress(self, state: State) -> "Stress":
        """The whole field under one state, whose fields are single numbers."""
        loads = {name: float(value) for name, value in loads_on(self.section, state).items()}
        # A section with loose parts warns of how it shares any N, so round-off must not count.
        moment = max(abs(loads[name]) for name in ("My", "Mz", "Ts", "Tw"))
        others = moment / self.section.properties.A**0.5 + abs(loads["Vy"]) + abs(loads["Vz"])
        if abs(loads["N"]) < _ROUND_OFF * others:
            loads["N"] = 0.0
        return self.section.stress(**loads)

    def at(self, state: State, points: Floats, material: str | None) -> Floats:
        """σ, τxy and τxz (3, n, k) under n states, at `points` (k, 2)."""
        unit = unit_stresses(self.section, points, material)
        loads = [getattr(state, name) for name in unit]
        return np.einsum("rck,rn->cnk", list(unit.values()), loads)

    def targets(self, state: State) -> Floats:
        """The `TARGETS` (n, 8) under n states, each times its sign."""
        found = self.section.cases(**loads_on(self.section, state)).extremes
        return np.column_stack(
            [t.sign * getattr(getattr(getattr(found, t.stress), t.bound), t.field) for t in TARGETS]
        )


def section_in(variation: Variation, segment: int, fraction: float) -> PrismaticSection:
    """The section at `fraction` of a segment, with a taper's added stresses if it is one."""
    if segment not in variation.tapers:
        return PrismaticSection(variation.section(segment, fraction))
    # Imported late, so that a member of constants does not load the section's solver.
    from fesection.beam.results.sloping_section import SlopingSection

    taper = variation.tapers[segment]
    return SlopingSection(taper.section(fraction), taper.slope_stresses(fraction), taper.E)
