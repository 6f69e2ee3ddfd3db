"""Mending the DXF that small programs and scripts write, before ezdxf reads it.

A file is a list of tags, each a line with a group code and a line with a value. Since R13, markers
(code 100) divide an entity's tags into subclasses. Short writers depart from that in two ways:

- They write newer entities with no header, or with that of R12. ezdxf then passes over all that
  follows a marker, and puts its own defaults for the layer, the degree and the closed flag.
- They leave out one marker or both, and ezdxf refuses the entity.

Some also write numbers with their locale's decimal comma, at which ezdxf would cut them off.
"""

import re

_SUBCLASS = {
    b"LWPOLYLINE": b"AcDbPolyline",
    b"SPLINE": b"AcDbSpline",
    b"HATCH": b"AcDbHatch",
    b"MTEXT": b"AcDbMText",
    **dict.fromkeys((b"REGION", b"3DSOLID", b"BODY"), b"AcDbModelerGeometry"),
}
_MARKER = 100
_HANDLE = {5}
_COMMON = {6, 8, 48, 60, 62, 67, 370}  # line type, layer, visibility, colour, space and the like
# An entity's name, and its tags up to the next code 0.
_ENTITY = re.compile(
    rb"^( *0\r?\n(%b)\r?\n)((?: *[1-9][0-9]{0,3} *\r?\n.*\n)*+)" % b"|".join(_SUBCLASS),
    re.MULTILINE,
)
_TAG = re.compile(rb"^ *([0-9]{1,4}) *\r?\n.*\n", re.MULTILINE)
_COMMA_NUMBER = re.compile(rb"^ *[+-]?[0-9]*,[0-9]+(?:[eE][+-]?[0-9]+)? *\r?$", re.MULTILINE)
_REAL_CODES = {*range(10, 60), *range(110, 150), *range(210, 240)}  # of the tags that hold reals
_VERSION = re.compile(rb"(\$ACADVER\s+1\s+)(\S+)")
_HEADER = re.compile(rb"SECTION\s+2\s+HEADER *\r?\n")
_R12, _R2000 = b"AC1009", b"AC1015"


def standardised(content: bytes) -> bytes:
    """A file in text form with the markers it lacks, and a version that has markers."""
    if b"\n" not in content:  # old Macs end their lines with a carriage return
        content = content.replace(b"\r", b"\n")
    content = _ENTITY.sub(_with_markers, _with_decimal_points(content))
    version = _VERSION.search(content)
    if b"AcDbEntity" not in content or (version and version[2] > _R12):
        return content
    if version:
        return _VERSION.sub(rb"\g<1>" + _R2000, content, count=1)
    statement = b"9\n$ACADVER\n1\n" + _R2000 + b"\n"
    if header := _HEADER.search(content):
        return content[: header.end()] + statement + content[header.end() :]
    return b"0\nSECTION\n2\nHEADER\n" + statement + b"0\nENDSEC\n" + content


def _with_decimal_points(content: bytes) -> bytes:
    if not _COMMA_NUMBER.search(content):
        return content

    def mended(tag: re.Match[bytes]) -> bytes:
        return tag[0].replace(b",", b".") if int(tag[1]) in _REAL_CODES else tag[0]

    return _TAG.sub(mended, content)


def _with_markers(entity: re.Match[bytes]) -> bytes:
    opening, kind, body = entity.groups()
    handle: list[bytes] = []
    common: list[bytes] = []
    own: list[bytes] = []
    has_marker = False
    for tag in _TAG.finditer(body):
        code = int(tag[1])
        if code != _MARKER:
            (handle if code in _HANDLE else common if code in _COMMON else own).append(tag[0])
        elif has_marker:  # it has both
            return entity[0]
        else:
            has_marker = True
    markers = b"100\nAcDbEntity\n", b"100\n" + _SUBCLASS[kind] + b"\n"
    return b"".join([opening, *handle, markers[0], *common, markers[1], *own])
