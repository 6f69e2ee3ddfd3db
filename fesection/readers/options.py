"""What the user says about how to read a SECTION."""

from collections.abc import Iterable
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from fesection.errors import InputError
from fesection.geometry.curves.extent import checked_snap


@dataclass(frozen=True)
class Options:
    layers: tuple[str, ...] = ()
    parts: tuple[int, ...] = ()
    snap: float | None = None
    allow_geo: bool = False
    mapped: tuple[str, ...] = ()  # the layers that a section file gives materials, read one by one

    @classmethod
    def checked(cls, layer: Any, part: Any, snap: float | None, allow_geo: bool) -> "Options":
        layers, parts = _several(layer), _several(part)
        if not all(isinstance(name, str) for name in layers):
            raise InputError(f"layer must be a name or a list of names, not {layer!r}.")
        if not all(
            isinstance(n, Integral) and not isinstance(n, bool) and int(n) >= 1 for n in parts
        ):
            raise InputError(f"part must be a number from 1 up, or a list of them, not {part!r}.")
        checked_snap(snap)
        return cls(layers, parts, snap, allow_geo is True)


def _several(value: Any) -> tuple[Any, ...]:
    if value is None:
        return ()
    return tuple(value) if isinstance(value, Iterable) and not isinstance(value, str) else (value,)
