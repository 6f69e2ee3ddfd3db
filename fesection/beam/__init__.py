"""The member along x: restrained torsion, bending, stability and vibration.

`member` holds `Beam`. Making one checks its `input`, and `assembly` then prepares the `sections`
and the supports for the solvers. Each analysis that a user asks for goes to `dispatch`, which hands
it to `moving` if trains move, and to `analyses` if all loads stand. These call `solve`, whose
`__init__.py` explains the method, `stability` and `vibration`. `results` holds what they return.

The layers above come in through `inspection`. `body` gives them the member in 3D, for drawing.
"""

from fesection.beam.input.parts import (
    Bedding,
    Hinge,
    Imperfection,
    Load,
    Mass,
    Segment,
    Support,
    Train,
    Wheel,
)
from fesection.beam.member import Beam
from fesection.beam.results.envelope import Envelope
from fesection.beam.results.response import Response
from fesection.beam.solve.state import State
from fesection.beam.stability.modes import Buckling, Mode
from fesection.beam.vibration import Vibration, VibrationMode

__all__ = [
    "Beam",
    "Bedding",
    "Buckling",
    "Envelope",
    "Hinge",
    "Imperfection",
    "Load",
    "Mass",
    "Mode",
    "Response",
    "Segment",
    "State",
    "Support",
    "Train",
    "Vibration",
    "VibrationMode",
    "Wheel",
]
