"""What bedding puts on the member, and the pressure under a pad."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from fesection.arrays import Bools, Floats
from fesection.beam.input.parts import Bedding
from fesection.beam.input.parts.supports import acting_springs, pad_against_twist
from fesection.beam.input.unknowns import FORCES, TWIST, W
from fesection.beam.results.round_off import round_off
from fesection.beam.results.solved import Reaction, SolvedCase
from fesection.beam.solve.state import State

# For each bedding: its seven forces per length, and the pressure at both edges of a pad.
BEDDING_COLUMNS = ("qx", "qy", "qz", "mT", "my", "mz", "b", "pressure", "pressure")
_FORCES, _EDGES = slice(len(FORCES)), slice(len(FORCES), None)
# Less pull than this share of the greatest push is not worth a warning.
_SLIGHT_PULL = 1e-3
# Bedding is solved by finite elements, so its round-off is this many times that of exact ones.
BEDDING_ROUND_OFF = 1e3


@dataclass(frozen=True, eq=False)
class BeddingReaction:
    """What one bedding puts on the member, per length and at the point where it acts.

    Each array has a value for each `x`, and is zero beyond the bedding's stretch.

    Attributes:
        x: the stations.
        qx: the force along the member.
        qy: the force along y.
        qz: the force along z, which is positive where bedding below the member pushes.
        mT: the torque.
        my: the moment about y.
        mz: the moment about z.
        b: the bimoment.
        pressure: under a pad, the two rows of the pressure at its edges towards −y and +y. It is
            linear between them, and negative where the pad pulls. None without a `width`.
        concentrated: the forces that a `hold` puts on single places, as at its ends or under a
            point load. An envelope does not bound them.

    Example:
        >>> import fesection as fs
        >>> pad = fs.Bedding(springs={"w": 50}, width=100)
        >>> beam = fs.Beam(
        ...     {"Iy": 3e7}, length=3000, E=210e3, beddings=[pad], loads=[fs.Load(qz=-20)]
        ... )
        >>> (under,) = beam.solve().beddings
        >>> print(f"{under.qz[0]:.1f} {under.pressure.max():.2f}")
        20.0 0.20
    """

    x: Floats
    qx: Floats
    qy: Floats
    qz: Floats
    mT: Floats
    my: Floats
    mz: Floats
    b: Floats
    pressure: Floats | None
    concentrated: tuple[Reaction, ...] = ()


def bedding_columns(solved: SolvedCase, x: Floats, left: Bools) -> Floats:
    """The `BEDDING_COLUMNS` of each bedding in turn, as (places, beddings · 9)."""
    beddings = solved.statics.beddings
    columns = np.zeros((len(x), len(beddings), len(BEDDING_COLUMNS)))
    if beddings:
        columns[..., _FORCES] = solved.solution.bedding(x, left).swapaxes(0, 1)
    for k, bedding in enumerate(beddings):
        if bedding.width:
            columns[:, k, _EDGES] = _edge_pressures(bedding, columns[:, k])
    return columns.reshape(len(x), -1)


def _edge_pressures(pad: Bedding, forces: Floats) -> Floats:
    """(places, 2). Of the torque only the pad's own share counts, not that of a spring on twist."""
    own = pad_against_twist(pad) / acting_springs(pad).get("twist", np.inf)
    modulus = pad.width**2 / 6  # from a torque to the pressure at the edges, as for a rectangle
    mean, tilt = forces[:, W] / pad.width, own * forces[:, TWIST] / modulus
    return np.column_stack([mean - tilt, mean + tilt])


def bedding_reactions(
    beddings: Sequence[Bedding], x: Floats, columns: Floats
) -> tuple[BeddingReaction, ...]:
    """The records of these `bedding_columns`."""
    each = columns.reshape(len(x), len(beddings), len(BEDDING_COLUMNS)).transpose(1, 2, 0)
    return tuple(
        BeddingReaction(x, *rows[_FORCES], pressure=rows[_EDGES] if bedding.width else None)  # type: ignore[misc]
        for bedding, rows in zip(beddings, each, strict=True)
    )


def with_concentrated(
    each: Sequence[BeddingReaction], solved: SolvedCase, stations: State
) -> tuple[BeddingReaction, ...]:
    """The records, with the concentrated forces of the solution that are more than round-off."""
    if not each:
        return ()
    zero, found = round_off(solved.statics, [stations]), []
    for record, forces in zip(each, solved.solution.bedding_forces, strict=True):
        acting = abs(forces) > BEDDING_ROUND_OFF * np.array([zero[name] for name in FORCES])
        rows = np.column_stack([solved.grid.nodes, forces * acting])[acting.any(axis=1)]
        found.append(replace(record, concentrated=tuple(Reaction(*row) for row in rows.tolist())))
    return tuple(found)


def pulling(
    beddings: Sequence[Bedding],
    least: Sequence[BeddingReaction],
    greatest: Sequence[BeddingReaction],
    zero: float,
) -> Iterator[str]:
    """A warning for each bedding whose springs on w pull. `zero` is a line load's round-off."""
    for number, (bedding, low, high) in enumerate(zip(beddings, least, greatest, strict=True), 1):
        if not bedding.springs.get("w"):
            continue
        # As forces per length, so that a pad's edges compare with plain springs.
        lows, highs = (
            r.qz[None] if r.pressure is None else r.pressure * bedding.width for r in (low, high)
        )
        pull, push = -lows.min(), highs.max()
        if pull > max(_SLIGHT_PULL * push, zero):
            share = f", with {100 * pull / push:.2g}% of its greatest push" if pull < push else ""
            yield (
                f"Bedding {number} pulls the member down, most at x = "
                f"{low.x[lows.min(axis=0).argmin()]:.6g}{share}. If it cannot pull, the member "
                "lifts off there and these results do not hold."
            )
