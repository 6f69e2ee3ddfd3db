"""Finite elements on curved Lagrange triangles. Nothing here knows what the fields stand for.

Array shapes use the same letters throughout:

    m  elements                         k  nodes of one element
    n  nodes of the mesh, or points     b  those of the k that lie on the element's sides
    q  quadrature points of an element  r  fields or load cases that are handled together

`reference` has the shape functions, `space` maps them onto a mesh, and `poisson` solves on it
with `factors`.
"""
