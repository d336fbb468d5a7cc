"""Inside an element: its three sections' strains from its deformations, and back from their stresses and moduli."""

from firefibre.arrays import FloatArray, IntArray
from firefibre.kernel import kernel

Table = tuple[FloatArray, IntArray, FloatArray]  # the fields of an `Interpolation`
TABLE = "Tuple((f8[:, :, ::1], i8[:, ::1], f8[::1]))"
_LENGTH_POWERS = (0, 1, 1, 2, 1, 2)  # by which each strain was made dimensionless
_SIMPSON = (1 / 6, 4 / 6, 1 / 6)


@kernel(f"void(f8[:, ::1], f8[:, ::1], {TABLE}, f8[:, ::1])")
def strain_sections(deformations: FloatArray, constants: FloatArray, table: Table, strains: FloatArray) -> None:
    """Evaluates an `Interpolation`. There are three rows of `strains` for each element."""
    linear, terms, coefficients = table
    for e in range(len(deformations)):
        for point in range(3):
            for row in range(linear.shape[1]):
                total = 0.0
                for i in range(linear.shape[2]):
                    total += linear[point, row, i] * deformations[e, i]
                strains[3 * e + point, row] = total
        for t in range(len(terms)):
            product = deformations[e, terms[t, 2]] * deformations[e, terms[t, 3]]
            strains[3 * e + terms[t, 0], terms[t, 1]] += coefficients[t] * product
        for row in range(1, linear.shape[1]):
            scale = 1 / constants[e, 0] if _LENGTH_POWERS[row] == 1 else 1 / constants[e, 0] ** 2
            for point in range(3):
                strains[3 * e + point, row] *= scale


@kernel(f"void(i8, f8, f8[:, ::1], {TABLE}, f8[:, ::1], f8[:, :, ::1], f8[:, :, ::1])")
def integrate(
    e: int,
    length: float,
    deformations: FloatArray,
    table: Table,
    stresses: FloatArray,
    moduli: FloatArray,
    work: FloatArray,
) -> None:
    """The stiffness against the deformations goes to `work[3]`, and the forces to `work[4, 0]`."""
    linear, terms, coefficients = table
    rows, size = linear.shape[1], linear.shape[2]
    scales = (1.0, 1 / length, 1 / length**2)
    for i in range(size):
        work[4, 0, i] = 0.0
        for j in range(size):
            work[3, i, j] = 0.0
        for point in range(3):
            for row in range(rows):
                work[point, row, i] = linear[point, row, i] * scales[_LENGTH_POWERS[row]]
    for t in range(len(terms)):
        point, row, i, j = terms[t, 0], terms[t, 1], terms[t, 2], terms[t, 3]
        coefficient = coefficients[t] * scales[_LENGTH_POWERS[row]]
        work[point, row, i] += coefficient * deformations[e, j]
        work[point, row, j] += coefficient * deformations[e, i]
        geometric = coefficient * stresses[3 * e + point, row] * _SIMPSON[point] * length
        work[3, i, j] += geometric
        work[3, j, i] += geometric
    for point in range(3):
        weight = _SIMPSON[point] * length
        for row in range(rows):
            for j in range(size):
                total = 0.0
                for other in range(rows):
                    total += moduli[3 * e + point, row, other] * work[point, other, j]
                work[4, 1, j] = total
            for i in range(size):
                slope = weight * work[point, row, i]
                if slope != 0:
                    work[4, 0, i] += slope * stresses[3 * e + point, row]
                    for j in range(size):
                        work[3, i, j] += slope * work[4, 1, j]
