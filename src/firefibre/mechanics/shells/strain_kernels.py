"""The nine-node shell's strains and their first two derivatives, in a total Lagrangian form.

An element has 54 unknowns, and 53 strains: 44 sampled ones, then one of drilling at each node. Drilling ties a node's
rotation about the normal to the membrane's own (Hughes and Brezzi 1989), so it resists no rigid motion.
"""

from firefibre.arrays import FloatArray, IntArray
from firefibre.kernel import kernel

SAMPLED, STRAINS, UNKNOWNS = 44, 53, 54
_V, _M, _T, _Q = "f8[::1]", "f8[:, ::1]", "f8[:, :, ::1]", "f8[:, :, :, ::1]"


@kernel(f"void({_T}, {_Q}, {_M}, {_T}, i8[:, ::1], {_V}, {_T}, {_V}, {_M})")
def sample_strains(
    fields: FloatArray,
    turns: FloatArray,
    operators: FloatArray,
    drilling: FloatArray,
    terms: IntArray,
    factors: FloatArray,
    sampled: FloatArray,
    strain: FloatArray,
    slopes: FloatArray,
) -> None:
    """`fields[node]` holds the position, the director, their two changes, and the director's three derivatives."""
    for operator in range(len(operators)):
        for field in range(4):
            for i in range(3):
                total = 0.0
                for node in range(9):
                    total += operators[operator, node] * fields[node, field, i]
                sampled[operator, field, i] = total
    strain.fill(0.0)
    slopes.fill(0.0)
    for term in range(len(terms)):
        row, left, right, field = terms[term, 0], terms[term, 1], terms[term, 2], terms[term, 3]
        for i in range(3):
            here, there = factors[term] * sampled[left, 0, i], factors[term] * sampled[right, field, i]
            change = sampled[left, 2, i]
            strain[row] += change * there + (here - factors[term] * change) * sampled[right, 2 + field, i]
            for node in range(9):
                slopes[row, 6 * node + i] += operators[left, node] * there
                if field == 0:
                    slopes[row, 6 * node + i] += operators[right, node] * here
                else:
                    for k in range(3):
                        slopes[row, 6 * node + 3 + k] += operators[right, node] * here * fields[node, 4 + k, i]
    for node in range(9):
        row = SAMPLED + node
        for i in range(3):
            for j in range(3):
                lever = 0.0
                for other in range(9):
                    lever += fields[other, 0, i] * drilling[node, other, j]
                    slopes[row, 6 * other + i] += (turns[node, 3, i, j] + (i == j)) * drilling[node, other, j]
                strain[row] += turns[node, 3, i, j] * lever
                for k in range(3):
                    slopes[row, 6 * node + 3 + k] += turns[node, k, i, j] * lever
            for other in range(9):
                strain[row] += fields[other, 2, i] * drilling[node, other, i]


@kernel(f"void({_T}, {_Q}, {_M}, {_M}, {_T}, i8[:, ::1], {_V}, {_V}, i8[::1], {_T}, {_M}, {_T})")
def add_stress_stiffness(
    fields: FloatArray,
    turns: FloatArray,
    operators: FloatArray,
    normals: FloatArray,
    drilling: FloatArray,
    terms: IntArray,
    factors: FloatArray,
    stress: FloatArray,
    nodes: IntArray,
    pairs: FloatArray,
    matrix: FloatArray,
    levers: FloatArray,
) -> None:
    """The stresses times the strains' second derivatives. `levers` gathers what multiplies those of a rotation."""
    pairs.fill(0.0)
    for term in range(len(terms)):
        left, right, field = terms[term, 1], terms[term, 2], terms[term, 3]
        for a in range(9):
            weight = factors[term] * stress[terms[term, 0]] * operators[left, a]
            for b in range(9):
                pairs[field, a, b] += weight * operators[right, b]
    for b in range(9):
        for a in range(9):
            # The pull of node a's position on the vectors that node b turns.
            x = pairs[1, a, b] * normals[b, 0] + stress[SAMPLED + b] * drilling[b, a, 0]
            y = pairs[1, a, b] * normals[b, 1] + stress[SAMPLED + b] * drilling[b, a, 1]
            z = pairs[1, a, b] * normals[b, 2] + stress[SAMPLED + b] * drilling[b, a, 2]
            for i in range(3):
                matrix[6 * a + i, 6 * b + i] += pairs[0, a, b] + pairs[0, b, a]
                levers[nodes[b], 0, i] += fields[a, 0, i] * x
                levers[nodes[b], 1, i] += fields[a, 0, i] * y
                levers[nodes[b], 2, i] += fields[a, 0, i] * z
                for k in range(3):
                    entry = turns[b, k, i, 0] * x + turns[b, k, i, 1] * y + turns[b, k, i, 2] * z
                    matrix[6 * a + i, 6 * b + 3 + k] += entry
                    matrix[6 * b + 3 + k, 6 * a + i] += entry
