"""Natural vibration, on the same mixed elements as buckling.

`inertia` gives the mass matrix, `frequencies` solves (K + G − ω² M) x = 0, and `records` holds the
results.
"""

from fesection.beam.vibration.frequencies import vibrate
from fesection.beam.vibration.records import Vibration, VibrationMode

__all__ = ["Vibration", "VibrationMode", "vibrate"]
