"""The exact curves of a path's `d` attribute."""

import cmath
import math
import re
from collections.abc import Iterator

from fesection.arrays import Point
from fesection.errors import InputError
from fesection.geometry import Arc, Bezier, Curve, Line, Loop
from fesection.readers.drawing.svg.coordinates import NUMBER, number

# What follows each command: n is a number, and f a flag, which needs no blank after it.
_ARGUMENTS = {"M": "nn", "L": "nn", "H": "n", "V": "n", "Z": ""}
_ARGUMENTS |= {"C": "nnnnnn", "S": "nnnn", "Q": "nnnn", "T": "nn", "A": "nnnffnn"}
_TOKENS = {"n": re.compile(rf"({NUMBER})[\s,]*"), "f": re.compile(r"([01])[\s,]*")}
_COMMAND = re.compile(r"([MLHVZCSQTAmlhvzcsqta])[\s,]*")
# S mirrors the last handle of a cubic, and T that of a quadratic. After any other command their
# first handle has no length.
_MIRRORS = {"S": ("C", "S"), "T": ("Q", "T")}
_NO_RADIUS = 1e-30  # a smaller radius counts as none, before dividing by it overflows


def subpaths(data: str) -> tuple[list[Loop], int]:
    """The curves of each subpath, and how many arcs draw nothing as they end where they start."""
    paths: list[list[Curve]] = [[]]
    # Points are complex numbers x + iy here.
    here = start = handle = 0j
    previous, empty_arcs = "", 0
    for letter, values in _commands(data.strip()):
        command, base = letter.upper(), here if letter.islower() else 0j
        if command == "Z":
            points = [start]
        elif command == "H":
            points = [complex(base.real + values[0], here.imag)]
        elif command == "V":
            points = [complex(here.real, base.imag + values[0])]
        else:
            pairs = values[-2:] if command == "A" else values
            points = [base + complex(x, y) for x, y in zip(pairs[::2], pairs[1::2], strict=True)]
        if command in _MIRRORS:
            points.insert(0, 2 * here - handle if previous in _MIRRORS[command] else here)

        end = points[-1]
        if command == "M":
            start = end
        elif command == "A" and end == here:
            empty_arcs += 1
        elif command == "A":
            paths[-1].append(_arc(here, end, *values[:-2]))
        elif any(point != here for point in points):
            paths[-1].append(_line_or_bezier([here, *points]))
        if command in "MZ":
            paths.append([])
        here, previous = end, command
        handle = points[-2] if len(points) > 1 else end
    return [tuple(curves) for curves in paths if curves], empty_arcs


def _commands(data: str) -> Iterator[tuple[str, list[float]]]:
    """Each command's letter and numbers. A renderer stops at a fault; here it is an error."""
    position, letter = 0, ""

    def fault() -> InputError:
        near = data[max(position - 20, 0) : position + 10]
        return InputError(f"its data is not valid SVG, near {near!r}")

    if data and data[0] not in "Mm":
        raise fault()
    while position < len(data):
        if match := _COMMAND.match(data, position):
            letter, position = match[1], match.end()
        elif letter in "Zz":
            raise fault()
        else:  # more numbers repeat the command, but those after a move draw lines
            letter = {"M": "L", "m": "l"}.get(letter, letter)
        values = []
        for kind in _ARGUMENTS[letter.upper()]:
            if not (match := _TOKENS[kind].match(data, position)):
                raise fault()
            values.append(number(match[1]))
            position = match.end()
        yield letter, values


def _point(z: complex) -> Point:
    return z.real, z.imag


def _line_or_bezier(points: list[complex]) -> Curve:
    start, end = points[0], points[-1]
    if set(points) == {start, end}:  # any handles lie on the ends
        return Line(_point(start), _point(end))
    return Bezier(tuple(map(_point, points)))


def _arc(
    start: complex, end: complex, rx: float, ry: float, degrees: float, large: float, rising: float
) -> Curve:
    """An elliptical arc from its ends, by the implementation notes of SVG.

    The plane is turned and squeezed so that the ellipse is the unit circle, where the centre lies
    on the chord's perpendicular bisector. `rising` says that the angle grows along the arc.
    """
    rx, ry = abs(rx), abs(ry)
    if min(rx, ry) < _NO_RADIUS:
        return Line(_point(start), _point(end))
    turn = cmath.rect(1, math.radians(degrees))
    turned = (end - start) / 2 / turn
    half_chord = complex(turned.real / rx, turned.imag / ry)
    sine = abs(half_chord)  # of half the angle of the smaller arc
    if sine < _NO_RADIUS:
        return Line(_point(start), _point(end))
    if sine > 1:  # radii that are too small grow until they span the chord
        rx, ry, half_chord, sine = rx * sine, ry * sine, half_chord / sine, 1.0

    smaller = 2 * math.asin(sine)
    sweep = (math.tau - smaller if large else smaller) * (1 if rising else -1)
    # The radius to the start lags the chord's direction by a right angle and half the sweep.
    begin = cmath.phase(half_chord) - math.copysign(math.pi / 2, sweep) - sweep / 2
    arc = Arc.elliptical((0.0, 0.0), _point(rx * turn), _point(1j * ry * turn), begin, sweep)
    return arc.with_ends(_point(start), _point(end))  # an arc is held relative to its start
