"""Stretches of the member that have sharp shapes of their own.

The shapes that resolve a patch's edge or a clamped face are needed only there. If they were offered
everywhere, the solution would borrow them at other places too, where they would leave small spikes
of stress. Keeping them apart also keeps the equations of each element small.
"""

from dataclasses import dataclass

import numpy as np

from fesection.arrays import Floats, Ints
from fesection.prism.solid.problem import Footprint, SolidProblem, U

APART = 4.0
"""Places further apart than this, over the wall's thickness, do not share their local stresses."""

MAX_SITES = 6
"""Further kinds of place share the shapes of these."""


@dataclass(frozen=True, eq=False)
class Sites:
    """Stretches that hold the same kinds of load and support, such as sleepers, are one site."""

    borders: Floats  # (s − 1,): where one stretch ends and the next begins
    site: Ints  # (s,)

    @classmethod
    def of(cls, problem: SolidProblem) -> "Sites":
        prism = problem.prism
        # Each x where something starts or ends, with a label that is equal for equal things.
        events = [(0.0, "end"), (prism.length, "end")]
        for load in problem.loads:
            events += _ends(load.footprint, "load")
        for support in problem.supports:
            # u is left out, so that a pin and a roller share their shapes.
            held = np.isinf(np.delete(support.stiffness, U))
            events += _ends(support.footprint, f"support holding {held}")
        x, kinds = map(np.array, zip(*sorted(events), strict=True))

        gaps = np.flatnonzero(np.diff(x) > APART * prism.thickness)
        numbers: dict[frozenset[str], int] = {}
        groups = (frozenset(group) for group in np.split(kinds, gaps + 1))
        site = np.array([numbers.setdefault(group, len(numbers)) for group in groups]) % MAX_SITES
        changes = np.diff(site) != 0
        return cls(((x[gaps] + x[gaps + 1]) / 2)[changes], site[np.append(True, changes)])

    def __len__(self) -> int:
        return int(self.site.max()) + 1

    def at(self, x: Floats) -> Ints:
        return self.site[np.searchsorted(self.borders, x)]


def _ends(footprint: Footprint, kind: str) -> list[tuple[float, str]]:
    strip = footprint.width and (footprint.at, footprint.width)
    return [(x, f"{kind} on {strip}") for x in (footprint.start, footprint.end)]
