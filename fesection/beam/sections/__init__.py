"""The member's cross-sections, as stiffnesses along x.

`stiffness` turns one section into a slice, the record of `slices`. `taper` interpolates slices
between analysed sections, and `slope` adds to these the effects of the moving `outline`. `segments`
does this for each stretch of the member and gives a `Variation`, which is all that the solvers know
of the sections.
"""
