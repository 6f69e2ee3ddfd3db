"""The member along x: restrained torsion, bending, and stability."""

from fesection.beam.input.parts import Imperfection, Load, Segment, Support
from fesection.beam.member import Beam
from fesection.beam.results.envelope import Envelope
from fesection.beam.results.response import Response
from fesection.beam.solve.state import State
from fesection.beam.stability.buckling import Buckling, Mode

__all__ = [
    "Beam",
    "Buckling",
    "Envelope",
    "Imperfection",
    "Load",
    "Mode",
    "Response",
    "Segment",
    "State",
    "Support",
]
