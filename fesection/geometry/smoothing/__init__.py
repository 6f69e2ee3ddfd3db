"""Recovering lines, arcs, splines and corners from points that were sampled along them.

`regions` cuts a section's boundary into runs of straight sides. For each run, `samples` tells what
was sampled from what was drawn, and measures the scatter. `guess` cuts the points into `pieces`,
and `search` then tries `changes` to them one by one: it `adjust`s each by least squares, and keeps
it if it explains the points better for its price. `within` brings the last few points inside
the gap, and `report` tells the user what moved.

A point (y, z) is the complex number y + iz in this package.
"""
