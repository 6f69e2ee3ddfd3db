"""What the layers above need to know of a member and its results, beyond their public face.

Nothing here is promised to users. Other layers come through these functions, and never through a
private attribute.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection.arrays import Floats, Point
from fesection.beam import dispatch
from fesection.beam.body import WedgeBody, wedge_body
from fesection.beam.input import expand
from fesection.beam.input.parts import Load, Support
from fesection.beam.input.record import Place
from fesection.beam.member import Beam
from fesection.beam.moving.records import Position
from fesection.beam.results.response import Response
from fesection.beam.results.round_off import round_off
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.grid import coordinates
from fesection.beam.solve.state import State
from fesection.beam.stability.modes import Buckling


@dataclass(frozen=True, eq=False)
class SectionStretch:
    """Each of `sections` is a `Section` or a table of constants. A taper has one for each end."""

    start: float
    end: float
    sections: tuple[Any, ...]
    moved: bool


def stretches_of(beam: Beam) -> list[SectionStretch]:
    """The member's segments in order, with those that `section` fills."""
    variation = beam._assembly.statics.grid.variation
    return [
        SectionStretch(
            float(variation.edges[k]),
            float(variation.edges[k + 1]),
            (first, variation.tapers[k].section(1)) if k in variation.tapers else (first,),
            bool(variation.moves[k].any()),
        )
        for k, first in enumerate(variation.sections)
    ]


def nodes_of(beam: Beam) -> Floats:
    """Every x at which something was given."""
    return beam._assembly.statics.grid.nodes


def point_of(beam: Beam, at: Place) -> Point:
    """The (y, z) of a place in the section at x = 0."""
    (y,), (z,) = coordinates(at, beam._assembly.statics.grid.slices(np.zeros(1)))
    return float(y), float(z)


def analysis_warnings_of(response: Response) -> tuple[str, ...]:
    """Those of the input and the analysis, without a search for the extreme stresses."""
    return response._solved.warnings


def gyration_of(beam: Beam) -> float:
    """The mean polar radius of gyration, by which modes compare twist with displacement."""
    return float(np.mean(gyration(beam._assembly.statics.grid.sections)))


def supports_of(beam: Beam) -> Sequence[Support]:
    """The supports, with those that have `every` repeated: one for each reaction."""
    return beam._assembly.statics.supports


def factors_of(beam: Beam) -> Mapping[str, Mapping[str, float]]:
    """For every load case and combination, the factor on each load case."""
    return beam._assembly.factors


def keys_with_units_of(beam: Beam) -> frozenset[str]:
    """The keys, such as "density", that were given with a unit."""
    return beam._assembly.with_units


def loads_of(response: Response) -> list[tuple[float, Load]]:
    """The loads that act in a response, each with its factor. Patches are as they were given."""
    beam, factors = response.beam, factors_of(response.beam)[response.case]
    loads = [*beam.loads, *expand.weights(beam.masses, beam.loads, beam.length)]
    loads += wheels_of(beam, response.case, response.position)
    return [(factors[load.case], load) for load in loads if load.case in factors]


def wheels_of(beam: Beam, case: str, position: Position | None) -> list[Load]:
    """The wheels that are on the member, even if only part of a patch is, as point loads."""
    trains = [train for train in beam.trains if train.case in factors_of(beam)[case]]
    positions = [] if position is None else np.atleast_1d(position).tolist()
    wheels = [
        wheel
        for train, x in zip(trains, positions, strict=True)
        for wheel in expand.wheel_loads(train, x)
    ]
    return [wheel for wheel in wheels if expand.on_member([wheel], beam.length)]


def trains_move_in(response: Response) -> bool:
    """Whether the response is one of many positions, so that only its envelope tells all."""
    return response._crossing is not None


def beam_theory(beam: Beam, case: str | None = None, position: Any = None) -> Response:
    """The linear response by beam theory, whatever the member's theory, and issuing no warning."""
    return dispatch.response(beam, beam._case(case), position, second_order=False)


def wall_buckling(buckling: Buckling) -> tuple[Any, tuple[str, ...]]:
    """The `LocalBuckling` in the case of `buckling`, if its walls are slender, and warnings."""
    return buckling.beam._walls(buckling)


def round_off_of(beam: Beam, *states: State) -> dict[str, float]:
    """For each quantity, the size below which it is only round-off beside these states."""
    return round_off(beam._assembly.statics, states)


def body_of(response: Response, modes: Sequence[Any] = ()) -> WedgeBody:
    """The member in three dimensions, with the shapes of these modes."""
    return wedge_body(response._solved, modes)
