"""Across the member: the mesh of its section, and the shapes that the section can take."""
