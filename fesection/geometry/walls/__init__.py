"""Thin walls, from their midlines to regions.

`strips` gives each stretch of a midline its thickness, and `mitres` cuts the ends that meet.
"""
