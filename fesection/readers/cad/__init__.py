"""Sections from CAD models.

`bodies` reads a model, in the unit that `header` finds, and decides what its section is. For that,
`faces` surveys the faces and `axes` finds the directions in which the body may run. `gross` gives
the section of a bar that is drilled or cut, and `fitting` the exact curves of the edges that are
used. Where there is no one answer, `offer` numbers the flat faces for `--part`.
"""
