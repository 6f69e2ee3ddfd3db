"""Warnings of input that is valid, but probably not what its author meant."""

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from fesection.arrays import Floats, Point
from fesection.beam.input.checks import placed_parts
from fesection.beam.input.expand import half_patch, wheel_loads
from fesection.beam.input.parts import Bedding, Support, Train
from fesection.beam.sections.slices import gyration
from fesection.beam.sections.variation import Variation
from fesection.beam.solve.grid import SAME_PLACE
from fesection.beam.stability.cautions import SMALL_ROTATION
from fesection.errors import place
from fesection.section.internals import internals
from fesection.units import length_factor

if TYPE_CHECKING:
    from fesection.beam.member import Beam

# In sizes of the section. A bracket reaches a few; a point in mm on a section in m, hundreds.
_FAR = 20.0
# In the same measure, how far from its origin a section counts as drawn away from it.
_OFF_ORIGIN = 2.0
# In the same measure, the distance below which two supports were hardly meant as two.
_TWIN = 0.01
# A wheel with more than this share of its patch on the member counts as whole.
_WHOLE_PATCH = 0.999
# E over the weight per volume is a length, the same in any units: 2,700 km for steel, 1,200 km for
# concrete and 100 km for a soft plastic. A slip between kg and t, or between m and mm, moves it by
# a factor of 1,000. These bounds, in metres, catch that, yet allow 100 g or 0.01 g on steel.
_USUAL_HEIGHT = (2e4, 5e8)
# The lower bound in member lengths, where the unit of length is not known.
_LEAST_HEIGHT_IN_LENGTHS = 1500.0
# In g. Gravity in ft/s² on a section in inches comes to 1/12, and in mm/s² on one in cm to 10.
_USUAL_GRAVITY = (0.15, 8.0)
_ONE_G = 9.80665  # m/s²
# The speed of sound, √(E/density), in m/s: 5,200 in steel, and 900 in a soft plastic.
_USUAL_SPEED = (400.0, 25e3)
# A face is the material within this share of the depth from the extreme z, which takes in a crown.
_FACE_DEPTH = 0.02


def doubts(
    beam: "Beam",
    supports: Sequence[Support],
    variation: Variation,
    rigid: list[str],
    with_units: frozenset[str],
) -> list[str]:
    """All such warnings. `supports` are repeated, and `with_units` are the keys with units."""
    found = [*_idle_springs(beam), *_beside_the_flange(beam, variation)]
    found += [*_upward(beam), *_twin_wheels(beam), *_weightless_masses(beam), *_great_twists(beam)]
    if sizes := _section_sizes(variation, rigid):
        found += [*_too_short(beam, variation, max(sizes)), *_far_away(beam, variation, min(sizes))]
        found += _twin_supports(supports, beam.length, min(sizes))
    if not {"density", "gravity"} <= with_units:
        found += list(_odd_weight(beam, variation)) or _odd_gravity(beam, with_units)
    return found


def _section_sizes(variation: Variation, rigid: list[str]) -> list[float]:
    """The longer side of each section or, for constants, its radius of gyration if it is known."""
    if variation.analysed:
        return [internals(section).size for section in variation.sections]  # type: ignore[arg-type]
    return [] if set(rigid) - {"J"} else gyration(variation.table).tolist()


def _too_short(beam: "Beam", variation: Variation, size: float) -> Iterator[str]:
    if beam.length < size:
        unit = f" {beam.unit}" if beam.unit else ""
        measure = "size" if variation.analysed else "radius of gyration"
        yield (
            f"The member is only {beam.length:g}{unit} long, though its section's {measure} is "
            f"{size:.4g}{unit}, so it is no beam. Check the units: a bare length is in the "
            'section\'s unit. Write unit = "mm" and length = "6 m", for example.'
        )


def _far_away(beam: "Beam", variation: Variation, size: float) -> Iterator[str]:
    centroids = np.column_stack([variation.ends["yc"], variation.ends["zc"]])
    for name, part in placed_parts(beam):
        if isinstance(part.at, tuple):
            distance = np.linalg.norm(centroids - part.at, axis=1).min()
            # A drawing's origin lies anywhere, but people measure from the section.
            if distance > _OFF_ORIGIN * size and _near_origin(part.at, centroids, size):
                yield (
                    f"{name.capitalize()} acts at {place(part.at)}, but the section is drawn with "
                    f"its centroid at {place(tuple(centroids[0]))}. Give at in those coordinates, "
                    'or by a name such as "top".'
                )
                return
            if distance > _FAR * size:
                yield (
                    f"{name.capitalize()} acts at {place(part.at)}, {distance / size:.0f} times "
                    "the section's size from its centroid. Check the units: at is in "
                    f"{beam.unit or 'those of the section'}, unless it is written as "
                    '["25 mm", "95 mm"].'
                )
                return


def _near_origin(at: Point, centroids: Floats, size: float) -> bool:
    """Whether a point lies by the origin, though no section does."""
    return bool(np.hypot(*at) < _OFF_ORIGIN * size < np.hypot(*centroids.T).min())


def _great_twists(beam: "Beam") -> Iterator[str]:
    for number, part in enumerate(beam.imperfections, 1):
        if abs(part.twist) > SMALL_ROTATION:
            yield (
                f"Imperfection {number} twists by {part.twist:g} rad, but the theory holds for "
                'small rotations. For degrees, write twist = "1 deg".'
            )
            return


def _twin_supports(supports: Sequence[Support], length: float, size: float) -> Iterator[str]:
    """Two supports that all but coincide clamp the member between them."""
    for name in ("v", "w", "twist"):
        x = np.sort([support.x for support in supports if name in support.held])
        close = (np.diff(x) > SAME_PLACE * length) & (np.diff(x) < _TWIN * size)
        for k in np.flatnonzero(close):
            yield (
                f"The supports at x = {x[k]:.10g} and {x[k + 1]:.10g} both hold {name}, so they "
                "clamp the member with two great reactions. If one was meant, remove the other."
            )
            return


def _odd_weight(beam: "Beam", variation: Variation) -> Iterator[str]:
    """Self-weight that is out by a factor such as 1,000. Only the strongest gravity is judged."""
    if not (gravity := _strongest_gravity(beam)):
        return
    height = float(np.median(variation.table["EA"] / variation.table["mass"])) / gravity
    if beam.unit:
        least, most = (bound * length_factor("m", beam.unit) for bound in _USUAL_HEIGHT)
    else:
        least, most = _LEAST_HEIGHT_IN_LENGTHS * beam.length, np.inf
    if not least <= height <= most:
        yield (
            f"The self-weight is far too {'large' if height < least else 'small'} for a material "
            "of this stiffness. Density times gravity must be a force per volume: with N and mm, "
            'steel has 7.85e-9 t/mm³ and gravity is 9810. Or write density = "7850 kg/m3" and '
            f'gravity = "9.81 m/s2".{_if_converted(beam)}'
        )


def _strongest_gravity(beam: "Beam") -> float:
    sizes = (np.linalg.norm(load.gravity) for load in beam.loads if load.gravity)
    return float(max(sizes, default=0))


def _odd_gravity(beam: "Beam", with_units: frozenset[str]) -> Iterator[str]:
    """A bare gravity far from g, which a density that has its unit cannot make up for."""
    if beam.unit and "density" in with_units and (gravity := _strongest_gravity(beam)):
        in_g = gravity * length_factor(beam.unit, "m") / _ONE_G
        if not _USUAL_GRAVITY[0] <= in_g <= _USUAL_GRAVITY[1]:
            yield (
                f"gravity = {gravity:g} has no unit, so it is taken in {beam.unit}/s², which is "
                f'{in_g:.2g} g. Give it its unit, as in "9.81 m/s2" or "1 g".'
            )


def _upward(beam: "Beam") -> Iterator[str]:
    """A weight with the wrong sign. On the top of a beam it steadies what it should buckle."""
    for number, train in enumerate(beam.trains, 1):
        forces = [wheel.Fz for wheel in train.wheels if wheel.Fz]
        if forces and min(forces) > 0:
            yield (
                f"The wheels of train {number} lift the member, since z points up. A weight has "
                "a negative Fz."
            )
    vertical = [load.gravity[2] for load in beam.loads if load.gravity and load.gravity[2]]
    if vertical and min(vertical) > 0:
        yield "gravity lifts the member, since z points up. Give one number, or a negative gz."


def _twin_wheels(beam: "Beam") -> Iterator[str]:
    """Wheels whose x was left out, or given as the distance from the wheel before."""
    for number, train in enumerate(beam.trains, 1):
        places = [(wheel.x, wheel.at) for wheel in train.wheels if wheel.Fz]
        if twins := [x for x, at in places if places.count((x, at)) > 1]:
            yield (
                f"Two wheels of train {number} stand at x = {twins[0]:g}, so they act as one. A "
                "wheel's x is its place in the train, not its distance from the wheel before."
            )


def _weightless_masses(beam: "Beam") -> Iterator[str]:
    if beam.masses and (beam.loads or beam.trains) and not _strongest_gravity(beam):
        yield (
            "No load has gravity, so the masses weigh nothing and count only in vibration. To "
            'weigh them and the member, add a load with gravity = "9.81 m/s2".'
        )


def centred_wheels(beam: "Beam", factors: Mapping[str, float]) -> tuple[str, ...]:
    """For stability under these case `factors`, where the height of a wheel matters."""
    return tuple(
        f"A wheel of train {number} has no at, so it acts at the shear centre. On the top it "
        'would buckle the member sooner: give at = "top", or its point [y, z].'
        for number, train in enumerate(beam.trains, 1)
        if train.case in factors and any(w.Fz and w.at is None for w in train.wheels)
    )


def overhanging_wheels(train: Train, position: float, length: float) -> Iterator[str]:
    """For a train that the user has stood at `position`, and who will count on whole wheels."""
    for wheel in wheel_loads(train, position):
        if wheel.x is not None and (half := half_patch(wheel, length)):
            on_member = min(wheel.x + half, length) - max(wheel.x - half, 0.0)
            if 0 < (share := on_member / (2 * half)) < _WHOLE_PATCH:
                yield (
                    f"The patch of the wheel at x = {wheel.x:g} overhangs the member, so only "
                    f"{100 * share:.3g}% of its load acts. For all of it, keep the wheel {half:g} "
                    "from the end, or leave out its patch."
                )


def odd_density(beam: "Beam", variation: Variation) -> Iterator[str]:
    """For vibration, where no choice of gravity can make up for a density in the wrong unit."""
    if not beam.unit:
        return
    speed = np.sqrt(np.median(variation.table["EA"] / variation.table["mass"]))
    least, most = (bound * length_factor("m", beam.unit) for bound in _USUAL_SPEED)
    if not least <= speed <= most:
        yield (
            f"The density is far too {'large' if speed < least else 'small'} for a material of "
            "this stiffness, so the frequencies are not in hertz. With N and mm, steel has "
            f'7.85e-9 t/mm³. Or write density = "7850 kg/m3".{_if_converted(beam)}'
        )


def _if_converted(beam: "Beam") -> str:
    """The likely cause, where the density is a material's and so may have come from other units."""
    if beam.density is not None or beam.unit in (None, "mm"):
        return ""
    return f" A bare density keeps its unit of mass when its section is converted to {beam.unit}."


def _idle_springs(beam: "Beam") -> Iterator[str]:
    for number, support in enumerate(beam.supports, 1):
        idle = [name for name, stiffness in support.springs.items() if not stiffness]
        if idle:
            yield (
                f"The spring on {idle[0]} of support {number} has no stiffness, so it does "
                "nothing: the member runs on unbroken there. For a hinge, write [[hinge]] with "
                f'x = {support.x:g} and release = ["{idle[0]}"].'
            )
            return


def _beside_the_flange(beam: "Beam", variation: Variation) -> Iterator[str]:
    """A warning where "top" or "bottom" lies in the air, as it does beside a channel."""
    for face in ("top", "bottom"):
        names = [name for name, part in placed_parts(beam) if part.at == face and _y_matters(part)]
        if names and not all(_over_face(section, face) for section in variation.sections):
            yield (
                f'"{face}" is in line with the shear centre, which lies beside this section\'s '
                f"{face} face, so {names[0]} acts in the air and brings no torque. For the middle "
                f'of that face write at = "{face}-flange", or give at = [y, z].'
            )


def _y_matters(part: Any) -> bool:
    """Whether a part has a force along x or z, whose effect depends on its y."""
    if isinstance(part, Support | Bedding):
        held = part.held if isinstance(part, Support) else part.hold
        return bool({"u", "w"} & {*held, *part.springs})
    return any(np.any(getattr(part, key, 0)) for key in ("Fx", "Fz", "qx", "qz", "mass"))


def _over_face(section: Any, face: str) -> bool:
    y, z = section.mesh.nodes.T
    depth = z.max() - z if face == "top" else z - z.min()
    y_face, margin = y[depth <= _FACE_DEPTH * np.ptp(z)], _FACE_DEPTH * np.ptp(y)
    return bool(y_face.min() - margin <= section.properties.ys <= y_face.max() + margin)
