"""Sixteen float32 values that are computed at once, as a numba type.

`Lanes` take + − × and /, with each other or with a float. A comparison gives one bit per lane.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from .compile import inlined
from .llvm import FLOATS, INT, INTS, WIDTH, address, intrinsic, repeat, to_bits


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


LANES = Lanes()


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, FLOATS)


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == LANES:
        return value
    return repeat(builder, context.cast(builder, value, kind, types.float32))


def _binary(result: Any, emit: Callable[[Any, Any, Any], Any]) -> Any:
    @intrinsic
    def operation(typing: Any, a: Any, b: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            pairs = zip(signature.args, arguments, strict=True)
            return emit(builder, *(_as_lanes(context, builder, *pair) for pair in pairs))

        return result(a, b), generate

    return operation


def _define_operator(symbol: Any, instruction: str) -> None:
    operation = _binary(
        LANES, lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"])
    )

    @overload(symbol, jit_options={"forceinline": True})
    def on_lanes(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        return (lambda a, b: operation(a, b)) if LANES in (a, b) else None


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")

larger = _binary(LANES, lambda emit, a, b: emit.select(emit.fcmp_ordered(">", a, b), a, b))
smaller = _binary(LANES, lambda emit, a, b: emit.select(emit.fcmp_ordered("<", a, b), a, b))
# Bit n of the result says whether a ≤ b in lane n.
at_most = _binary(types.int64, lambda emit, a, b: to_bits(emit, emit.fcmp_ordered("<=", a, b)))


@intrinsic
def magnitude(typing: Any, a: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        unsigned = builder.and_(builder.bitcast(arguments[0], INTS), INTS([2**31 - 1] * WIDTH))
        return builder.bitcast(unsigned, FLOATS)

    return LANES(a), generate


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """The sixteen floats from array[index] on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(address(context, builder, signature, arguments, FLOATS), align=4)

    return LANES(array, index), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], address(context, builder, signature, arguments, FLOATS), 4)

    return types.void(array, index, value), generate


@inlined
def load_vector(array: Any, block: tuple[int, ...], row: int) -> tuple[Any, Any, Any]:
    """Sixteen three-vectors, from three rows of array[block]."""
    x, y = load(array, block + (row, 0)), load(array, block + (row + 1, 0))  # noqa: RUF005
    return x, y, load(array, block + (row + 2, 0))  # noqa: RUF005


@inlined
def store_vector(array: Any, block: tuple[int, ...], row: int, vectors: Any) -> None:
    store(array, block + (row, 0), vectors[0])  # noqa: RUF005
    store(array, block + (row + 1, 0), vectors[1])  # noqa: RUF005
    store(array, block + (row + 2, 0), vectors[2])  # noqa: RUF005


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Asks for array[index] to be cached. An index past the end is harmless."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        place = address(context, builder, signature, arguments, ir.IntType(8))
        kind = ir.FunctionType(ir.VoidType(), [place.type, INT, INT, INT])
        function = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        builder.call(function, [place, INT(0), INT(3), INT(1)])

    return types.void(array, index), generate


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The position of the lowest set bit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@inlined
def first_bits(bits: int, count: int) -> int:
    """`bits` without those from position `count` on."""
    return bits & ((1 << count) - 1 if count < 64 else -1)


@inlined
def blocks(count: int) -> int:
    """How many blocks of sixteen hold `count` values."""
    return (count + WIDTH - 1) >> 4
