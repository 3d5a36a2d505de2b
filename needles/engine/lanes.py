"""A block of 8 or 16 float32 that are computed at once, as a numba type. Some come in fours.

`Lanes` take + − × and /, with each other or with a float. A comparison gives one bit per lane.
A table of them is a float32 array [row, lane].
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import models, overload, register_model

from .compile import inlined
from .llvm import (
    FLOATS,
    INT,
    INTS,
    LANE_NUMBERS,
    WIDTH,
    WIDTH_BITS,
    call,
    intrinsic,
    repeat,
    to_bits,
    to_flags,
)


class Lanes(types.Type):
    def __init__(self, width: int) -> None:
        self.width = width
        super().__init__(name=f"Lanes{width}")


LANES, FOUR = Lanes(WIDTH), Lanes(4)


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(ir.FloatType(), lanes.width))


def _common(*kinds: Any) -> Any:
    return next((kind for kind in kinds if isinstance(kind, Lanes)), types.float64)


def _cast(context: Any, builder: Any, value: Any, kind: Any, wanted: Any) -> Any:
    if isinstance(wanted, Lanes) and kind != wanted:
        return repeat(builder, context.cast(builder, value, kind, types.float32), wanted.width)
    return context.cast(builder, value, kind, wanted)


def _typed(emit: Callable[..., Any], *kinds: Any, result: Any = None) -> Any:
    """An intrinsic's signature and code, for `emit` on operands that are cast to one type."""
    common = _common(*kinds)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pairs = zip(arguments, kinds, strict=True)
        return emit(builder, *(_cast(context, builder, *pair, common) for pair in pairs))

    return (result or common)(*kinds), generate


def _binary(emit: Callable[[Any, Any, Any], Any], result: Any = None) -> Any:
    @intrinsic
    def operation(typing: Any, a: Any, b: Any) -> Any:
        return _typed(emit, a, b, result=result)

    return operation


def _define_operator(symbol: Any, instruction: str) -> None:
    operation = _binary(lambda emit, a, b: getattr(emit, instruction)(a, b, flags=["contract"]))

    @overload(symbol, jit_options={"forceinline": True})
    def on_lanes(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        return (lambda a, b: operation(a, b)) if isinstance(_common(a, b), Lanes) else None


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")
_define_operator(operator.truediv, "fdiv")


def _math(builder: Any, name: str, *operands: Any) -> Any:
    kind = operands[0].type
    suffix = f"v{kind.count}f32" if isinstance(kind, ir.VectorType) else "f64"
    return call(builder, f"llvm.{name}.{suffix}", kind, *operands)


def _times_sign(builder: Any, a: Any, b: Any) -> Any:
    sign = builder.and_(builder.bitcast(b, INTS), INTS([-(2**31)] * WIDTH))
    return builder.bitcast(builder.xor(builder.bitcast(a, INTS), sign), FLOATS)


larger = _binary(lambda emit, a, b: emit.select(emit.fcmp_ordered(">", a, b), a, b))
smaller = _binary(lambda emit, a, b: emit.select(emit.fcmp_ordered("<", a, b), a, b))
times_sign = _binary(_times_sign)
with_sign = _binary(lambda emit, a, b: _math(emit, "copysign", a, b))
# Bit n of the result says whether a ≤ b, or a < b, in lane n.
at_most = _binary(lambda emit, a, b: to_bits(emit, emit.fcmp_ordered("<=", a, b)), types.int64)
below = _binary(lambda emit, a, b: to_bits(emit, emit.fcmp_ordered("<", a, b)), types.int64)


@intrinsic
def magnitude(typing: Any, a: Any) -> Any:
    return _typed(lambda emit, a: _math(emit, "fabs", a), a)


@intrinsic
def root(typing: Any, a: Any) -> Any:
    return _typed(lambda emit, a: _math(emit, "sqrt", a), a)


@intrinsic
def multiply_add(typing: Any, a: Any, b: Any, c: Any) -> Any:
    """a b + c, of floats or `Lanes`, rounded only once if the processor can do that."""
    return _typed(lambda emit, a, b, c: _math(emit, "fmuladd", a, b, c), a, b, c)


@intrinsic
def subtract_product(typing: Any, c: Any, a: Any, b: Any) -> Any:
    """c − a b, likewise."""
    return _typed(lambda emit, c, a, b: _math(emit, "fmuladd", emit.fneg(a), b, c), c, a, b)


@intrinsic
def four(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        result = context.get_value_type(FOUR)(ir.Undefined)
        for lane, (value, kind) in enumerate(zip(arguments, signature.args, strict=True)):
            single = context.cast(builder, value, kind, types.float32)
            result = builder.insert_element(result, single, INT(lane))
        return result

    return FOUR(a, b, c, d), generate


@intrinsic
def all_of(typing: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _cast(context, builder, arguments[0], value, LANES)

    return LANES(value), generate


@intrinsic
def where(typing: Any, bits: Any, a: Any, b: Any) -> Any:
    """`a` in the lanes whose bit is set, and `b` in the others."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        chosen = (_cast(context, builder, arguments[n], signature.args[n], LANES) for n in (1, 2))
        return builder.select(to_flags(builder, arguments[0]), *chosen)

    return LANES(types.int64, a, b), generate


@intrinsic
def first(typing: Any, count: Any) -> Any:
    """Bits for the first `count` lanes, which may be more than there are."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        limit = repeat(builder, builder.trunc(arguments[0], INT))
        return to_bits(builder, builder.icmp_signed("<", LANE_NUMBERS, limit))

    return types.int64(types.int64), generate


def _row(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """A pointer to table[row], for arguments that begin with these two."""
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(builder.bitcast(data, FLOATS.as_pointer()), [arguments[1]])


@intrinsic
def load(typing: Any, table: Any, row: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_row(context, builder, signature, arguments), align=4)

    return LANES(table, types.int64), generate


@intrinsic
def load_one(typing: Any, table: Any, row: Any, lane: Any) -> Any:
    """table[row, lane], without the arithmetic that any shape or a negative index would need."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        row = _row(context, builder, signature, arguments)
        floats = builder.bitcast(row, ir.FloatType().as_pointer())
        return builder.load(builder.gep(floats, [arguments[2]]))

    return types.float32(table, types.int64, types.int64), generate


@intrinsic
def store(typing: Any, table: Any, row: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _row(context, builder, signature, arguments), 4)

    return types.void(table, types.int64, value), generate


@inlined
def load_vector(table: Any, row: int) -> tuple[Any, Any, Any]:
    """A block of three-vectors, from three rows."""
    return load(table, row), load(table, row + 1), load(table, row + 2)


@inlined
def store_vector(table: Any, row: int, vectors: Any) -> None:
    store(table, row, vectors[0])
    store(table, row + 1, vectors[1])
    store(table, row + 2, vectors[2])


@intrinsic
def lowest_bit(typing: Any, bits: Any) -> Any:
    """The position of the lowest set bit."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(0))

    return types.int64(types.int64), generate


@inlined
def blocks(count: int) -> int:
    """How many blocks hold `count` values."""
    return (count + WIDTH - 1) >> WIDTH_BITS
