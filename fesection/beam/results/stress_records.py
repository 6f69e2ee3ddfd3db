"""The records in which a member's stresses are returned."""

from dataclasses import dataclass

from fesection.arrays import Floats


@dataclass(frozen=True)
class Peak:
    """An extreme stress of a member, and where it lies.

    Attributes:
        value: The stress, as a force over a length squared.
        x: Its place along the member.
        y: Its place in the section, after any `move`.
        z: Likewise.
        singular: Whether it is at a sharp inner corner, where `value` only reflects the mesh.
        case: The load case or combination that causes it.
        side: "left" or "right" of `x`, which matters where the resultants jump.
        material: The name of the material there, if the section has named materials.
        shares: The part of `value` that each of the eight resultants causes. They sum to it.
        away: For a singular peak, the peak outside the zones of such corners; otherwise None.
        position: The x of the first wheel of the train that causes it, or one for each of several
            trains; None without trains.

    Example:
        >>> import fesection as fs
        >>> beam = fs.Beam(
        ...     "rectangle:b=30,h=100", length=1000, E=210e3, nu=0.3,
        ...     supports=[fs.Support(0, "fixed")], loads=[fs.Load(x=1000, Fx=3e4, Fz=-5e3)],
        ... )
        >>> peak = beam.solve().extremes.sigma.max
        >>> print(f"{peak.value:.0f} at x = {peak.x:.0f}, z = {peak.z:.0f}")
        110 at x = 0, z = 50
        >>> round(peak.shares["N"]), round(peak.shares["My"])
        (10, 100)
    """

    value: float
    x: float
    y: float
    z: float
    singular: bool
    case: str
    side: str
    material: str | None
    shares: dict[str, float]
    away: "Peak | None" = None
    position: float | tuple[float, ...] | None = None


@dataclass(frozen=True)
class PeakRange:
    """The two extremes of one stress.

    Attributes:
        min: The least value: for σ, the greatest compression.
        max: The greatest value.

    Example:
        >>> import fesection as fs
        >>> beam = fs.Beam(
        ...     "rectangle:b=30,h=100", length=1000, E=210e3, nu=0.3,
        ...     supports=[fs.Support(0, "fixed")], loads=[fs.Load(x=1000, Fx=3e4, Fz=-5e3)],
        ... )
        >>> sigma = beam.solve().extremes.sigma
        >>> round(sigma.min.value), round(sigma.max.value)
        (-90, 110)
    """

    min: Peak
    max: Peak


@dataclass(frozen=True)
class MemberExtremes:
    """The extreme stresses over all points of all sections of a member.

    Attributes:
        sigma: The normal stress along the member, positive in tension.
        tau: The size of the shear stress.
        von_mises: √(σ² + 3τ²).

    Example:
        >>> import fesection as fs
        >>> beam = fs.Beam(
        ...     "rectangle:b=30,h=100", length=1000, E=210e3, nu=0.3,
        ...     supports=[fs.Support(0, "fixed")], loads=[fs.Load(x=1000, Fz=-5e3)],
        ... )
        >>> extremes = beam.solve().extremes
        >>> round(extremes.tau.max.value, 2), round(extremes.von_mises.max.value)
        (2.5, 100)
    """

    sigma: PeakRange
    tau: PeakRange
    von_mises: PeakRange


@dataclass(frozen=True, eq=False)
class PointStresses:
    """The stresses along a member at one named point of its section.

    Each array has a value for each `x`. It is NaN where the point lies outside the section, and
    where a section given by constants does not tell that stress.

    Attributes:
        y: The point's place in the section.
        z: Likewise.
        x: Rising places along the member. One appears twice where a value may jump.
        sigma: The normal stress along the member, positive in tension.
        tau_xy: The shear stress along y.
        tau_xz: The shear stress along z.
        tau: The size of the shear stress.
        von_mises: √(σ² + 3τ²).

    Example:
        >>> import fesection as fs
        >>> beam = fs.Beam(
        ...     "rectangle:b=30,h=100", length=1000, E=210e3, nu=0.3, points={"top": (0, 50)},
        ...     supports=[fs.Support(0, "fixed")], loads=[fs.Load(x=1000, Fz=-5e3)],
        ... )
        >>> top = beam.solve().points["top"]
        >>> print(f"{top.sigma[0]:.0f} at x = {top.x[0]:.0f}")
        100 at x = 0
    """

    y: float
    z: float
    x: Floats
    sigma: Floats
    tau_xy: Floats
    tau_xz: Floats
    tau: Floats
    von_mises: Floats
