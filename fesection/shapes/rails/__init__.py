"""Crane rails and railway rails. They stand on z = 0, symmetric about y = 0."""

from fesection.shapes.rails.crane import CRANE_RAILS, crane_rail
from fesection.shapes.rails.named import RAILS, rail
from fesection.shapes.rails.railway import OLD_NAMES, RAILWAY_RAILS, railway_rail

__all__ = [
    "CRANE_RAILS",
    "OLD_NAMES",
    "RAILS",
    "RAILWAY_RAILS",
    "crane_rail",
    "rail",
    "railway_rail",
]
