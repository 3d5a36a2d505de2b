"""Helpers that write LLVM vector code, for `lanes` and `keys`.

numba's loop vectoriser can neither transpose rows nor turn comparisons into bits, and the
neighbour search needs both. LLVM lowers these vectors to what the CPU has, such as AVX-512 or AVX2.
"""

from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils
from numba.core.registry import cpu_target

intrinsic: Any = extending.intrinsic  # its type hints do not know that `typing` is passed for us

_FEATURES = cpu_target.target_context.codegen().magic_tuple()[2].split(",")
UNIT = next((name for name in ("avx512f", "avx2") if f"+{name}" in _FEATURES), "other")
# The lanes of a block. More than a register holds would leave too few registers.
WIDTH_BITS = 4 if UNIT == "avx512f" else 3
WIDTH = 1 << WIDTH_BITS
INT = ir.IntType(32)
FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
INTS = ir.VectorType(INT, WIDTH)
LANE_NUMBERS = INTS(list(range(WIDTH)))


def shuffle(builder: Any, a: Any, b: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(a, b, ir.Constant(ir.VectorType(INT, len(order)), order))


def repeat(builder: Any, scalar: Any, width: int = WIDTH) -> Any:
    empty = ir.Constant(ir.VectorType(scalar.type, width), ir.Undefined)
    return shuffle(builder, builder.insert_element(empty, scalar, INT(0)), empty, [0] * width)


def to_bits(builder: Any, flags: Any) -> Any:
    return builder.zext(builder.bitcast(flags, ir.IntType(flags.type.count)), ir.IntType(64))


def to_flags(builder: Any, bits: Any) -> Any:
    short = builder.trunc(bits, ir.IntType(WIDTH))
    return builder.bitcast(short, ir.VectorType(ir.IntType(1), WIDTH))


def call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    """Calls one of LLVM's intrinsics."""
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def address(
    context: Any, builder: Any, signature: Any, arguments: Any, vector: Any, position: int = 0
) -> Any:
    """A pointer to `vector` at array[index], which are the arguments from `position` on."""
    array_type, index_type = signature.args[position : position + 2]
    array = context.make_array(array_type)(context, builder, arguments[position])
    values = cgutils.unpack_tuple(builder, arguments[position + 1])
    index = [
        context.cast(builder, value, kind, types.intp)
        for value, kind in zip(values, index_type, strict=True)
    ]
    item = cgutils.get_item_pointer(context, builder, array_type, array, index)
    return builder.bitcast(item, vector.as_pointer())
