"""A section's constants: their names, and how each follows from a solution."""
