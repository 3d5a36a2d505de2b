"""Three-vectors as tuples, which stay in registers. A component is a float or `Lanes`."""

import math
from typing import Any

import numpy as np

from .compile import inlined
from .lanes import multiply_add, subtract_product

Vector = tuple[Any, Any, Any]


@inlined
def add(a: Vector, b: Vector) -> Vector:
    return a[0] + b[0], a[1] + b[1], a[2] + b[2]


@inlined
def subtract(a: Vector, b: Vector) -> Vector:
    return a[0] - b[0], a[1] - b[1], a[2] - b[2]


@inlined
def scale(a: Vector, factor: float) -> Vector:
    return a[0] * factor, a[1] * factor, a[2] * factor


@inlined
def add_scaled(a: Vector, b: Vector, factor: float) -> Vector:
    return (
        multiply_add(b[0], factor, a[0]),
        multiply_add(b[1], factor, a[1]),
        multiply_add(b[2], factor, a[2]),
    )


@inlined
def dot(a: Vector, b: Vector) -> Any:
    return multiply_add(a[2], b[2], multiply_add(a[1], b[1], a[0] * b[0]))


@inlined
def cross(a: Vector, b: Vector) -> Vector:
    return (
        subtract_product(a[1] * b[2], a[2], b[1]),
        subtract_product(a[2] * b[0], a[0], b[2]),
        subtract_product(a[0] * b[1], a[1], b[0]),
    )


@inlined
def unit(a: Vector) -> Vector:
    return scale(a, 1 / math.sqrt(dot(a, a)))


@inlined
def across(a: Vector, axis: Vector) -> Vector:
    """The part of `a` that is perpendicular to the unit vector `axis`."""
    return add_scaled(a, axis, -dot(a, axis))


@inlined
def read(table: Any, row: int, column: int) -> Vector:
    at = np.uintp(row)  # spares the test for a negative index
    return table[at, column], table[at, column + 1], table[at, column + 2]


@inlined
def write(table: Any, row: int, column: int, a: Vector) -> None:
    at = np.uintp(row)
    table[at, column], table[at, column + 1], table[at, column + 2] = a
