"""The records in which a solid member's results are returned. All are in the member's units."""

from dataclasses import dataclass
from typing import Any

from fesection.arrays import Floats


@dataclass(frozen=True, eq=False)
class SolidValues:
    """Displacements and stresses at points of the body, as arrays of one shape.

    Attributes:
        x: The place along the member.
        y: The place in the section.
        z: Likewise.
        u: The displacement along x.
        v: The displacement along y.
        w: The displacement along z.
        sigma: The normal stress along x, positive in tension.
        sigma_y: The normal stress along y.
        sigma_z: The normal stress along z.
        tau_xy: The shear stress along y on a cross-section.
        tau_xz: The shear stress along z on a cross-section.
        tau_yz: The shear stress in the plane of the section.
        von_mises: The equivalent stress of all six.
        singular: Whether the point is so near to a sharp corner, a held section or the edge of a
            patch that its stresses are not held to the tolerance.
        material: The name of the material there, or None.

    Example:
        >>> import fesection as fs
        >>> bar = fs.Beam(
        ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0.3,
        ...     supports=[fs.Support(0, "pinned"), fs.Support(400, "roller")],
        ...     loads=[fs.Load(qz=-10, at="top", patch=(0, 20))],
        ... )
        >>> top = fs.solve_solid(bar).probe((200, 0, 20))
        >>> print(f"{top.sigma:.1f} {top.sigma_z:.1f}")
        -37.6 -0.5
    """

    x: Floats
    y: Floats
    z: Floats
    u: Floats
    v: Floats
    w: Floats
    sigma: Floats
    sigma_y: Floats
    sigma_z: Floats
    tau_xy: Floats
    tau_xz: Floats
    tau_yz: Floats
    von_mises: Floats
    singular: Any
    material: Any


@dataclass(frozen=True, eq=False)
class SolidState:
    """The resultants and the mean motion of sections. Each field has a value for each `x`.

    The means are weighted by beam theory's stresses, so they compare with that theory's values.

    Attributes:
        x: The place along the member.
        u: The mean displacement along x.
        v: The mean displacement along y, at the shear centre.
        w: The same along z.
        twist: The mean rotation about x, in radians.
        N: The axial force.
        Vy: The shear force along y.
        Vz: The shear force along z.
        T: The torque about the shear centre.
        My: The bending moment about y.
        Mz: The bending moment about z.

    Example:
        >>> import fesection as fs
        >>> bar = fs.Beam(
        ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0.3,
        ...     supports=[fs.Support(0, "pinned"), fs.Support(400, "roller")],
        ...     loads=[fs.Load(qz=-10, at="top", patch=(0, 20))],
        ... )
        >>> print(f"{fs.solve_solid(bar).at(200).My:.0f}")
        -200000
    """

    x: Floats
    u: Floats
    v: Floats
    w: Floats
    twist: Floats
    N: Floats
    Vy: Floats
    Vz: Floats
    T: Floats
    My: Floats
    Mz: Floats


@dataclass(frozen=True)
class SolidReaction:
    """What a support or a bedding puts on the member in all, about its `x` and its `at`.

    Attributes:
        x: The place of the support, or the middle of the bedding.
        Fx: The force along x.
        Fy: The force along y.
        Fz: The force along z.
        T: The torque.
        My: The moment about y.
        Mz: The moment about z.
    """

    x: float
    Fx: float
    Fy: float
    Fz: float
    T: float
    My: float
    Mz: float


@dataclass(frozen=True)
class SolidPeak:
    """An extreme of a stress or a displacement, with what beam theory gives at the same point.

    Attributes:
        value: The extreme.
        x: Its place along the member.
        y: Its place in the section.
        z: Likewise.
        beam_theory: The same quantity there in `SolidResponse.beam_theory`.
        singular: Whether it lies where elastic stress is unbounded or jumps, so that `value` only
            reflects the mesh.
        cause: That place in words, such as "an edge of load 1"; otherwise None.
        away: For a singular peak, the extreme outside the zones of all such places; otherwise None.
        case: The load case or combination.
        material: The name of the material there, or None.

    Example:
        >>> import fesection as fs
        >>> bar = fs.Beam(
        ...     "rectangle:b=20,h=40", length=400, E=200e3, nu=0.3,
        ...     supports=[fs.Support(0, "pinned"), fs.Support(400, "roller")],
        ...     loads=[fs.Load(qz=-10, at="top", patch=(0, 20))],
        ... )
        >>> peak = fs.solve_solid(bar).extremes.sigma.max
        >>> print(f"{peak.value:.1f} against {peak.beam_theory:.1f}, at z = {peak.z:.0f}")
        37.6 against 37.5, at z = -20
    """

    value: float
    x: float
    y: float
    z: float
    beam_theory: float
    singular: bool
    cause: str | None
    away: "SolidPeak | None"
    case: str
    material: str | None


@dataclass(frozen=True)
class SolidRange:
    """The two extremes of one quantity.

    Attributes:
        min: The least value: for a normal stress, the greatest compression.
        max: The greatest value.
    """

    min: SolidPeak
    max: SolidPeak


@dataclass(frozen=True)
class SolidExtremes:
    """The extremes over the whole body.

    Attributes:
        u: Of the displacement along x.
        v: Of the displacement along y.
        w: Of the displacement along z.
        sigma: Of the normal stress along x.
        sigma_y: Of the normal stress along y.
        sigma_z: Of the normal stress along z.
        tau_xy: Of the shear stress along y on a cross-section.
        tau_xz: Of the shear stress along z on a cross-section.
        tau_yz: Of the shear stress in the plane of the section.
        von_mises: Of the equivalent stress.
    """

    u: SolidRange
    v: SolidRange
    w: SolidRange
    sigma: SolidRange
    sigma_y: SolidRange
    sigma_z: SolidRange
    tau_xy: SolidRange
    tau_xz: SolidRange
    tau_yz: SolidRange
    von_mises: SolidRange
