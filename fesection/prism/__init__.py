"""Prismatic members in 3D elasticity, solved on the mesh of their section.

`local` finds the buckling of walls, and `solid` the stresses that a rigid section cannot show.
`materials` is what both ask of a material, and `threads` how both run BLAS.
"""
