"""Opening a DXF file: what was lost if it is damaged, its unit, and its size once expanded."""

import codecs
import io
import re
from pathlib import Path
from typing import Any, NamedTuple

import ezdxf
from ezdxf import recover
from ezdxf.filemanagement import dxf_stream_info

from fesection.errors import InputError
from fesection.readers import limits
from fesection.readers.drawing.dxf.dialect import standardised
from fesection.readers.drawing.dxf.quiet import ezdxf_log
from fesection.readers.drawing.sheet import Sheet

# By the code in $INSUNITS.
_UNITS = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 9: "mil", 10: "yd", 12: "nm"}
_UNITS |= {13: "um", 14: "dm"}
_DWG_SIGNATURE = b"AC10"
_BINARY_SIGNATURE = b"AutoCAD Binary DXF"
_DAMAGED = "The file is damaged and was read as far as possible; check the section's picture."
_LOSSES_NAMED = 3
_FILLED_ENTITIES = re.compile(rb"SECTION\s+2\s+ENTITIES\s+0\s+(?!ENDSEC)\w")


class _Expansion(NamedTuple):
    curves: int
    depth: int  # of blocks inside one another


def opened(path: Path, sheet: Sheet) -> Any:
    """The file as an ezdxf document. Its unit, and a word on any damage, go on the sheet."""
    content = path.read_bytes()
    if content.startswith(_DWG_SIGNATURE):
        raise InputError("This is a DWG file with another suffix. Save it as DXF.")
    is_binary = content.startswith(_BINARY_SIGNATURE)
    content = content if is_binary else standardised(content.removeprefix(codecs.BOM_UTF8))
    if (count := len(_FILLED_ENTITIES.findall(content))) > 1:  # ezdxf would keep only one
        raise InputError(
            f"The file has {count} ENTITIES sections, as if drawings were joined end to end. "
            "Put all the entities into one."
        )
    try:
        with ezdxf_log() as logged:
            document = ezdxf.readfile(path) if is_binary else _from_text(content)
        if any("outside a SECTION" in line for line in logged):
            sheet.warn(f"{_DAMAGED} What stands outside its sections was left out.")
    except Exception:  # whatever the strict reader trips on, the lenient one may get past
        document = _recovered(content, sheet)

    # For a file with no header ezdxf makes one up, in metres.
    code = document.header.get("$INSUNITS", 0) if b"$INSUNITS" in content else 0
    sheet.unit = _UNITS.get(code)
    if code and sheet.unit is None:
        sheet.warn(f"The drawing's unit (code {code}) is not known, so none is stated.")
    _expansion(document.modelspace(), (), {})
    return document


def _from_text(content: bytes) -> Any:
    encoding = dxf_stream_info(io.TextIOWrapper(io.BytesIO(content), "latin-1")).encoding
    return ezdxf.read(io.TextIOWrapper(io.BytesIO(content), encoding, errors="surrogateescape"))


def _recovered(content: bytes, sheet: Sheet) -> Any:
    document, auditor = recover.read(io.BytesIO(content))
    losses = [fix.message for fix in auditor.fixes if "Deleted" in fix.message]
    losses += [error.message for error in auditor.errors]
    more = [f"There are {len(losses)} such faults."] if len(losses) > _LOSSES_NAMED else []
    sheet.warn(" ".join([_DAMAGED, *losses[:_LOSSES_NAMED], *more]))
    sheet.hints.append("The file is damaged or cut short, so entities may be lost: save it again.")
    return document


def _expansion(block: Any, above: tuple[str, ...], known: dict[str, _Expansion]) -> _Expansion:
    """Refuse a block that would expand past the limits, without expanding it.

    `above` names the blocks that it lies in, and `known` holds those already measured.
    """
    curves = depth = 0
    for entity in block:
        inner = entity.block() if entity.dxftype() == "INSERT" else None
        if inner is None:
            curves += _point_count(entity)
            continue
        if inner.name in above:
            raise InputError(f"Block {inner.name!r} contains itself.")
        limits.check_count(len(above) + 1, limits.BLOCK_DEPTH, "blocks inside one another")
        if inner.name not in known:
            known[inner.name] = _expansion(inner, (*above, inner.name), known)
        copies = max(entity.dxf.row_count, 1) * max(entity.dxf.column_count, 1)
        curves += copies * (1 + known[inner.name].curves)  # an empty block takes time too
        depth = max(depth, 1 + known[inner.name].depth)
    limits.check_count(depth, limits.BLOCK_DEPTH, "blocks inside one another")
    limits.check_count(curves, limits.CURVES, "curves in the drawing with its blocks expanded")
    return _Expansion(curves, depth)


def _point_count(entity: Any) -> int:
    names = ("lwpoints", "vertices", "control_points", "fit_points")
    lists = (getattr(entity, name, ()) for name in names)
    # On some entities `vertices` is a method.
    return max(1, *(len(points) for points in lists if not callable(points)))
