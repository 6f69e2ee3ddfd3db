"""From any SECTION to the module that reads it."""

import itertools
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path
from typing import Any

from fesection import sources, units
from fesection.errors import InputError
from fesection.geometry import Geometry
from fesection.meshing import Mesh
from fesection.readers import limits
from fesection.readers.convert import converted, smoothed, with_doubt_of_top_wear
from fesection.readers.options import Options

_DXF, _SVG, _CAD = "drawing.dxf.entities", "drawing.svg.picture", "cad.bodies"
_POINTS, _HEAD = "tabular.points", "heads"
# Each module has `read(path, options) -> Geometry | Mesh`, but for that of measured rail heads.
FORMATS = {
    ".toml": "section_file",
    ".dxf": _DXF,
    ".svg": _SVG,
    **dict.fromkeys((".step", ".stp", ".iges", ".igs", ".brep", ".geo"), _CAD),
    **dict.fromkeys((".csv", ".tsv", ".txt", ".dat", ".xlsx"), _POINTS),
    **dict.fromkeys((".ban", ".prr"), _HEAD),
    ".wkt": "wkt",
    **dict.fromkeys((".msh", ".vtu", ".vtk", ".vtp"), "meshes.exchange"),
    ".inp": "meshes.abaqus",
    **dict.fromkeys((".bdf", ".nas"), "meshes.nastran"),
}
_HAVE_LAYERS = {_DXF, _SVG}
_HAVE_PARTS = {_DXF, _SVG, _CAD}
HEAD_OPTIONS = ("rail", "top_wear", "gauge_depth", "gauge_side")
_ADVICE = {
    ".dwg": "Save it as DXF.",
    ".xls": "Save it as .xlsx or .csv.",
    ".ods": "Save it as .xlsx or .csv.",
    ".pdf": "Convert it to SVG or DXF.",
    **dict.fromkeys(
        (".cdb", ".ans", ".mac", ".sect"),
        "ANSYS decks are not read. Export the mesh as .inp, .bdf or .vtu, or the outline as STEP.",
    ),
    **dict.fromkeys(
        (".sg", ".vab"),
        "VABS decks are not read. Give the mesh that it was made from, or the outline as DXF.",
    ),
    **dict.fromkeys((".k", ".key"), "LS-DYNA decks are not read. Export the mesh as .inp or .bdf."),
    **dict.fromkeys(
        (".sat", ".sab", ".x_t", ".x_b", ".sldprt", ".ipt", ".f3d", ".fcstd", ".3dm", ".ifc"),
        "Export it as STEP.",
    ),
    **dict.fromkeys((".stl", ".obj"), "It holds facets only. Export the model as STEP."),
}


@dataclass(frozen=True)
class _Nest:
    """The section files being read, outermost first, and a count of the SECTIONs they name."""

    allow_geo: bool
    files: tuple[Path, ...] = ()
    count: Iterator[int] = field(default_factory=itertools.count)


def load(
    source: Any,
    *,
    unit: str | None = None,
    scale: float | None = None,
    layer: str | Sequence[str] | None = None,
    part: int | Sequence[int] | None = None,
    snap: float | None = None,
    allow_geo: bool = False,
    base: str | os.PathLike[str] | None = None,
    smooth: float | str | None = None,
    rail: Any = None,
    top_wear: float | str | None = None,
    gauge_depth: float | str | None = None,
    gauge_side: str | None = None,
) -> Geometry | Mesh:
    """Read a section, without analysing it.

    Args:
        source: A name (`"A100"`), a shape (`"rectangle:b=100,h=50"`), a path, WKT or a shapely
            polygon. A `Geometry` or `Mesh` passes through, and is converted if that is asked.
        unit: Converts from the unit of length that the source declares, or labels a source that
            has none.
        scale: Multiplies the coordinates, before any conversion.
        layer: The layers of a drawing to read.
        part: The parts of a drawing or CAD model to read, counted from 1.
        snap: The widest gap that is closed, as a fraction of the section's size.
        allow_geo: Lets a gmsh `.geo` file run. It is a program, and can run commands.
        base: The folder that a relative path starts from.
        smooth: Fits lines, arcs and splines through sampled points, within this length, in the
            unit of the result.
        rail: The new rail, by name or as any source, on which a measured head is laid.
        top_wear: That head's vertical wear in mm, where the measurement cannot show it.
        gauge_depth: How far below the top its side wear is taken; 14 mm by default.
        gauge_side: "left" or "right" in the file; by default the side that is more worn.

    Returns:
        A `Mesh` for a mesh file, and otherwise a `Geometry`. Its `warnings` say what was healed,
        converted or left out.

    Raises:
        InputError: The source cannot be read, or can be read in more than one way.

    Example:
        >>> import fesection as fs
        >>> fs.load("rectangle:b=4,h=2", scale=10, unit="mm").bounds
        (-20.0, -10.0, 20.0, 10.0)
    """
    options = {"unit": unit, "scale": scale, "layer": layer, "part": part, "snap": snap}
    options |= zip(HEAD_OPTIONS, (rail, top_wear, gauge_depth, gauge_side), strict=True)
    return smoothed(_load(source, base, _Nest(allow_geo), **options), smooth)


def _load(source: Any, base: Any, nest: _Nest, **given: Any) -> Geometry | Mesh:
    limits.check_count(next(nest.count), limits.INCLUDES, "sections named by section files")
    options = Options.checked(
        given.get("layer"), given.get("part"), given.get("snap"), nest.allow_geo
    )
    options = replace(options, mapped=tuple(given.get("mapped", ())))
    if path := _path(source, base):
        sources.note(path)
    kind = FORMATS.get(path.suffix.lower()) if path else None
    scale = given.get("scale")
    if kind == _HEAD or any(given.get(key) is not None for key in HEAD_OPTIONS):
        section, scale = (
            _head(path, base, nest, given),
            None,
        )  # the scale is the file's, not the rail's
    else:
        section = _file(path, options, nest) if path else _object(source, options)
    for name, chosen, kinds in (
        ("layer", options.layers, _HAVE_LAYERS),
        ("part", options.parts, _HAVE_PARTS),
    ):
        if chosen and kind not in kinds:
            raise InputError(
                f"--{name} chooses from a drawing, and {section.name or 'this section'} has no "
                f"{name}s to choose from."
            )
    return converted(section, given.get("unit"), scale)


def _path(source: Any, base: Any) -> Path | None:
    """The file that `source` names, or None if it is something else."""
    if not isinstance(source, str | os.PathLike):
        return None
    text = os.fsdecode(source)
    if "\0" in text:
        raise InputError(f"{text!r} is not a section's name or a file's.")
    path = Path(base or "") / os.path.expanduser(text)
    if not isinstance(source, str) or path.suffix.lower() in FORMATS:
        return path
    from fesection import shapes

    if _is_wkt(text) or shapes.is_name(text):
        return None
    return path if os.path.isfile(path) or re.search(r"\.[A-Za-z]\w{1,5}$", text) else None


def _is_wkt(text: str) -> bool:
    return bool(re.match(r"\s*(SRID=\d+;)?\s*(MULTI)?POLYGON\s*[ZM]*\s*\(", text, re.IGNORECASE))


def _object(source: Any, options: Options) -> Geometry | Mesh:
    if isinstance(source, Geometry | Mesh):
        return source
    if isinstance(source, str) and not _is_wkt(source):
        from fesection import shapes

        return shapes.build(source)
    if isinstance(source, str) or hasattr(source, "geom_type"):
        return import_module("fesection.readers.wkt").from_object(source, options)
    raise InputError(
        "A section is a name, a path, a Geometry, a Mesh or a shapely polygon, not "
        f"{type(source).__name__}. For a list of corners, use Geometry.polygon."
    )


def _file(path: Path, options: Options, nest: _Nest) -> Geometry | Mesh:
    suffix = path.suffix.lower()
    kind = FORMATS.get(suffix)
    limits.check_file(path, limits.MESH_BYTES if "meshes" in (kind or "") else limits.FILE_BYTES)
    if kind is None:
        advice = _ADVICE.get(suffix, f"These are read: {' '.join(FORMATS)}")
        raise InputError(f"{path} is not a kind of file that holds a section. {advice}")
    module = import_module(f"fesection.readers.{kind}")
    if kind == "section_file":
        inner = _entered(nest, path)

        def nested(text: Any, base: Any, **given: Any) -> Geometry | Mesh:
            return _load(text, base, inner, **given)

        section = module.read(path, nested, snap=options.snap)
    else:
        with _naming(path):
            section = module.read(path, options)
    return replace(section, name=section.name or path.name)


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        if str(path) not in str(error):
            error.args = (f"{path}: {error}",)  # in place, to keep what a subclass carries
        raise


def _head(path: Path | None, base: Any, nest: _Nest, given: dict[str, Any]) -> Geometry | Mesh:
    """The worn rail from a measured head, which may also be a plain list of points."""
    from fesection.readers.heads import read_head

    kind = FORMATS.get(path.suffix.lower()) if path else None
    if kind != _HEAD:
        flag = "--" + next(k for k in HEAD_OPTIONS if given.get(k) is not None).replace("_", "-")
        if kind != _POINTS:
            raise InputError(
                f"{flag} is for a measured rail head: a .ban or .prr file, or a list of points."
            )
        if given.get("rail") is None:
            raise InputError(f"{flag} is for a measured rail head, so it needs --rail.")
    assert path
    limits.check_file(path, limits.FILE_BYTES)
    rail = None if given.get("rail") is None else _load(given["rail"], base, nest)
    if isinstance(rail, Mesh):
        raise InputError("--rail takes a rail's name or its outline, not a mesh.")
    lengths = {
        key: units.in_units(units.amount(given[key], key, units.LENGTH), "mm")
        for key in ("top_wear", "gauge_depth")
        if given.get(key) is not None
    }
    with _naming(path):
        side, scale = given.get("gauge_side"), given.get("scale")
        head = read_head(path, rail, gauge_side=side, scale=scale, **lengths)
    head = with_doubt_of_top_wear(head, given.get("top_wear"), given.get("unit"))
    return replace(head, name=head.name or path.name)


def _entered(nest: _Nest, path: Path) -> _Nest:
    files = (*nest.files, path.resolve())
    if files[-1] in nest.files:
        cycle = " → ".join(file.name for file in files[nest.files.index(files[-1]) :])
        raise InputError(f"Section files include each other in a circle: {cycle}.")
    limits.check_count(len(files), limits.INCLUDE_DEPTH, "section files inside one another")
    return replace(nest, files=files)
