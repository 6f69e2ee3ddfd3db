"""From a DXF file to a section: what is visible in model space, with blocks expanded."""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
import numpy as np
from ezdxf.xclip import XClip

from fesection.arrays import Floats
from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.readers import limits, space
from fesection.readers.drawing import Sheet, Stroke, section_of
from fesection.readers.drawing.choice import AmbiguousSection
from fesection.readers.drawing.dxf.curves import DRAWN, FILLED, is_marked_closed, paths
from fesection.readers.drawing.dxf.document import opened
from fesection.readers.drawing.dxf.quiet import ezdxf_log
from fesection.readers.drawing.sheet import DASHED
from fesection.readers.options import Options
from fesection.readers.space import Span

_NOTES = {
    **dict.fromkeys(("TEXT", "MTEXT", "ATTDEF", "ATTRIB"), "text"),
    **dict.fromkeys(("DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION"), "dimension"),
    **dict.fromkeys(("LEADER", "MLEADER", "MULTILEADER"), "leader"),
}
# These can hold material, so the user must learn that they were not read, and what to do.
_ACIS = "their shape is held in a solid modeller's own format"
_SURFACES = ("SURFACE", "PLANESURFACE", "EXTRUDEDSURFACE", "SWEPTSURFACE", "LOFTEDSURFACE")
_EXPLODE = "explode them into lines and arcs (EXPLODE), and save again"
_UNREAD = {
    "REGION": (_ACIS, _EXPLODE),
    **dict.fromkeys(("3DSOLID", "BODY", "REVOLVEDSURFACE", *_SURFACES), (_ACIS, "export as STEP")),
    **dict.fromkeys(("MESH", "3DFACE"), ("they are facets", "draw their outline")),
    "MLINE": ("their lines depend on a style", _EXPLODE),
    "ACAD_PROXY_ENTITY": ("only the program that made them knows their shape", _EXPLODE),
}
_DASHED_NAMES = ("center", "hidden", "dash", "phantom")  # for a line type that is not defined
_DASH_LENGTH = 49  # the group code in a line type's pattern; a negative length is a blank
_DIMENSION_BLOCK = "*D"
_LEVELS_HATCHED = {1: 2, 2: 1}  # by a hatch's style: "outer" ends at holes, "ignore" covers them


@dataclass(frozen=True)
class _Insertion:
    """What a block reference passes down to the entities in the block."""

    matrix: Floats = field(default_factory=lambda: np.eye(4))  # for `Span.moved`
    layer: str = "0"  # that of the entities on layer 0
    linetype: str = "continuous"  # that of the entities drawn BYBLOCK


class _SpacePath(NamedTuple):
    """A stroke, before the drawing's plane is known."""

    spans: list[Span]
    layer: str
    hatch: int | None
    marked_closed: bool


def read(path: Path, options: Options) -> Geometry:
    sheet = Sheet()
    # Absurd numbers may overflow. The coordinates that result are refused before they are used.
    with ezdxf_log(), np.errstate(all="ignore"):
        try:
            document = opened(path, sheet)
            collector = _Collector(document, sheet, options.layers)
            collector.walk(document.modelspace(), _Insertion())
            _count_paper_space(document, sheet)
        except InputError:
            raise
        except Exception as error:  # a damaged file can fail anywhere in ezdxf
            raise InputError(f"This is not a readable DXF file ({error}).") from error
        projection = collector.put_on_sheet()
    try:
        return section_of(sheet, options)
    except InputError as error:
        if not projection or isinstance(error, AmbiguousSection):
            raise
        raise InputError(f"{projection} {error}") from error  # it may be the cause


def _count_paper_space(document: Any, sheet: Sheet) -> None:
    layouts = [layout for layout in document.layouts if not layout.is_modelspace]
    if count := sum(entity.dxftype() != "VIEWPORT" for layout in layouts for entity in layout):
        sheet.ignored["entity in paper space"] += count
        sheet.hints.append("Only model space is read: move the section there (CHSPACE).")


class _Collector:
    """Gathers the curves on the wanted layers, or on all, and counts the rest on the sheet."""

    def __init__(self, document: Any, sheet: Sheet, wanted: tuple[str, ...]) -> None:
        self.sheet, self.wanted = sheet, {name.casefold() for name in wanted}
        self.layers = {layer.dxf.name.casefold(): layer for layer in document.layers}
        self.dashed_linetypes = {
            linetype.dxf.name.casefold()
            for linetype in document.linetypes
            if any(tag.code == _DASH_LENGTH and tag.value < 0 for tag in linetype.pattern_tags.tags)
        }
        self.paths: list[_SpacePath] = []
        self.span_count = 0
        self.note_places: list[Floats] = []  # each (3,)
        self.dimension_scales: Counter[float] = Counter()  # printed length over drawn length

    def walk(self, block: Any, insertion: _Insertion) -> None:
        for entity in block:
            if entity.dxf.is_supported("layer") and hasattr(entity, "graphic_properties"):
                self._visit(entity, insertion)
            else:  # ezdxf does not know it
                self.sheet.ignored[entity.dxftype()] += 1

    def _visit(self, entity: Any, insertion: _Insertion) -> None:
        name = ezdxf.decode_dxf_unicode(entity.dxf.layer)
        name = insertion.layer if name == "0" else name
        layer = self.layers.get(name.casefold()) or self.layers.get(entity.dxf.layer.casefold())
        own_linetype = entity.dxf.linetype.casefold()
        of_layer = layer.dxf.linetype.casefold() if layer else ""
        inherited = {"byblock": insertion.linetype, "bylayer": of_layer}
        linetype = inherited.get(own_linetype, own_linetype)
        asked = name.casefold() in self.wanted  # that overrides the layer's state and line type

        if entity.dxf.invisible:
            self.sheet.ignored["invisible entity"] += 1
        elif entity.dxftype() == "INSERT":
            # Freezing a layer hides its blocks whole. Switching it off does not.
            if layer and layer.is_frozen() and not asked:
                self.sheet.ignored[f"entity on the frozen layer {name!r}"] += 1
            else:
                self._insert(entity, _Insertion(insertion.matrix, name, linetype))
        else:
            self.sheet.layers[name] += 1
            if self.wanted and not asked:
                return
            dashes_count = entity.dxftype() in DRAWN and not (asked and own_linetype in inherited)
            if not asked and (state := _unseen_layer(name, layer)):
                self.sheet.ignored[f"entity on {state}"] += 1
            elif dashes_count and self._is_dashed(linetype):
                self.sheet.ignored[DASHED] += 1
            else:
                self._take(entity, name, insertion.matrix)

    def _is_dashed(self, linetype: str) -> bool:
        return linetype in self.dashed_linetypes or linetype.startswith(_DASHED_NAMES)

    def _insert(self, insert: Any, outer: _Insertion) -> None:
        block = insert.block()
        if block is None or block.block_record.is_xref:
            self._not_read(f"Block {insert.dxf.name!r} is not in the file, so it was not read.")
            return
        if block.name.upper().startswith(_DIMENSION_BLOCK):
            self.sheet.ignored["dimension"] += 1
            return
        clip = XClip(insert)
        if clip.has_clipping_path and clip.is_clipping_enabled:
            self.sheet.warn(f"Block {block.name!r} is clipped in the drawing, but was read whole.")
        if insert.attribs:
            self.sheet.ignored["text"] += len(insert.attribs)
        if not len(block):
            self.sheet.ignored["empty block"] += 1
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            matrix = np.array(list(copy.matrix44().rows())) @ outer.matrix
            self.walk(block, _Insertion(matrix, outer.layer, outer.linetype))

    def _take(self, entity: Any, layer: str, matrix: Floats) -> None:
        kind = entity.dxftype()
        if kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
            kind = "MESH"
        if kind not in DRAWN | FILLED:
            self._pass_over(entity, kind, matrix)
            return
        try:
            drawn = paths(entity, self.sheet.warn)
        except (ValueError, ArithmeticError, ezdxf.DXFError) as error:
            raise InputError(
                f"The {kind} with handle {entity.dxf.handle} on layer {layer!r} is damaged: "
                f"{error}."
            ) from error
        if not (found := [path for path in drawn if path]):
            self._count_empty(kind)
            return
        if len(found) < len(drawn):
            self.sheet.ignored["edge of a hatch that draws nothing"] += len(drawn) - len(found)

        hatch = len(self.paths) if kind in FILLED else None  # any number of its own will do
        if kind == "HATCH" and hatch is not None and entity.dxf.hatch_style in _LEVELS_HATCHED:
            self.sheet.levels_hatched[hatch] = _LEVELS_HATCHED[entity.dxf.hatch_style]
        for path in found:
            spans = [span.moved(matrix) for span in path]
            self.paths.append(_SpacePath(spans, layer, hatch, is_marked_closed(entity)))
            self.span_count += len(spans)
        limits.check_count(self.span_count, limits.CURVES, "curves in the drawing")
        if getattr(entity, "has_width", False):
            self.sheet.warn("Polylines have a width, which was ignored: their midlines were read.")

    def _count_empty(self, kind: str) -> None:
        self.sheet.ignored[f"{kind} that draws nothing"] += 1
        if kind in ("ARC", "ELLIPSE"):
            self._not_read(
                f"An {kind} has no size, or ends at the angle at which it starts, so it draws "
                "nothing. If it is meant to be whole, draw it again."
            )

    def _pass_over(self, entity: Any, kind: str, matrix: Floats) -> None:
        """Count an entity that has no curves to read, and learn what it can tell."""
        self.sheet.ignored[_NOTES.get(kind, kind)] += 1
        if kind in _UNREAD:
            cause, remedy = _UNREAD[kind]
            self._not_read(
                f"{kind} entities are not read, as {cause}. If they belong to the section, "
                f"{remedy}."
            )
        if kind in ("SOLID", "TRACE"):  # nearly always arrowheads, so no warning of their own
            self.sheet.hints.append(f"{kind} entities are not read: draw their outline.")
        if _NOTES.get(kind) == "dimension":
            self.dimension_scales[abs(entity.override().get("dimlfac", 1.0))] += 1
        for key in ("insert", "defpoint") if kind in _NOTES else ():
            if entity.dxf.is_supported(key) and entity.dxf.hasattr(key):
                self.note_places.append(np.array([*entity.dxf.get(key).xyz, 1.0]) @ matrix[:, :3])
                break

    def _not_read(self, text: str) -> None:
        """Say so beside a result, and also in the error if no section is found."""
        self.sheet.warn(text)
        self.sheet.hints.append(text)

    def put_on_sheet(self) -> str | None:
        """Turn what was gathered into strokes, in the plane in which it lies.

        Returns the warning that it lies in none, if so.
        """
        if not self.paths:
            return None
        points = space.hull([span for path in self.paths for span in path.spans])
        not_flat = (
            f"The drawing is not flat: Z runs from {points[:, 2].min():.6g} to "
            f"{points[:, 2].max():.6g}. It was projected on the XY plane."
        )
        view, notes = space.plane(points) or (np.eye(3)[:2], (not_flat,))
        self.sheet.warnings += notes
        self.sheet.labels = [(y, z) for y, z in (view @ point for point in self.note_places)]
        for spans, layer, hatch, closed in self.paths:
            curves = tuple(span.projected(view) for span in spans)
            self.sheet.strokes.append(Stroke(curves, layer, hatch=hatch, marked_closed=closed))
        for scale, _ in self.dimension_scales.most_common(1):
            if scale not in (0, 1):
                self.sheet.warn(
                    f"The dimensions print {scale:g} times the drawn lengths, and the drawn "
                    f"lengths were read. --scale {scale:g} gives the printed ones."
                )
        return not_flat if not_flat in notes else None


def _unseen_layer(name: str, layer: Any) -> str | None:
    """How to call a layer that is not shown or not plotted; None for any other."""
    if layer and layer.is_frozen():
        return f"the frozen layer {name!r}"
    if layer and layer.is_off():
        return f"the switched-off layer {name!r}"
    return "the layer Defpoints" if name.casefold() == "defpoints" else None
