"""Laying regions over one another: where curves meet, the faces between them, and the result.

`stacking` runs these steps:

1. `sources` holds the loops that go in, and names a faulty one to the user.
2. `network` snaps and cuts them into edges that meet only at their ends. `contacts` finds where,
   among the pairs of curves that `nearby` and `chords` have not ruled out.
3. `faces` finds what the edges enclose, by the `walk` round each face in the order of `fan_order`.
4. `tracing` joins the faces that have one filling into regions.
"""
