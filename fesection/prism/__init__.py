"""Prismatic members in 3D elasticity, solved on the mesh of their section."""
