"""The member along x: restrained torsion, bending, and stability."""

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
from fesection.beam.stability.buckling import Buckling, Mode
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
