"""DXF drawings, parsed by ezdxf.

`entities.read` opens the file (`document`, `dialect`) and walks its model space. Each entity that
draws gives its exact `curves`, of which `splines` are a subject of their own.
"""

from fesection.readers.drawing.dxf.quiet import ezdxf_log

with ezdxf_log():  # it looks for fonts as it loads, and logs what it dislikes
    import ezdxf  # noqa: F401
