"""The compiled loops over elements: gradients, element matrices and their assembly.

Arrays are C-contiguous, with the shapes of `fesection.fem`. Callers allocate the results, and the
loops are spelt out, because numba takes far longer to compile array expressions.

`inverse` (4, m, q) is always the inverse Jacobian, (∂ξ/∂y, ∂η/∂y, ∂ξ/∂z, ∂η/∂z), where ξ and η are
the reference triangle's coordinates.
"""

from fesection.arrays import Floats, Ints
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
def scatter(
    local: Floats, unknown: Ints, order: Ints, last_row: Ints, cursor: Ints, rows: Ints,
    data: Floats,
) -> None:  # fmt: skip
    """Sum symmetric element matrices into compressed columns whose rows are sorted.

    The rows are visited in rising order, so an entry is new exactly if its row differs from the
    last one that its column got. With an empty `data`, the entries are only counted.

    Args:
        local: (m, b, b), the element matrices.
        unknown: (m, b), the global row of each of their rows; −1 for one that is left out.
        order: The flat indices of `unknown`, by rising value, without those of −1.
        last_row: (size,), −1 on entry.
        cursor: (size,), where each column's next entry goes. It advances for each new entry.
        rows: (entries,), receives the row of each entry.
        data: (entries,), zero on entry; receives their values.
    """
    b = unknown.shape[1]
    for slot in order:
        e, i = slot // b, slot % b
        row = unknown[e, i]
        for j in range(b):
            column = unknown[e, j]
            if column >= 0:
                if last_row[column] != row:
                    last_row[column] = row
                    cursor[column] += 1
                if data.shape[0]:
                    rows[cursor[column] - 1] = row
                    data[cursor[column] - 1] += local[e, i, j]
