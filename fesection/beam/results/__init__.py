"""A solved member's displacements, resultants and stresses."""
