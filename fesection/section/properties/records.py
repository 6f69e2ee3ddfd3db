"""A section's constants, by name. docs/properties.md defines each."""

from dataclasses import dataclass, field
from typing import Any

from fesection.arrays import Point


def _of(power: int | str, group: str, meaning: str) -> Any:
    """A constant whose unit is a power of length, or is spelt out with {L} for the length unit."""
    return field(metadata={"power": power, "group": group, "meaning": meaning})


@dataclass(frozen=True)
class Properties:
    """With several materials, those of the section transformed to its reference material.

    `None` marks what is undefined, as the shear centre of separate parts is.
    """

    A: float = _of(2, "Area", "area")
    perimeter: float = _of(1, "Area", "perimeter, holes included")
    mass: float | None = _of("mass/{L}", "Area", "mass per length")
    yc: float = _of(1, "Area", "centroid")
    zc: float = _of(1, "Area", "centroid")

    Iy: float = _of(4, "Bending", "second moment ∫z² dA")
    Iz: float = _of(4, "Bending", "second moment ∫y² dA")
    Iyz: float = _of(4, "Bending", "product moment ∫yz dA")
    iy: float = _of(1, "Bending", "radius of gyration")
    iz: float = _of(1, "Bending", "radius of gyration")
    Wel_y: float = _of(3, "Bending", "elastic modulus, the lesser")
    Wel_y_top: float = _of(3, "Bending", "to the top fibre")
    Wel_y_bottom: float = _of(3, "Bending", "to the bottom fibre")
    Wel_z: float = _of(3, "Bending", "elastic modulus, the lesser")
    Wel_z_right: float = _of(3, "Bending", "to the right fibre")
    Wel_z_left: float = _of(3, "Bending", "to the left fibre")
    Sy: float = _of(3, "Bending", "first moment of the part above the centroid")
    Sz: float = _of(3, "Bending", "first moment of the part right of it")

    Wpl_y: float | None = _of(3, "Plastic", "plastic modulus")
    Wpl_z: float | None = _of(3, "Plastic", "plastic modulus")
    ypl: float | None = _of(1, "Plastic", "plastic neutral axis under Mz")
    zpl: float | None = _of(1, "Plastic", "plastic neutral axis under My")
    shape_factor_y: float | None = _of(0, "Plastic", "plastic moment over first yield")
    shape_factor_z: float | None = _of(0, "Plastic", "plastic moment over first yield")

    alpha: float = _of("°", "Principal axes", "from y to the major axis, 1")
    I1: float = _of(4, "Principal axes", "major second moment")
    I2: float = _of(4, "Principal axes", "minor second moment")
    i1: float = _of(1, "Principal axes", "radius of gyration")
    i2: float = _of(1, "Principal axes", "radius of gyration")
    Wel_1: float = _of(3, "Principal axes", "elastic modulus, the lesser")
    Wel_1_pos: float = _of(3, "Principal axes", "to the farthest fibre along +2")
    Wel_1_neg: float = _of(3, "Principal axes", "to the farthest fibre along −2")
    Wel_2: float = _of(3, "Principal axes", "elastic modulus, the lesser")
    Wel_2_pos: float = _of(3, "Principal axes", "to the farthest fibre along +1")
    Wel_2_neg: float = _of(3, "Principal axes", "to the farthest fibre along −1")
    Wpl_1: float | None = _of(3, "Principal axes", "plastic modulus")
    Wpl_2: float | None = _of(3, "Principal axes", "plastic modulus")
    pna_1: float | None = _of(
        1, "Principal axes", "plastic neutral axis, from the centroid along 2"
    )
    pna_2: float | None = _of(
        1, "Principal axes", "plastic neutral axis, from the centroid along 1"
    )
    shape_factor_1: float | None = _of(0, "Principal axes", "plastic moment over first yield")
    shape_factor_2: float | None = _of(0, "Principal axes", "plastic moment over first yield")
    As1: float | None = _of(2, "Principal axes", "shear area along axis 1")
    As2: float | None = _of(2, "Principal axes", "shear area along axis 2")

    J: float = _of(4, "Torsion", "torsion constant")
    Wt: float = _of(3, "Torsion", "torsion modulus, Ts over the peak τ")
    ys: float | None = _of(1, "Torsion", "shear centre")
    zs: float | None = _of(1, "Torsion", "shear centre")
    Iw: float | None = _of(6, "Torsion", "warping constant")
    omega_max: float | None = _of(2, "Torsion", "largest |ω|")
    Js: float | None = _of(4, "Torsion", "secondary torsion constant")
    Cs: float | None = _of(0, "Torsion", "1/(1 + J/Js)")
    decay_length: float | None = _of(1, "Torsion", "of warping, √(E Iw/(Cs GJ)); needs a material")

    Asy: float | None = _of(2, "Shear", "shear area")
    Asz: float | None = _of(2, "Shear", "shear area")
    Cyz: float | None = _of(-2, "Shear", "compliance that couples Vy and Vz")
    Cyw: float | None = _of(-3, "Shear", "compliance that couples Vy and Tw")
    Czw: float | None = _of(-3, "Shear", "compliance that couples Vz and Tw")

    r0: float | None = _of(1, "Stability", "polar radius about the shear centre")
    beta_y: float | None = _of(1, "Stability", "Wagner coefficient, principal axis nearer y")
    beta_z: float | None = _of(1, "Stability", "Wagner coefficient, principal axis nearer z")
    beta_w: float | None = _of(0, "Stability", "Wagner coefficient of the bimoment")


@dataclass(frozen=True)
class Stiffness:
    """The transformed properties times the reference material's modulus."""

    EA: float
    EIy: float
    EIz: float
    EIyz: float
    GJ: float
    EIw: float | None
    GAsy: float | None
    GAsz: float | None
    GJs: float | None


@dataclass(frozen=True)
class Accuracy:
    """`error` holds each property's estimated relative error, as docs/accuracy.md defines it."""

    tol: float
    converged: bool
    J_lower: float
    J_upper: float
    error: dict[str, float | None]
    singular_corners: tuple[Point, ...]
