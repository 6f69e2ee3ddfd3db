"""A section's signature curve, as users ask for it and get it."""

import warnings
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from fesection import units
from fesection.arrays import Floats
from fesection.display import Displayed
from fesection.errors import AnalysisWarning, InputError, finite, positive
from fesection.meshing import Mesh
from fesection.prism.local import curve
from fesection.prism.local.naming import Namer
from fesection.prism.local.problem import StressedSection, moduli_of
from fesection.prism.local.waves import Wave
from fesection.prism.threads import one_blas_thread
from fesection.section import Section, analyze
from fesection.section.internals import internals

TOLERANCES = (1e-4, 1e-1)
MAX_HALF_WAVES = 50
HALF_WAVE_RANGE = (1e-3, 1e4)  # over the section's size
_DISTINCT_STRETCH = 2.0  # a mode that governs over a narrower ratio is two others passing


@dataclass(frozen=True, eq=False)
class WaveMode:
    """The lowest buckling mode at one half-wavelength, in the units of the section and its loads.

    Attributes:
        half_wave: The length of one buckle along the member.
        factor: The multiple of the loads at which it occurs.
        kind: "local", "distortional" or "global".
        stress: The largest compressive stress at that factor, as a positive number.
        resultants: N, My, Mz and B at that factor.
    """

    half_wave: float
    factor: float
    kind: str
    stress: float
    resultants: dict[str, float]
    _shape: Floats = field(repr=False)  # (nodes, 3): U, V and W, the largest in-plane one being 1


@dataclass(frozen=True, eq=False)
class SignatureCurve:
    """The lowest factor against the half-wavelength.

    Attributes:
        half_wave: Rising lengths, evenly spaced in the logarithm, and those of the minima.
        factor: The multiple of the loads at which each buckles.
    """

    half_wave: Floats
    factor: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Signature(Displayed):
    """What `buckle` found. If the loads cannot buckle the section, the curve is empty.

    Attributes:
        section: The analysed section.
        loads: N, My, Mz and B, which the factors multiply.
        curve: The lowest factor against the half-wavelength.
        minima: The curve's minima, by rising half-wavelength.
        points: The modes at the half-wavelengths that were asked for, likewise.
        error: The estimated relative error of the factors.
        converged: Whether that is within the tolerance.
        warnings: What the person who signs for the result should know.
    """

    section: Section
    loads: dict[str, float]
    curve: SignatureCurve
    minima: tuple[WaveMode, ...]
    points: tuple[WaveMode, ...]
    error: float
    converged: bool
    warnings: tuple[str, ...]
    _mesh: Mesh
    _moduli: tuple[tuple[float, float], ...]
    _stretch: tuple[float, float] | None = None  # see `distortional_stretch`

    def __repr__(self) -> str:
        minima = ", ".join(f"{mode.kind} {mode.factor:.4g}" for mode in self.minima)
        return f"<Signature of {self.section.name or 'a section'}: {minima or 'no minimum'}>"


def shapes_of(signature: Signature) -> tuple[Mesh, list[Floats]]:
    """For output: the mesh, and the displacements (nodes, 3) of the minima and then the points."""
    return signature._mesh, [mode._shape for mode in (*signature.minima, *signature.points)]


def moduli_used(signature: Signature) -> tuple[tuple[float, float], ...]:
    """For output: E and ν of each material."""
    return signature._moduli


def distortional_stretch(signature: Signature) -> tuple[float, float] | None:
    """The half-waves between which a distortional mode without a minimum is the lowest."""
    return signature._stretch


def buckle(
    section: Any,
    *,
    N: float | str = 0,
    My: float | str = 0,
    Mz: float | str = 0,
    B: float | str = 0,
    E: float | str | None = None,
    nu: float | None = None,
    half_waves: Iterable[float | str] = (),
    tol: float = 5e-3,
) -> Signature:
    """The elastic local, distortional and global buckling of a section under axial stress.

    Each mode is one sine wave between hinged ends, with the stress constant along it. Shear
    buckling is left out, and a critical load is no resistance. Numbers are in consistent units;
    where the section's unit of length is known, they may carry their own, as in "-100 kN".

    Args:
        section: A `Section`, or anything that `analyze` takes.
        N: The axial force. Compression is negative.
        My, Mz: The moments that stretch the top and the left.
        B: The bimoment.
        E, nu: Young's modulus and Poisson's ratio, unless the section has materials.
        half_waves: Half-wavelengths at which to give the mode too.
        tol: The relative accuracy of the factors, from 1e-4 to 0.1.

    Returns:
        The factor on the loads against the half-wavelength, with its minima.

    Raises:
        InputError: There is no load or no modulus, or the section is in separate or loose parts.

    Example:
        >>> import fesection as fs
        >>> tube = fs.buckle("rhs:b=101,h=101,t=1", N=-1000, E=210e3, nu=0.3)
        >>> first = tube.minima[0]
        >>> first.kind, round(first.half_wave), round(first.stress)  # a plate with k = 4
        ('local', 100, 76)
    """
    check_tolerance(tol)
    known = section if isinstance(section, Section) else analyze(section, 1e-3)
    given = {"N": N, "My": My, "Mz": Mz, "B": B}
    loads = {name: units.parse_load(value, name, known.unit)[0] for name, value in given.items()}
    if not any(loads.values()):
        raise InputError("Give a load: N, My, Mz or B. Compression is a negative N.")
    stressed = StressedSection(known, moduli_of(known, E, nu), loads)
    notes = _unit_warnings(given | {"E": E}, known)
    signature = signature_of(stressed, _lengths(half_waves, known), tol, notes)
    for note in signature.warnings[len(known.warnings) :]:
        warnings.warn(note, AnalysisWarning, stacklevel=2)
    return signature


def check_tolerance(tol: float) -> None:
    if not TOLERANCES[0] <= finite(tol, "tol") <= TOLERANCES[1]:
        raise InputError(
            f"tol must lie between {TOLERANCES[0]:g} and {TOLERANCES[1]:g}, not {tol:g}."
        )


def _lengths(half_waves: Any, section: Section) -> list[float]:
    several = isinstance(half_waves, Iterable) and not isinstance(half_waves, str)
    given = list(half_waves) if several else [half_waves]
    if len(given) > MAX_HALF_WAVES:
        raise InputError(f"Ask for at most {MAX_HALF_WAVES} half-waves, not {len(given):,}.")
    low, high = np.multiply(HALF_WAVE_RANGE, internals(section).size)
    lengths = []
    for value in given:
        length = units.in_units(units.amount(value, "A half-wave", units.LENGTH), section.unit)
        if not low <= positive(length, "A half-wave") <= high:
            raise InputError(
                f"The half-wave {length:g} lies outside {low:g} to {high:g}, the range for a "
                "section of this size. Is it in the section's unit of length?"
            )
        lengths.append(length)
    return sorted(lengths)


def _unit_warnings(given: dict[str, Any], section: Section) -> list[str]:
    """Bare numbers are in newtons, which nobody expects in inches, or beside a kN."""
    kinds = units.LOAD_KINDS | {"E": units.STRESS}
    amounts = {name: units.amount(v, name, kinds[name]) for name, v in given.items() if v}
    bare = [name for name, amount in amounts.items() if amount and isinstance(amount, float)]
    mixed = any(isinstance(amount, units.Measure) for amount in amounts.values())
    if bare and (mixed or section.unit in ("in", "ft")):
        return [f"{', '.join(bare)} had no unit, so N and {section.unit} were taken."]
    return []


@one_blas_thread()
def signature_of(
    stressed: StressedSection, asked: list[float], tol: float, notes: Iterable[str] = ()
) -> Signature:
    """`asked` has rising half-wavelengths, in the section's unit."""
    section, frame = stressed.section, stressed.domain.patches.frame
    notes = [*section.warnings, *notes]
    trace = None
    if stressed.compression:
        trace = curve.trace(stressed, [length / frame.scale for length in asked], tol)
    if trace is None or not len(trace.factors):
        cause = "too little of it" if trace else "none of it"
        notes.append(
            f"These loads cannot buckle the section: {cause} is in compression. A compressive N "
            "is negative."
        )
        empty = SignatureCurve(np.zeros(0), np.zeros(0))
        return Signature(
            section=section, loads=stressed.loads, curve=empty, minima=(), points=(), error=0.0,
            converged=True, warnings=tuple(notes), _mesh=section.mesh, _moduli=stressed.moduli,
        )  # fmt: skip

    space, namer = trace.waves.space, Namer(trace.waves, stressed.thickness)
    minima = tuple(
        _mode(wave, float(np.pi / wave.k * frame.scale), namer, stressed) for wave in trace.minima
    )
    points = []
    for wave, length in zip(trace.points, asked, strict=True):
        if np.isfinite(wave.factor):
            points.append(_mode(wave, length, namer, stressed))
        else:
            notes.append(f"These loads cannot buckle the section at the half-wave {length:g}.")
    notes += [
        f"The minimum at the half-wave {minimum.half_wave:.4g} mixes local and distortional "
        f"buckling. It is named {minimum.kind}, but consider it as both."
        for wave, minimum in zip(trace.minima, minima, strict=True)
        if namer.is_mixed(wave)
    ]
    dips = any(minimum.kind == "distortional" for minimum in minima)
    stretch = None if dips else _where_distortional(trace, namer, stressed)
    notes += _curve_warnings(trace, stretch, stressed.strain, tol)
    materials = trace.mesh.material[stressed.elements_of(trace.mesh)], section.materials
    return Signature(
        section=section,
        loads=stressed.loads,
        curve=SignatureCurve(trace.half_waves * frame.scale, trace.factors),
        minima=minima,
        points=tuple(points),
        error=trace.error,
        converged=trace.error <= tol,
        warnings=tuple(notes),
        _mesh=Mesh(frame.world(space.nodes), space.elements, *materials, section.unit),
        _moduli=stressed.moduli,
        _stretch=stretch,
    )


def _mode(wave: Wave, half_wave: float, namer: Namer, stressed: StressedSection) -> WaveMode:
    """The record of a wave whose `half_wave` is given in the section's unit."""
    space = namer.waves.space
    shape = np.zeros((len(space.nodes), 3))
    shape[space.elements] = wave.shape[space.unknowns].transpose(0, 2, 1)
    in_plane = shape[:, 1:]
    # An eigenvector's sign is arbitrary, so its largest V or W is made positive.
    largest = np.hypot(*in_plane.T).max() * np.sign(in_plane.flat[abs(in_plane).argmax()])
    critical = {name: wave.factor * load for name, load in stressed.loads.items()}
    stress = wave.factor * stressed.compression
    return WaveMode(half_wave, wave.factor, namer.kind(wave), stress, critical, shape / largest)


def _curve_warnings(
    trace: curve.TracedCurve, stretch: tuple[float, float] | None, strain: float, tol: float
) -> Iterator[str]:
    """`stretch` is from `_where_distortional`, and `strain` the largest that the loads cause."""
    if stretch:
        yield (
            f"The distortional mode has no minimum. It is the lowest at half-waves from about "
            f"{stretch[0]:g} to {stretch[1]:g}; ask with --half-wave for the length that "
            "your design rule gives."
        )
    if trace.factors.min() * strain > curve.MAX_STRAIN:
        yield (
            "These loads cannot buckle the section while it is elastic: the whole curve lies at "
            f"strains above {curve.MAX_STRAIN:.0%}."
        )
    if trace.error > tol:
        yield (
            f"The buckling factors did not reach the tolerance {tol:g}: they may be "
            f"off by {100 * trace.error:.2g}%."
        )


def _where_distortional(
    trace: curve.TracedCurve, namer: Namer, stressed: StressedSection
) -> tuple[float, float] | None:
    """The ends, to three digits, of the stretch of the curve where the mode is distortional."""
    stretch, size = [], stressed.domain.patches.frame.scale
    elastic = trace.factors * stressed.strain < curve.MAX_STRAIN
    for half_wave in trace.half_waves[elastic][::2]:
        kind = namer.kind(trace.waves.lowest(np.pi / half_wave))
        if kind == "distortional":
            stretch.append(half_wave * size)
        elif kind == "global" and half_wave > 1:  # longer than the section's size
            break
    if not stretch or stretch[-1] < _DISTINCT_STRETCH * stretch[0]:
        return None
    return float(f"{stretch[0]:.3g}"), float(f"{stretch[-1]:.3g}")
