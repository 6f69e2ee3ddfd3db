"""What the layers above need to know of a member and its results, beyond their public face.

Nothing here is promised to users. Other layers come through these functions, and never through a
private attribute.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from fesection.arrays import Floats
from fesection.beam.input import expand
from fesection.beam.input.parts import Load, Support
from fesection.beam.member import Beam
from fesection.beam.results.body import WedgeBody, wedge_body
from fesection.beam.results.response import Response
from fesection.beam.results.round_off import round_off
from fesection.beam.sections.slices import gyration
from fesection.beam.solve.state import State


@dataclass(frozen=True, eq=False)
class Stretch:
    """Each of `sections` is a `Section` or a table of constants. A taper has one for each end."""

    start: float
    end: float
    sections: tuple[Any, ...]
    moved: bool


def stretches_of(beam: Beam) -> list[Stretch]:
    """The member's segments in order, with those that `section` fills."""
    variation = beam._assembly.statics.grid.variation
    return [
        Stretch(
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
    return [(factors[load.case], load) for load in loads if load.case in factors]


def round_off_of(beam: Beam, *states: State) -> dict[str, float]:
    """For each quantity, the size below which it is only round-off beside these states."""
    return round_off(beam._assembly.statics, states)


def body_of(response: Response, modes: Sequence[Any] = ()) -> WedgeBody:
    """The member in three dimensions, with the shapes of these modes."""
    return wedge_body(response._solved, modes)
