"""The results of many load cases."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fesection.arrays import Floats
from fesection.errors import positive
from fesection.geometry import Material
from fesection.section.internals import Internals
from fesection.section.stress.extremes import Extremes, extremes_of
from fesection.section.stress.notes import load_warnings, peak_warnings
from fesection.section.stress.peaks import Row
from fesection.section.stress.search import Found


@dataclass(frozen=True, eq=False)
class Cases:
    """The extreme stresses of many load cases, made by `Section.cases`.

    Each array has one entry a case.

    Attributes:
        resultants: The loads by name, with any moments that `through` added.
        extremes: The least and greatest stresses, such as `extremes.tau.max.value`.
        utilisation: The largest von Mises stress, away from sharp corners, over the yield
            strength; None if a strength is missing. It has no safety factor.
        warnings: What bears on these stresses, beyond the section's own warnings.

    Example:
        >>> import fesection as fs
        >>> cases = fs.analyze("rectangle:b=60,h=100").cases(My=[1e6, -4e6, 2e6], fy=200)
        >>> cases.utilisation.round(6).tolist(), cases.governing
        ([0.05, 0.2, 0.1], 1)
    """

    resultants: dict[str, Floats]
    extremes: Extremes[Floats]
    utilisation: Floats | None
    warnings: tuple[str, ...]

    @cached_property
    def governing(self) -> int:
        """The index of the case with the largest utilisation, or else von Mises stress.

        The stress at a sharp corner only reflects the mesh, so it does not decide.
        """
        measure = self.extremes.von_mises.max.away if self.utilisation is None else self.utilisation
        return int(measure.argmax())


def cases_of(
    inner: Internals, loads: dict[str, Floats], weights: Floats, fy: float | None
) -> Cases:
    """Search the cases `weights` (8, cases), which `loads` gives by name."""
    found, materials = inner.search().run(weights), inner.domain.patches.materials
    notes = load_warnings(inner, weights) + peak_warnings(found, inner.domain)
    utilisation = utilisation_of(materials, fy, found, lambda i: inner.search(i).run(weights))
    if utilisation is not None:
        if (found.away[Row.VON_MISES_MAX] != found.value[Row.VON_MISES_MAX]).any():
            notes += ("The utilisation leaves out the unbounded stress at sharp corners.",)
    elif any(m.fy for m in materials):
        lacking = next(m.name for m in materials if not m.fy)
        notes += (f"There is no utilisation, for material {lacking!r} has no fy.",)
    return Cases(loads, extremes_of(found, inner.domain), utilisation, notes)


def utilisation_of(
    materials: Sequence[Material],
    fy: float | None,
    found: Found,
    in_material: Callable[[int], Found],
) -> Floats | None:
    """(cases,), or None if a strength is missing. `fy` serves materials with none of their own.

    `found` holds the whole section's extremes. If the strengths differ, each material is searched.
    """
    fy = None if fy is None else positive(fy, "fy")
    given = [m.fy or fy for m in materials] or [fy]
    strengths = [strength for strength in given if strength is not None]
    if len(strengths) < len(given):
        return None
    if len(set(strengths)) == 1:
        return found.away[Row.VON_MISES_MAX] / strengths[0]
    each = [in_material(i).away[Row.VON_MISES_MAX] / f for i, f in enumerate(strengths)]
    return np.max(each, axis=0)
