"""A member's sections, each read once and analysed once."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from fesection import shapes
from fesection.beam.input.values import is_list
from fesection.errors import InputError
from fesection.geometry import Geometry, Material
from fesection.readers import load
from fesection.section import Section, analyze


@dataclass(eq=False)
class SectionLibrary:
    """Called with anything that stands for a section, it gives the analysed section.

    It is a class, not a closure, because tapers keep it and results must pickle.
    """

    unit: str | None
    tol: float
    # By a source's text or id: the source itself, and what it has become so far.
    _known: dict[str | int, tuple[Any, Any]] = field(default_factory=dict)

    def __call__(self, source: Any) -> Section:
        found = self._read(source)
        if not isinstance(found, Section):
            found = analyze(found, tol=self.tol)
            self._known[_key(source)] = source, found
        return found

    def _read(self, source: Any) -> Any:
        """A geometry or a mesh, or the section if it is already analysed."""
        if isinstance(source, Section):
            if self.unit and source.unit not in (None, self.unit):
                raise InputError(f"The section was analysed in {source.unit}, not in {self.unit}.")
            return source
        known, found = self._known.get(_key(source), (None, None))
        # An id may have passed to another object since the library was pickled.
        if found is None or not (isinstance(source, str) or known is source):
            found = load(source, unit=self.unit)
            self._known[_key(source)] = source, found
        return found

    def survey(self, sources: Iterable[Any]) -> tuple[str | None, list[Material]]:
        """The unit of length and the materials of these sections, without analysing them."""
        shaped = []
        for source in sources:
            if is_list(source):
                shaped += [end for end in source if isinstance(end, str) and shapes.is_name(end)]
            elif source is not None and not isinstance(source, Mapping):
                shaped.append(source)
        found = [self._read(source) for source in shaped]
        unit = self.unit or next((section.unit for section in found if section.unit), None)
        return unit, [material for section in found for material in _materials(section)]


def _key(source: Any) -> str | int:
    return source if isinstance(source, str) else id(source)


def _materials(section: Any) -> list[Material]:
    if isinstance(section, Geometry):
        return [region.material for region in section.regions if region.material]
    return list(section.materials)
