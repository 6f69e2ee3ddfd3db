"""Exact lines, arcs and splines: singly, as arrays, and chained into loops."""
