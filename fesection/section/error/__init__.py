"""Estimating the error of a solution, and refining the mesh until it is small enough."""
