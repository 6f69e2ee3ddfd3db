"""Making the patches of a geometry: divide its curves, fill them with triangles, and bend those."""

from fesection.meshing.generate.bend import generate

__all__ = ["generate"]
