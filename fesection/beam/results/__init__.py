"""A solved member's displacements, resultants and stresses.

Users get a `response` for one case and an `envelope` for several, with the records of
`stress_records` and `bedding`. Behind them:

- `solved` is a case as the solver leaves it, and `columns` the same as rows of numbers.
- `stations` chooses the x at which results are given, and finds the peaks between them.
- `stresses` searches along x for the extremes that `one_section` finds at each place, or in a
  taper `sloping_section`. `merging` joins those of several cases.
- `round_off` says what counts as zero, and `depth` warns where beam theory does not hold.
"""
