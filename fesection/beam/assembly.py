"""From a member's checked input to the problem that the solvers take."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.beam.input import checks, expand
from fesection.beam.input.doubts import doubts
from fesection.beam.input.library import SectionLibrary
from fesection.beam.moving.travel import Travel
from fesection.beam.sections import segments
from fesection.beam.sections.stiffness import Moduli
from fesection.beam.solve.bedding import reaches
from fesection.beam.solve.grid import Grid, distinct
from fesection.beam.solve.statics import Statics

if TYPE_CHECKING:
    from fesection.beam.member import Beam

# No user's case can have this name. It holds each wheel once, and is never solved: from it the
# solver learns which directions the trains will load.
_WHEELS_CASE = "\0wheels"


@dataclass(frozen=True, eq=False)
class Assembly:
    """A member made ready for any analysis. `statics` has all its parts but the trains."""

    statics: Statics
    factors: checks.CaseFactors
    with_units: frozenset[str]  # the keys that were given with a unit
    warnings: tuple[str, ...]
    # What costly analyses have found, for other cases and analyses to use.
    cache: dict[Any, Any] = field(default_factory=dict)


def assemble(beam: "Beam", library: SectionLibrary, with_units: frozenset[str]) -> Assembly:
    length = beam.length
    checks.parts_fit(beam)
    factors, on_cases = checks.case_factors(beam)
    for case in factors.values():
        Travel.of(beam.trains, case, length)  # which refuses trains that have nowhere to go
    supports = expand.single_supports(beam.supports, length)
    loads = expand.on_member(
        [*beam.loads, *expand.weights(beam.masses, beam.loads, length)], length
    )
    wheels = [wheel for train in beam.trains for wheel in train.wheels]
    loads += [expand.wheel_load(wheel, 0.0, _WHEELS_CASE) for wheel in wheels]

    variation, on_sections = segments.build(
        segments.covering(beam.section, beam.segments, length),
        Moduli.checked(beam.E, beam.G, beam.nu, beam.density),
        library,
        vlasov=beam.theory == "vlasov",
        tol=beam.tol,
    )
    # A constant that is not given has an infinite stiffness.
    rigid = [k for k, (key, _) in segments.RIGID.items() if np.isinf(variation.table[key][0])]
    checks.sufficient(beam, variation, rigid)
    on_input = doubts(beam, supports, variation, rigid, with_units)
    variation, still = segments.stand_in(variation, rigid, [*supports, *beam.hinges], beam.beddings)

    parts = [*supports, *loads, *beam.imperfections, *beam.beddings, *beam.hinges, *beam.masses]
    nodes = distinct([*variation.edges, *_places(parts)], length)
    spans = distinct([support.x for support in supports], length)
    grid = Grid(variation, nodes, spans, reaches(variation, beam.beddings))
    expansion = beam.expansion or 0.0
    statics = Statics(
        grid, supports, loads, expansion, rigid, still, beam.beddings, beam.hinges, beam.masses
    )
    on_rigid = [
        f"{name} is not given, so the member is rigid against the loads that need it."
        for name in statics.loaded_rigid
    ]
    warnings = [*on_cases, *on_sections, *on_input, *statics.restraints.warnings, *on_rigid]
    return Assembly(statics, factors, with_units, tuple(dict.fromkeys(warnings)))


def _places(parts: Sequence[Any]) -> list[float]:
    """Every x at which one of the parts lies, begins or ends."""
    places = (getattr(part, name, None) for part in parts for name in ("x", "start", "end"))
    return [x for x in places if x is not None]
