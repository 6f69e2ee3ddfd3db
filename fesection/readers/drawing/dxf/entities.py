"""DXF drawings: what is visible in model space, with blocks expanded."""

import logging
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import ezdxf
import numpy as np
from ezdxf import recover

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.readers import limits, space
from fesection.readers.drawing import Sheet, Stroke, section_of
from fesection.readers.drawing.dxf.curves import DRAWN, FILLED, paths
from fesection.readers.options import Options
from fesection.readers.space import Span

_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 9: "mil", 10: "yd", 12: "nm"}
_UNITS |= {13: "um", 14: "dm"}
_LABELS = {
    **dict.fromkeys(("TEXT", "MTEXT", "ATTDEF", "ATTRIB"), "text"),
    **dict.fromkeys(("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"), "dimension"),
    **dict.fromkeys(("LEADER", "MLEADER", "MULTILEADER"), "leader"),
}
# These can hold material, so the user must learn that they were not read.
_UNREAD = {"REGION", "3DSOLID", "BODY", "MLINE", "ACAD_PROXY_ENTITY", "MESH", "3DFACE"}


@dataclass(frozen=True)
class _Context:
    """What a block reference passes down to the entities in the block."""

    matrix: Floats = field(default_factory=lambda: np.eye(4))
    layer: str = "0"
    linetype: str = "CONTINUOUS"


def read(path: Path, options: Options) -> Geometry:
    with _quiet():
        sheet = Sheet()
        try:
            document = _document(path, sheet)
            walker = _Walker(document, sheet, {name.casefold() for name in options.layers})
            _expanded_size(document.modelspace(), (), {})
            walker.walk(document.modelspace(), _Context())
        except InputError:
            raise
        except Exception as error:  # a damaged file can fail anywhere in ezdxf
            raise InputError(f"This is not a readable DXF file ({error}).") from error
    code = document.header.get("$INSUNITS", 0)
    sheet.unit = _UNITS.get(code)
    if code and sheet.unit is None:
        sheet.warnings.append(f"The drawing's unit (code {code}) is not known, so none is stated.")
    walker.flatten()
    return section_of(sheet, options)


@contextmanager
def _quiet() -> Iterator[None]:
    """Keep ezdxf's log from standard error, unless the caller has set up logging."""
    logger, handler = logging.getLogger("ezdxf"), logging.NullHandler()
    logger.addHandler(handler)
    try:
        with np.errstate(all="ignore"):
            yield
    finally:
        logger.removeHandler(handler)


def _document(path: Path, sheet: Sheet) -> Any:
    with path.open("rb") as file:
        head = file.read(22)
    if head.startswith(b"AC10"):
        raise InputError("This is a DWG file with another suffix. Save it as DXF.")
    try:
        document = ezdxf.readfile(path)
    except Exception:  # whatever the strict reader trips on, the lenient one may get past
        document, auditor = recover.readfile(path)
        lost = [fix.message for fix in auditor.fixes if "Deleted" in fix.message]
        sheet.warnings.append(
            "The file is damaged and was read as far as possible; check the section's picture."
            + (f" {lost[0]}" if lost else "")
        )
    return document


def _expanded_size(
    block: Any, above: tuple[str, ...], known: dict[str, tuple[int, int]]
) -> tuple[int, int]:
    """How many curves a block expands to, and how deep it nests, without expanding it."""
    size = depth = 0
    for entity in block:
        inner = entity.block() if entity.dxftype() == "INSERT" else None
        if inner is None:
            lists = (getattr(entity, n, ()) for n in ("lwpoints", "vertices", "control_points"))
            size += max(1, *(len(items) for items in lists if not callable(items)))
            continue
        if inner.name in above:
            raise InputError(f"Block {inner.name!r} contains itself.")
        limits.check_count(len(above) + 1, limits.BLOCK_DEPTH, "blocks inside one another")
        if inner.name not in known:
            known[inner.name] = _expanded_size(inner, (*above, inner.name), known)
        copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
        size += copies * (1 + known[inner.name][0])
        depth = max(depth, 1 + known[inner.name][1])
    limits.check_count(depth, limits.BLOCK_DEPTH, "blocks inside one another")
    limits.check_count(size, limits.CURVES, "curves in the drawing with its blocks expanded")
    return size, depth


class _Walker:
    def __init__(self, document: Any, sheet: Sheet, wanted: set[str]) -> None:
        self.sheet, self.wanted = sheet, wanted
        self.layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self.dashed = {
            style.dxf.name.casefold()
            for style in document.linetypes
            if any(tag.code == 49 and tag.value < 0 for tag in style.pattern_tags.tags)
        }
        self.found: list[tuple[list[Span], str, int | None]] = []
        self.labels: list[Floats] = []
        self.factors: Counter[float] = Counter()
        self.spans = 0

    def walk(self, block: Any, context: _Context) -> None:
        for entity in block:
            kind = entity.dxftype()
            if not entity.dxf.is_supported("layer") or not hasattr(entity, "graphic_properties"):
                self.sheet.ignored[kind] += 1
                continue
            name = ezdxf.decode_dxf_unicode(entity.dxf.layer)
            name = context.layer if name == "0" else name
            layer = self.layers.get(name.casefold()) or self.layers.get(entity.dxf.layer.casefold())
            linetype = entity.dxf.linetype.casefold()
            own_dashes = linetype not in ("bylayer", "byblock")
            if linetype == "byblock":
                linetype = context.linetype
            elif linetype == "bylayer":
                linetype = layer.dxf.linetype.casefold() if layer else ""
            asked = name.casefold() in self.wanted
            if entity.dxf.invisible:
                self.sheet.ignored["invisible entity"] += 1
            elif kind == "INSERT":
                if layer and layer.is_frozen() and not asked:
                    self.sheet.ignored[f"entity on the frozen layer {name!r}"] += 1
                else:
                    self._insert(entity, _Context(context.matrix, name, linetype))
            else:
                self.sheet.layers[name] += 1
                dashed = kind in DRAWN and self._is_dashed(linetype) and (own_dashes or not asked)
                if self.wanted and not asked:
                    continue
                if not asked and layer and (layer.is_frozen() or layer.is_off()):
                    state = "frozen" if layer.is_frozen() else "switched-off"
                    self.sheet.ignored[f"entity on the {state} layer {name!r}"] += 1
                elif not asked and name.casefold() == "defpoints":
                    self.sheet.ignored["entity on the layer Defpoints"] += 1
                elif dashed:
                    self.sheet.ignored["dashed line (a centre line or hidden edge)"] += 1
                else:
                    self._take(entity, name, context.matrix)

    def _is_dashed(self, linetype: str) -> bool:
        return linetype in self.dashed or linetype.startswith(
            ("center", "hidden", "dash", "phantom")
        )

    def _insert(self, insert: Any, context: _Context) -> None:
        block = insert.block()
        if block is None or block.block_record.is_xref:
            self._warn(f"Block {insert.dxf.name!r} is not in the file, so it was not read.")
        elif block.name.upper().startswith("*D"):
            self.sheet.ignored["dimension"] += 1
        else:
            for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
                matrix = np.array(list(copy.matrix44().rows())) @ context.matrix
                self.walk(block, _Context(matrix, context.layer, context.linetype))

    def _take(self, entity: Any, layer: str, matrix: Floats) -> None:
        kind = entity.dxftype()
        if kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
            kind = "MESH"
        if kind not in DRAWN | FILLED:
            self.sheet.ignored[_LABELS.get(kind, kind)] += 1
            self._note(entity, kind, matrix)
            return
        try:
            found = [[span.moved(matrix) for span in path] for path in paths(entity) if path]
        except (ValueError, ArithmeticError, ezdxf.DXFError) as error:
            raise InputError(
                f"The {kind} with handle {entity.dxf.handle} on layer {layer!r} is damaged: "
                f"{error}."
            ) from error
        hatch = len(self.found) if kind in FILLED else None
        self.found += [(spans, layer, hatch) for spans in found]
        self.spans += sum(map(len, found))
        limits.check_count(self.spans, limits.CURVES, "curves in the drawing")
        if getattr(entity, "has_width", False):
            self._warn("Polylines have a width, which was ignored: their midlines were read.")
        if kind == "SPLINE" and not entity.control_point_count():
            self._warn("A spline has fit points only, so its shape between them was rebuilt.")

    def _note(self, entity: Any, kind: str, matrix: Floats) -> None:
        if kind in _UNREAD:
            self._warn(
                f"{kind} entities are not read. If they belong to the section, explode them."
            )
        if _LABELS.get(kind) == "dimension":
            self.factors[abs(entity.override().get("dimlfac", 1.0))] += 1
        for key in ("insert", "defpoint"):
            if kind in _LABELS and entity.dxf.is_supported(key) and entity.dxf.hasattr(key):
                self.labels.append(np.array([*entity.dxf.get(key).xyz, 1.0]) @ matrix[:, :3])
                break

    def _warn(self, text: str) -> None:
        if text not in self.sheet.warnings:
            self.sheet.warnings.append(text)

    def flatten(self) -> None:
        """Put what was found on the sheet, in the plane in which it lies."""
        if not self.found:
            return
        points = space.hull([span for spans, _, _ in self.found for span in spans])
        view, notes = space.plane(points) or (
            np.eye(3)[:2],
            (
                f"The drawing is not flat: Z runs from {points[:, 2].min():.6g} to "
                f"{points[:, 2].max():.6g}. It was projected on the XY plane.",
            ),
        )
        self.sheet.warnings += notes
        self.sheet.labels = [(y, z) for y, z in (view @ label for label in self.labels)]
        self.sheet.strokes = [
            Stroke(tuple(span.projected(view) for span in spans), layer, hatch=hatch)
            for spans, layer, hatch in self.found
        ]
        if self.factors and (factor := self.factors.most_common(1)[0][0]) not in (0, 1):
            self._warn(
                f"The dimensions print {factor:g} times the drawn lengths, and the drawn lengths "
                f"were read. --scale {factor:g} gives the printed ones."
            )
