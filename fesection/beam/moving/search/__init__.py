"""The search for the positions of the trains that make something largest.

`scan` picks the best of many trial positions, and `climb` goes on from there to the nearest
maximum. `bounds` does both for quantities and reactions, which are linear in the loads. `gauges`
does so for stresses and their ranges, which are not, and `points` for the stresses at a named
point at every station.
"""
