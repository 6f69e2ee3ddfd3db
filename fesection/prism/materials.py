"""The materials that 3D elasticity is solved for."""

from fesection.errors import InputError

MAX_NU = 0.499
"""Nearer to incompressible, the elements lock and the equations lose their digits."""


def poisson_ratio(E: float, G: float) -> float:
    return E / (2 * G) - 1


def check_poisson(nu: float, material: str | None, analysis: str) -> None:
    """`material` is its name, if it has one, and `analysis` is as a sentence starts with it."""
    if not -1 < nu <= MAX_NU:
        owner = "The material" if material is None else f"Material {material!r}"
        raise InputError(
            f"{owner} has nu = {nu:.4g}. {analysis} takes isotropic materials with nu above -1 "
            f"and at most {MAX_NU}."
        )
