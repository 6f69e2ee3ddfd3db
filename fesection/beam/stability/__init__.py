"""Buckling and second-order analysis.

`geometric` forms the geometric stiffness G of a first-order solution.

`buckling` finds the factors at which K + factor · G is singular, with the iteration in `eigen`, and
returns the records of `modes`. `shapes` refines and scales modes, for vibration too. `short_waves`
covers the buckling that no mesh can resolve, and `hanging` a member that only its loads hold.

`second_order` solves (K + G) x = loads, from the initial shape of `imperfections`. `cautions` warns
where that result would mislead.
"""
