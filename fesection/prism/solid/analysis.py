"""From a member to its solution as a solid."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np

from fesection.beam import Beam
from fesection.beam.inspection import analysis_warnings_of, beam_theory, supports_of
from fesection.errors import AnalysisWarning, InputError, finite
from fesection.meshing.refine import Triangulation
from fesection.prism.solid.across.cross_section import CrossSection
from fesection.prism.solid.along.conditions import anchor_of
from fesection.prism.solid.control import SolidSolution, solve_problem
from fesection.prism.solid.problem import TRANSLATIONS, U
from fesection.prism.solid.results.balance import Balance
from fesection.prism.solid.results.records import SolidReaction
from fesection.prism.solid.results.response import SolidResponse, on_member
from fesection.prism.solid.translate import Translation, check_member, prism_of

TOLERANCE = 0.01
TOLERANCES = 1e-3, 0.2

SLIGHT_ANCHORING = 1e-6
"""A loose part's anchor that takes less than this share of the largest reaction takes round-off."""


def solve_solid(
    beam: Beam, case: str | None = None, *, position: Any = None, tol: float = TOLERANCE
) -> SolidResponse:
    """Solve a prismatic member as a linear elastic body, with no assumption on its section.

    This is what `Beam.solve` does for `theory="solid"`, but it takes a `tol`, and a member of any
    theory.

    Args:
        beam: The member. Loads with a `patch`, supports with a `seat` and bedding with a `width`
            bear on its surface. The others are spread over its section.
        case: A load case or combination. It needs no name if it is the only one.
        position: Where the case's trains stand, as for `Beam.solve`. By default it is where beam
            theory finds that they govern.
        tol: The error allowed in stress, as a share of the largest: from 0.001 to 0.2.

    Returns:
        The `SolidResponse`, in the member's units.

    Raises:
        InputError: If the member has a taper, segments, a hinge, a temperature load or a section
            given by constants, or if a patch is not on its surface.
        AnalysisError: If the equations cannot be solved accurately.

    Example:
        >>> import fesection as fs
        >>> bar = fs.Beam(
        ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0.3,
        ...     supports=[fs.Support(0, "pinned"), fs.Support(400, "roller")],
        ...     loads=[fs.Load(qz=-10, at="top", patch=(0, 20))],
        ... )
        >>> middle = fs.solve_solid(bar).probe((200, 0, 0))
        >>> print(f"{middle.w:.3f} {middle.sigma_z:.2f}")
        -0.160 -0.25
    """
    if not isinstance(beam, Beam):
        raise InputError(f"solve_solid takes a Beam, not a {type(beam).__name__}.")
    if not TOLERANCES[0] <= finite(tol, "tol") <= TOLERANCES[1]:
        raise InputError(
            f"The solid member's tol must lie between {TOLERANCES[0]:g} and {TOLERANCES[1]:g}, "
            f"not {tol:g}."
        )
    section = check_member(beam)
    prism, compared = prism_of(beam, section), beam_theory(beam, case, position)
    translation = Translation(compared, section, prism)
    solution = solve_problem(translation.problem(), float(tol))
    balance = Balance.of(solution.problem, solution.deformation)

    found = [*analysis_warnings_of(compared), *translation.warnings, *_warnings(solution, balance)]
    notes = tuple(dict.fromkeys(found))
    for note in notes:
        if note not in beam.warnings:
            warnings.warn(note, AnalysisWarning, stacklevel=2)
    of_supports, of_beddings = _reactions(beam, solution, balance)
    return SolidResponse(
        case=compared.case,
        accuracy=solution.accuracy,
        reactions=of_supports,
        bedding_reactions=of_beddings,
        beam_theory=compared,
        beam=beam,
        _solution=solution,
        _balance=balance,
        _warnings=notes,
    )


def check_places(beam: Beam, places: Sequence[float], points: Sequence[Sequence[float]]) -> None:
    """Refuse an x or a point (x, y, z) that is not in the body, without the wait for a solution."""
    prism = prism_of(beam, check_member(beam))
    section = CrossSection(prism, Triangulation.of(prism.patches))
    named = [(0.0, *point[:2]) for point in beam.points.values()]
    rows = np.array([*points, *named]).reshape(-1, 3)
    on_member(np.append(places, rows[:, 0]), np.array([0.0, beam.length]))
    section.locate(rows[:, 1:], None)


def _reactions(
    beam: Beam, solution: SolidSolution, balance: Balance
) -> tuple[tuple[SolidReaction, ...], tuple[SolidReaction, ...]]:
    """Those of the supports, and those of the beddings."""
    forces, count = balance.reactions.copy(), len(supports_of(beam))
    given = solution.problem.supports[: count + len(beam.beddings)]
    forces[0, U] += forces[len(given) :, U].sum()  # of a hold on u that the user left out
    rows = forces[: len(given)].tolist()
    found = [SolidReaction(s.reaction_x, *row) for s, row in zip(given, rows, strict=True)]
    return tuple(found[:count]), tuple(found[count:])


def _warnings(solution: SolidSolution, balance: Balance) -> list[str]:
    notes, accuracy = [], solution.accuracy
    if not accuracy.converged:
        notes.append(
            f"The solid member reached a limit of its size with an estimated error of "
            f"{100 * accuracy.error:.2g}% of the largest stress, above the {100 * accuracy.tol:g}% "
            "asked for."
        )
    if balance.anchoring > SLIGHT_ANCHORING * np.abs(balance.reactions[:, TRANSLATIONS]).max():
        notes.append(
            "An axial force acts on a loose part, which would slide off. It is taken to be "
            f"anchored to the rest at x = {anchor_of(solution.problem):g}."
        )
    return notes
