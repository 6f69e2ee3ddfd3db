"""Buckling and second-order analysis."""
