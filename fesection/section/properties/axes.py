"""The principal axes."""

from fesection.geometry.principal import axes_at

__all__ = ["axes_at"]
