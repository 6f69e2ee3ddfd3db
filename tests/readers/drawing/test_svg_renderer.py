"""Seeded random pictures, against what the resvg renderer paints."""

import io
import math
import random

import numpy as np
import pytest
import resvg_py
import shapely
from PIL import Image

from fesection.readers import load

PIXELS, PAGE = 300, 100  # the page is 100 user units square, centred on the origin


class Scribbler:
    """Makes one figure round the origin, some 30 units across, under random wrappers."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.definitions, self.rules, self.names = [], [], 0

    def between(self, low, high):
        return round(self.random.uniform(low, high), 3)

    def one_of(self, *choices):
        return self.random.choice(choices)

    def name(self):
        self.names += 1
        return f"n{self.names}"

    def length(self, value):
        unit, size = self.one_of(("", 1), ("px", 1), ("mm", 96 / 25.4), ("pt", 4 / 3), ("in", 96))
        return f"{value / size:.6f}{unit}"

    def path(self):
        """A loop round the origin, in every command, absolute or relative."""
        count = self.random.randint(7, 10)

        def polar(step, low, high):
            angle = math.tau * step / count
            return self.between(low, high) * complex(math.cos(angle), math.sin(angle))

        here = polar(0, 14, 16)
        words, last = [f"M{here.real:.3f},{here.imag:.3f}"], ""
        for k in range(count - 1):
            end, first, second = (
                polar(k + 1, 14, 16),
                polar(k + 0.3, 14, 18),
                polar(k + 0.7, 14, 18),
            )
            letter = self.one_of(*"LCSQA" if last == "T" else "LCSQTA")
            if letter == "T" and last == "Q":  # the mirrored handle must not overshoot
                end = polar(k + 1, 15, 15)
            points = {"C": [first, second], "S": [second], "Q": [polar(k + 0.5, 15, 17)]}
            relative = self.one_of(False, True)
            numbers = [p - here * relative for p in (*points.get(letter, []), end)]
            text = " ".join(f"{p.real:.3f}{self.one_of(',', ' ')}{p.imag:.3f}" for p in numbers)
            if letter == "A":
                flags = self.one_of("0 0 ", "01", "0,1,")
                radii = f"{self.between(14, 30)} {self.between(14, 30)}"
                text = f"{radii} {self.between(-180, 180)} {flags}{text}"
            words.append((letter.lower() if relative else letter) + text.replace(" -", "-"))
            here, last = end, letter
        return "".join(words) + self.one_of("z", "Z", "")

    def shape(self):
        a, b, size = self.between(10, 16), self.between(10, 16), self.length
        corner = self.one_of("", f'rx="{size(4)}"', 'ry="3%"', 'rx="9" ry="2"', 'rx="40" ry="40"')
        hole = self.one_of(
            "", "M-3-3v6h6v-6z", 'M-3-3h6v6h-6z" fill-rule="evenodd', "M3 0A3 2 20 1 0 0 3z"
        )
        return self.one_of(
            f'<path d="{self.path()}{hole}"/>',
            f'<path d="{self.path()}{hole}"/>',
            f'<rect x="{size(-a)}" y="{-b}" width="{size(2 * a)}" height="{2 * b}" {corner}/>',
            f'<circle cx="1%" r="{size(a)}"/>',
            f'<ellipse cy="-1%" rx="{a}" ry="{size(b)}"/>',
            f'<polygon points="{-a},{-b} {a} -9,{b},{a}-9 {b}"/>',
        )

    def transform(self):
        a, b, angle = self.between(0.8, 1.2), self.between(-0.3, 0.3), self.between(-180, 180)
        steps = [
            f"translate({10 * b})",
            f"translate({3 * a}, {10 * b})",
            f"scale({a})",
            f"scale({-a} {2 - a:.3f})",
            f"rotate({angle})",
            f"rotate({angle} {a} {b})",
            f"skewX({angle / 8})",
            f"skewY({angle / 8})",
            f"matrix({a} {b} {b / 2} -1 2 -1)",
        ]
        return self.one_of(" ", ",").join(self.random.sample(steps, 2))

    def view(self):
        align = self.one_of("xMinYMax", "xMidYMid", "xMaxYMin")
        aspect = self.one_of("none", align, f"{align} slice")
        box = f"-20 -18 {self.between(34, 46)} {self.between(34, 46)}"
        return f'viewBox="{box}" preserveAspectRatio="{aspect}"'

    def decoy(self):
        """Something that must not show."""
        name, blot = self.name(), 'x="-45" y="-45" width="90" height="90"'
        rule, element = self.one_of(
            (f".{name}{{display:none}}", f'<rect class="x {name}" display="inline" {blot}/>'),
            (f"#{name}{{fill:none!important}}", f'<rect id="{name}" style="fill:red" {blot}/>'),
            (
                f"#{name}{{visibility:hidden}} .{name}{{visibility:visible}}",
                f'<rect id="{name}" class="{name}" {blot}/>',
            ),
            (f".{name}>rect{{fill-opacity:0}}", f'<g class="{name}"><rect {blot}/></g>'),
            ("", f'<g opacity="0"><rect opacity="1" {blot}/></g>'),
            ("", f'<g display="none"><rect display="inline" {blot}/></g>'),
            ("", f'<g color="transparent"><rect fill="currentColor" {blot}/></g>'),
            ("", f'<rect transform="scale(0)" {blot}/>'),
        )
        self.rules.append(rule)
        return element

    def wrapped(self, inner):
        name, move = self.name(), self.transform()
        port = f'x="-20" y="-21" width="{self.between(36, 46)}" height="{self.between(36, 46)}"'
        match self.one_of("g", "origin", "use", "symbol", "svg", "switch", "clip", "box", "white"):
            case "g":
                return f'<g transform="{move}">{inner}{self.decoy()}</g>'
            case "origin":
                return f'<g transform="{move}" transform-origin="2% 3">{inner}</g>'
            case "use":
                self.definitions.append(f'<g id="{name}">{inner}</g>')
                return f'<use href="#{name}" x="3" y="-2%" transform="{move}"/>'
            case "symbol":
                self.definitions.append(f'<symbol id="{name}" {self.view()}>{inner}</symbol>')
                return f'<use href="#{name}" {port}/>'
            case "svg":
                overflow = self.one_of("", 'overflow="visible"')
                return f"<svg {port} {self.view()} {overflow}>{inner}</svg>"
            case "switch":
                other = '<circle r="45" requiredExtensions="urn:other"/>'
                return f'<switch>{other}<g>{inner}</g><circle r="44"/></switch>'
            case "clip":
                window = f'<ellipse rx="{self.between(8, 12)}" ry="25"/><circle cx="7" r="8"/>'
                self.definitions.append(
                    f'<clipPath id="{name}" transform="{move}">{window}</clipPath>'
                )
                return f'<g clip-path="url(#{name})" transform="{self.transform()}">{inner}</g>'
            case "box":
                self.definitions.append(
                    f'<clipPath id="{name}" clipPathUnits="objectBoundingBox">'
                    '<circle cx=".4" cy=".5" r=".45"/></clipPath>'
                )
                # Renderers differ on the box round turned or hidden shapes, so only a plain one.
                plain = inner.startswith(("<path", "<rect", "<polygon")) and inner.count("<") == 1
                return f'<g clip-path="url(#{name})">{inner}</g>' if plain else inner
        return f'{inner}<circle cx="{self.between(6, 10)}" cy="1" r="4.5" fill="#fff"/>'

    def picture(self):
        body = self.shape()
        for _ in range(self.random.randint(1, 3)):
            body = self.wrapped(body)
        body += f"<defs>{''.join(self.definitions)}</defs><style>{''.join(self.rules)}</style>"
        box = f"{-PAGE / 2} {-PAGE / 2} {PAGE} {PAGE}"
        return f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{box}">{body}</svg>'


def disagreement(text, section):
    """The pixels that resvg inks, and those clear of the boundary on which the section differs."""
    png = resvg_py.svg_to_bytes(
        svg_string=text, width=PIXELS, background="#ffffff", skip_system_fonts=True, dpi=96
    )
    inked = np.asarray(Image.open(io.BytesIO(bytes(png))).convert("L")) < 128

    def faceted(loop):
        return np.vstack([curve.at(np.linspace(0, 1, 60)[:-1]) for curve in loop])

    material = shapely.union_all(
        [
            shapely.make_valid(shapely.Polygon(faceted(r.outline), list(map(faceted, r.holes))))
            for r in section.regions
        ]
    )
    pixel = PAGE / PIXELS
    y, down = np.meshgrid(*[(np.arange(PIXELS) + 0.5) * pixel - PAGE / 2] * 2)
    differ = shapely.contains_xy(material, y, -down) != inked
    distances = shapely.distance(shapely.points(y[differ], -down[differ]), material.boundary)
    return inked.sum(), (distances > pixel).sum()


@pytest.mark.parametrize("seed", range(60))
def test_the_section_is_what_a_renderer_paints(saved, seed):
    text = Scribbler(seed).picture()
    inked, wrong = disagreement(text, load(saved("a.svg", text), layer="0"))
    assert inked > 500
    assert wrong == 0, text
