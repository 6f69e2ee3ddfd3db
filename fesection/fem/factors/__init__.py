"""Factorising the sum of symmetric, positive definite element matrices.

A small system goes to `frontal`, in the order of `merging`. A large one goes to scipy's SuperLU in
`sparse`, in the order of `dissection`.
"""

HELD = -1
"""In place of an unknown's number, for a node whose value is zero."""
