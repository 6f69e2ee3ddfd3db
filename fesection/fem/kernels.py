"""The compiled loops over elements: gradients, element matrices, and their interior nodes.

Arrays are C-contiguous, with the shapes of `fesection.fem`. Callers allocate the results, and the
loops are spelt out, because numba takes far longer to compile array expressions.

`inverse` (4, m, q) is always the inverse Jacobian, (∂ξ/∂y, ∂η/∂y, ∂ξ/∂z, ∂η/∂z), where ξ and η are
the reference triangle's coordinates.
"""

from fesection.arrays import Floats, Ints
from fesection.fem.factors import HELD
from fesection.fem.jit import kernel


@kernel
def gradient(nodal: Floats, dofs: Ints, dN: Floats, inverse: Floats, out: Floats) -> None:
    """The gradients of fields at the quadrature points.

    Args:
        nodal: (r, n), the fields' values at the nodes.
        dofs: (m, k), each element's nodes.
        dN: (2, k, q), the shape functions' derivatives by ξ and by η.
        inverse: (4, m, q).
        out: (r, 2, m, q), zero on entry.
    """
    for r in range(nodal.shape[0]):
        for e in range(dofs.shape[0]):
            for k in range(1, dofs.shape[1]):
                # Measured from the first node, so that a tiny element keeps its digits.
                value = nodal[r, dofs[e, k]] - nodal[r, dofs[e, 0]]
                for q in range(dN.shape[2]):
                    out[r, 0, e, q] += value * dN[0, k, q]
                    out[r, 1, e, q] += value * dN[1, k, q]
            for q in range(dN.shape[2]):
                by_xi, by_eta = out[r, 0, e, q], out[r, 1, e, q]
                out[r, 0, e, q] = inverse[0, e, q] * by_xi + inverse[1, e, q] * by_eta
                out[r, 1, e, q] = inverse[2, e, q] * by_xi + inverse[3, e, q] * by_eta


@kernel
def stiffness(
    dN: Floats, inverse: Floats, weight: Floats, metric: Floats, flux: Floats, K: Floats,
    condensed: Floats, recovery: Floats,
) -> None:  # fmt: skip
    """The element matrices K = ∫ c ∇Nᵀ∇N dA, with the interior nodes condensed out.

    Split an element's nodes into those on its sides, s, and those inside, i. Under interior loads
    f, the interior values are u_i = −K_ii⁻¹ K_is u_s + K_ii⁻¹ f, which leaves the matrix
    K_ss − K_si K_ii⁻¹ K_is for the sides.

    Args:
        dN: (k, 2q), the shape functions' derivatives by ξ at each point, and then by η.
        inverse: (4, m, q).
        weight: (m, q), the conductivity c times the area that each point stands for.
        metric: (3, q), work space for the weighted ∇ξ·∇ξ, ∇ξ·∇η and ∇η·∇η.
        flux: (2q,), work space for one row of `dN` times that metric.
        K: (k, k), work space.
        condensed: (m, b, b), receives the matrices for the sides.
        recovery: (m, k − b, k), receives [−K_ii⁻¹ K_is, K_ii⁻¹].
    """
    nodes, points, on_sides = dN.shape[0], weight.shape[1], condensed.shape[1]
    for e in range(weight.shape[0]):
        for q in range(points):
            xi_y, eta_y = inverse[0, e, q], inverse[1, e, q]
            xi_z, eta_z = inverse[2, e, q], inverse[3, e, q]
            metric[0, q] = weight[e, q] * (xi_y * xi_y + xi_z * xi_z)
            metric[1, q] = weight[e, q] * (xi_y * eta_y + xi_z * eta_z)
            metric[2, q] = weight[e, q] * (eta_y * eta_y + eta_z * eta_z)
        for i in range(nodes):
            for q in range(points):
                flux[q] = metric[0, q] * dN[i, q] + metric[1, q] * dN[i, points + q]
                flux[points + q] = metric[1, q] * dN[i, q] + metric[2, q] * dN[i, points + q]
            for j in range(i + 1):
                total = 0.0
                for q in range(2 * points):
                    total += flux[q] * dN[j, q]
                K[i, j] = K[j, i] = total

        # A Gauss–Jordan exchange solves row p for its unknown, and puts that into the other rows.
        # Column p then multiplies the load at p instead. After the last, K holds both results.
        for p in range(on_sides, nodes):
            pivot = 1.0 / K[p, p]
            K[p, p] = -1.0
            for j in range(nodes):
                K[p, j] *= -pivot
            for i in range(nodes):
                if i != p:
                    factor, K[i, p] = K[i, p], 0.0
                    for j in range(nodes):
                        K[i, j] += factor * K[p, j]
        for i in range(on_sides):
            for j in range(on_sides):
                condensed[e, i, j] = K[i, j]
        for i in range(on_sides, nodes):
            for j in range(nodes):
                recovery[e, i - on_sides, j] = K[i, j]


@kernel
def condense(loads: Floats, recovery: Floats, unknown: Ints, out: Floats) -> None:
    """Sum element loads by unknown, and pass those of the interior nodes on to the sides.

    Args:
        loads: (r, m, k).
        recovery: (m, k − b, k), from `stiffness`.
        unknown: (m, b), that of each node on an element's sides, or `HELD`.
        out: (r, unknowns), zero on entry.
    """
    on_sides = unknown.shape[1]
    for r in range(loads.shape[0]):
        for e in range(unknown.shape[0]):
            for j in range(on_sides):
                if unknown[e, j] != HELD:
                    load = loads[r, e, j]
                    for i in range(recovery.shape[1]):
                        load += recovery[e, i, j] * loads[r, e, on_sides + i]
                    out[r, unknown[e, j]] += load


@kernel
def recover(
    values: Floats, loads: Floats, recovery: Floats, unknown: Ints, dofs: Ints, out: Floats
) -> None:
    """From the unknowns' `values` (r, unknowns) to those of all nodes, `out` (r, n).

    `dofs` (m, k) holds each element's nodes. The other arguments are those of `condense`.
    """
    on_sides = unknown.shape[1]
    for r in range(loads.shape[0]):
        for e in range(unknown.shape[0]):
            for j in range(on_sides):
                out[r, dofs[e, j]] = 0.0 if unknown[e, j] == HELD else values[r, unknown[e, j]]
            for i in range(recovery.shape[1]):
                value = 0.0
                for j in range(on_sides):
                    value += recovery[e, i, j] * out[r, dofs[e, j]]
                for j in range(on_sides, dofs.shape[1]):
                    value += recovery[e, i, j] * loads[r, e, j]
                out[r, dofs[e, on_sides + i]] = value
