"""A section's constants, by name. docs/properties.md defines each."""

from dataclasses import dataclass, field
from typing import Any

from fesection.arrays import Point


def _of(power: int | str, group: str, meaning: str) -> Any:
    """A field of `Properties`, with what its scaling and its row in a table need.

    `power` is that of length in its unit, or else the unit itself, with {L} for the unit of length.
    """
    return field(metadata={"power": power, "group": group, "meaning": meaning})


@dataclass(frozen=True)
class Properties:
    """A section's constants, as `Section.properties` gives them.

    y points right and z up. In formulas they are measured from the centroid, while positions are
    in the input's coordinates. L is the input's unit of length. With several materials, the
    constants are those of the section transformed to `Section.reference`. None marks what is
    undefined, as the shear centre of separate parts is. A loose part bends about its own centroid,
    so the second moments, the moduli and Sy and Sz take its fibres' distances from there.

    Attributes:
        A: The area, L².
        perimeter: The length of all free boundaries, holes included, L.
        mass: The mass per length; None unless every material has a density.
        yc, zc: The centroid, L.
        Iy, Iz, Iyz: The second moments ∫z² dA and ∫y² dA, and the product +∫yz dA, L⁴.
        iy, iz: The radii of gyration √(I/A), L.
        Wel_y_top, Wel_y_bottom: Iy over the distance to that extreme fibre, L³.
        Wel_z_right, Wel_z_left: Iz over the distance to that extreme fibre, L³.
        Wel_y, Wel_z: The lesser of each pair, L³.
        Sy, Sz: The first moments of the part above, and right of, the centroid, L³.
        Wpl_y, Wpl_z: The plastic moduli, L³; None if the materials differ and one lacks `fy`.
        zpl, ypl: The places of the plastic neutral axes under My and under Mz, L; None where
            loose parts each have their own.
        shape_factor_y, shape_factor_z: The plastic moment over the moment at first yield.
        alpha: The degrees from y to the major axis, 1, anticlockwise, in (−90, 90]. Axis 2 lies
            90° further.
        I1, I2: The major and the minor second moment, L⁴.
        i1, i2: Their radii of gyration, L.
        Wel_1_pos, Wel_1_neg: I1 over the distance to the farthest fibre along +2 and −2, L³.
        Wel_2_pos, Wel_2_neg: I2 over the distance to the farthest fibre along +1 and −1, L³.
        Wel_1, Wel_2: The lesser of each pair, L³.
        Wpl_1, Wpl_2: The plastic moduli about the principal axes, L³.
        pna_1, pna_2: Their neutral axes, from the centroid along the other axis, L.
        shape_factor_1, shape_factor_2: Their plastic moments over those at first yield.
        As1, As2: The shear areas for a force along each principal axis, L².
        J: St Venant's torsion constant, L⁴.
        Wt: The torque Ts over its peak shear stress away from sharp corners, L³.
        ys, zs: The shear centre, L.
        Iw: The warping constant ∫ω² dA, L⁶.
        omega_max: The largest size of the warping function ω, L².
        Js: The secondary torsion constant, which is to Tw what a shear area is to a force, L⁴.
        Cs: 1/(1 + J/Js). It is near 1 where the shear strain of warping does not matter.
        decay_length: √(E Iw/(Cs GJ)), over which restrained warping falls by the factor e, L;
            None without a material.
        Asy, Asz: The shear areas for a force along y and along z, L².
        Cyz: The shear compliance that couples Vy and Vz, L⁻².
        Cyw, Czw: Those that couple Vy and Vz with Tw, L⁻³.
        r0: The polar radius of gyration about the shear centre, L.
        beta_y, beta_z: Wagner's coefficients ∫z r² dA/Iy − 2 z0 and ∫y r² dA/Iz − 2 y0, where
            (y0, z0) is the shear centre, in the principal axes nearest to y and z, L. At 45°, as
            for an equal angle, `beta_y` belongs to the major axis.
        beta_w: Wagner's coefficient of the bimoment, ∫ω r² dA/Iw.

    Example:
        >>> import fesection as fs
        >>> p = fs.analyze("rectangle:b=60,h=100").properties
        >>> round(p.A), round(p.Iy), round(p.Asz)
        (6000, 5000000, 5000)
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
    """A section's stiffnesses, which do not depend on the choice of reference material.

    F and L are the units of force and length in the moduli. None marks what is undefined.

    Attributes:
        EA: The axial stiffness, F.
        EIy, EIz, EIyz: The bending stiffnesses ∫E z² dA, ∫E y² dA and ∫E yz dA, F L².
        GJ: St Venant's torsional stiffness, F L².
        EIw: The warping stiffness, F L⁴.
        GAsy, GAsz: The shear stiffnesses along y and z, F.
        GJs: The shear stiffness of warping, F L².

    Example:
        >>> import fesection as fs
        >>> steel = fs.Material("steel", E=210e3, nu=0.3)
        >>> round(fs.analyze(fs.shapes.rectangle(b=10, h=20).with_material(steel)).stiffness.EA)
        42000000
    """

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
    """How far a section's properties can be trusted.

    Attributes:
        tol: The relative error that was asked for.
        converged: Whether J, Iw, the shear areas, Js and the shear centre are all within it.
        J_lower, J_upper: Bounds that enclose the true torsion constant, L⁴.
        error: Each property's estimated error, by name; None where the property is None. It is
            relative to the property itself or, for a position, to the section's size.
            docs/accuracy.md has the exceptions.
        singular_corners: The points (y, z) at which elastic shear stress is unbounded.

    Example:
        >>> import math
        >>> import fesection as fs
        >>> accuracy = fs.analyze("circle:d=2").accuracy
        >>> accuracy.converged, accuracy.J_lower < math.pi / 2 < accuracy.J_upper
        (True, True)
    """

    tol: float
    converged: bool
    J_lower: float
    J_upper: float
    error: dict[str, float | None]
    singular_corners: tuple[Point, ...]
