"""Estimating the error of a solution, and refining the mesh until it is small enough.

`estimate` explains the method for the properties, and `pointwise` that for the stresses. `marking`
turns their errors into a finer mesh, and `adapt` loops. docs/estimator.md measures each factor.
"""
