"""From a geometry to a mesh of plain arrays. The only package that calls gmsh.

A `Skeleton` numbers a geometry's curves, and `generate` fills it with coarse `Patches` that follow
them exactly. `adopt` makes patches of a user's `Mesh` instead. A `Triangulation` subdivides the
patches as far as an analysis needs, and `find_corners` tells it where solutions are not smooth.
"""

from fesection.meshing.mesh import Mesh

__all__ = ["Mesh"]
