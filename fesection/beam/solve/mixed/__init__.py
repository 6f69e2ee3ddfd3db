"""Mixed finite elements of high order, for whatever has no closed-form solution.

`elements` forms the equations, on the motions that `kinematics` gives at the points of `gauss`.
`bedding` adds springs and holds along the member, and `holds` leaves out those that repeat others.
`refinement` halves the elements until the solution, a `field`, has converged.
"""
