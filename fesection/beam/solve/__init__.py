"""How a member is solved.

Each section keeps its shape and has seven unknowns: the displacements u, v and w, the rotations
twist (θ), ry and rz, and the amplitude f of the warping. docs/members.md gives their equations.

1. `sections` turns the user's sections into a `Variation`: the stiffnesses at any x, as slices.
2. `grid` puts a node wherever a section, support or load begins or ends, so that everything is
   smooth within an element. It also ties any point of a section to the seven unknowns.
3. `restraints` turns the supports into linear conditions on the unknowns, each with a reaction,
   and gathers the `bedding` and the `hinges`. `mechanism` names any motion that they leave free.
4. `loading` turns the loads of one case into forces on the unknowns.
5. `statics` picks one of two solvers:
   - `exact`, for prismatic members without bedding. Each element has a closed-form solution with
     fourteen constants, and one sparse system joins the elements. Nothing is approximated.
   - `mixed`, for all others: finite elements of high order, halved until they have converged.
6. Either solution gives a `State`, the displacements and resultants, at any x. `results` turns
   states into stresses.

`stability` always uses the mixed elements. It adds to them the geometric stiffness of the
first-order solution, and then finds eigenvalues (buckling) or solves once more (second order).
`vibration` does the same with the mass matrix.

Neither solver forms a stiffness matrix. Both keep the resultants as unknowns and use compliances,
so a rigid part is a zero and not an infinity, and two loads may be as close as the user likes.
`sparse` scales and solves these systems, whose unknowns differ in size by many orders.
"""
