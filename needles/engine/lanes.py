"""Sixteen float32 values that are computed at once, as a numba type.

numba's loop vectoriser can neither transpose rows nor turn comparisons into bits, and the
neighbour search needs both. These are plain LLVM vectors, which LLVM lowers to whatever the CPU
has: AVX-512, AVX2, SSE or NEON. `Lanes` take + − and ×, with each other or with a float.
"""

import operator
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.extending import models, overload, register_model

from .compile import inlined

WIDTH = 16
ROW = 8  # floats in a row of the tables that `gather_columns` reads
# Its keys are row << 11, plus anything below 2⁹. The two zero bits between save a shift per row.
KEY_SHIFT = 11

intrinsic: Any = extending.intrinsic  # its type hints do not know that `typing` is passed for us

_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTS = ir.VectorType(_INT, WIDTH)


class Lanes(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


_LANES = Lanes()


@register_model(Lanes)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, _FLOATS)


def _shuffle(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(_INT, len(order)), order))


def _repeat(builder: Any, scalar: Any) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, WIDTH), ir.Undefined)
    return _shuffle(builder, builder.insert_element(empty, scalar, _INT(0)), empty, [0] * WIDTH)


def _as_lanes(context: Any, builder: Any, kind: Any, value: Any) -> Any:
    if kind == _LANES:
        return value
    return _repeat(builder, context.cast(builder, value, kind, types.float32))


def _bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(WIDTH)), ir.IntType(64))


def _address(context: Any, builder: Any, signature: Any, arguments: Any, vector: Any) -> Any:
    """A pointer to `vector` at array[index], for arguments that begin with (array, index)."""
    array_type, index_type = signature.args[:2]
    array = context.make_array(array_type)(context, builder, arguments[0])
    index = [
        context.cast(builder, value, kind, types.intp)
        for value, kind in zip(cgutils.unpack_tuple(builder, arguments[1]), index_type, strict=True)
    ]
    item = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(item, vector.as_pointer())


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
        _LANES, lambda builder, a, b: getattr(builder, instruction)(a, b, flags=["contract"])
    )

    @overload(symbol, jit_options={"forceinline": True})
    def on_lanes(a, b):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        return (lambda a, b: operation(a, b)) if _LANES in (a, b) else None


_define_operator(operator.add, "fadd")
_define_operator(operator.sub, "fsub")
_define_operator(operator.mul, "fmul")

larger = _binary(_LANES, lambda emit, a, b: emit.select(emit.fcmp_ordered(">", a, b), a, b))
smaller = _binary(_LANES, lambda emit, a, b: emit.select(emit.fcmp_ordered("<", a, b), a, b))
# Bit n of the result says whether a ≤ b in lane n.
at_most = _binary(types.int64, lambda emit, a, b: _bits(emit, emit.fcmp_ordered("<=", a, b)))


@intrinsic
def magnitude(typing: Any, a: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        unsigned = builder.and_(builder.bitcast(arguments[0], _INTS), _INTS([2**31 - 1] * WIDTH))
        return builder.bitcast(unsigned, _FLOATS)

    return _LANES(a), generate


@intrinsic
def load(typing: Any, array: Any, index: Any) -> Any:
    """The sixteen floats from array[index] on."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments, _FLOATS), align=4)

    return _LANES(array, index), generate


@intrinsic
def store(typing: Any, array: Any, index: Any, value: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments, _FLOATS), 4)

    return types.void(array, index, value), generate


@intrinsic
def equal_to(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Bits that say which of the sixteen int32 from array[index] on are `value`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        held = builder.load(_address(context, builder, signature, arguments, _INTS), align=4)
        wanted = _repeat(builder, context.cast(builder, arguments[2], value, types.int32))
        return _bits(builder, builder.icmp_signed("==", held, wanted))

    return types.int64(array, index, value), generate


@intrinsic
def masked(typing: Any, array: Any, index: Any, mask: Any) -> Any:
    """The sixteen int32 from array[index] on, each and-ed with `mask`, as floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        held = builder.load(_address(context, builder, signature, arguments, _INTS), align=4)
        keep = _repeat(builder, context.cast(builder, arguments[2], mask, types.int32))
        return builder.sitofp(builder.and_(held, keep), _FLOATS)

    return _LANES(array, index, mask), generate


@intrinsic
def pack(typing: Any, array: Any, index: Any, bits: Any, plus: Any, target: Any, start: Any) -> Any:
    """Of the sixteen int32 from array[index] on, writes those chosen by `bits` to target[start:].

    Adds `plus` to each, and returns how many they are. All of target[start : start + 16] changes.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        held = builder.load(_address(context, builder, signature, arguments, _INTS), align=4)
        addend = _repeat(builder, context.cast(builder, arguments[3], plus, types.int32))
        chosen = builder.trunc(arguments[2], ir.IntType(WIDTH))
        flags = ir.VectorType(ir.IntType(1), WIDTH)
        compress = cgutils.get_or_insert_function(
            builder.module,
            ir.FunctionType(_INTS, [_INTS, flags, _INTS]),
            f"llvm.experimental.vector.compress.v{WIDTH}i32",
        )
        values = builder.add(held, addend)
        packed = builder.call(compress, [values, builder.bitcast(chosen, flags), _INTS(None)])
        data = context.make_array(target)(context, builder, arguments[4]).data
        place = builder.bitcast(builder.gep(data, [arguments[5]]), _INTS.as_pointer())
        builder.store(packed, place, 4)
        return builder.zext(builder.ctpop(chosen), ir.IntType(64))

    return types.int64(array, index, types.int64, plus, target, types.int64), generate


def _transpose(builder: Any, rows: list[Any]) -> list[Any]:
    """Sixteen rows of eight as eight columns, in shuffles that every vector unit has."""
    pairs = [_shuffle(builder, rows[n], rows[n + 8], list(range(WIDTH))) for n in range(8)]

    def in_fours(a: Any, b: Any, *order: int) -> Any:
        return _shuffle(builder, a, b, [base + n for base in range(0, WIDTH, 4) for n in order])

    fours = []
    for a, b, c, d in (pairs[:4], pairs[4:]):
        low = in_fours(a, b, 0, 16, 1, 17), in_fours(c, d, 0, 16, 1, 17)
        high = in_fours(a, b, 2, 18, 3, 19), in_fours(c, d, 2, 18, 3, 19)
        fours.append([in_fours(*h, n, n + 1, n + 16, n + 17) for h in (low, high) for n in (0, 2)])
    return [
        _shuffle(builder, a, b, [base + half + n for base in (0, 16, 8, 24) for n in range(4)])
        for half in (0, 4)
        for a, b in zip(*fours, strict=True)
    ]


@intrinsic
def gather_columns(typing: Any, keys: Any, index: Any, table: Any) -> Any:
    """The columns of table[key >> KEY_SHIFT], for the sixteen int32 keys from keys[index] on."""
    columns = types.UniTuple(_LANES, ROW)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first_key = _address(context, builder, signature, arguments, _INT)
        data = context.make_array(table)(context, builder, arguments[2]).data
        row_type = ir.VectorType(ir.FloatType(), ROW).as_pointer()
        rows = []
        for lane in range(WIDTH):
            # Atomic, or LLVM loads the keys as a vector and then slowly picks them apart.
            key = builder.load_atomic(builder.gep(first_key, [_INT(lane)]), "unordered", 4)
            pairs = builder.zext(builder.lshr(key, _INT(KEY_SHIFT - 2)), ir.IntType(64))
            row = builder.gep(builder.bitcast(data, ir.DoubleType().as_pointer()), [pairs])
            rows.append(builder.load(builder.bitcast(row, row_type), align=4))
        return context.make_tuple(builder, columns, _transpose(builder, rows))

    return columns(keys, index, table), generate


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
def load_vector(array: Any, block: tuple[int, ...], row: int) -> tuple[Any, Any, Any]:
    """Sixteen three-vectors, from three rows of array[block]."""
    x, y = load(array, block + (row, 0)), load(array, block + (row + 1, 0))  # noqa: RUF005
    return x, y, load(array, block + (row + 2, 0))  # noqa: RUF005


@inlined
def store_vector(array: Any, block: tuple[int, ...], row: int, vectors: Any) -> None:
    store(array, block + (row, 0), vectors[0])  # noqa: RUF005
    store(array, block + (row + 1, 0), vectors[1])  # noqa: RUF005
    store(array, block + (row + 2, 0), vectors[2])  # noqa: RUF005


@inlined
def blocks(count: int) -> int:
    """How many blocks of sixteen hold `count` values."""
    return (count + WIDTH - 1) >> 4
