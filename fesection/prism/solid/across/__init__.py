"""Across the member: the mesh of its section, and the shapes that the section can take.

`mesh` grades the triangles, and `cross_section` holds the elastic forms on them. Forces enter
through a strip of the `surface`, or by `spreading` over the section. `basis` holds the shapes.
"""
