"""Operations on sixteen consecutive int32 of an array at once: search, pack, rank and look up."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from .lanes import LANES
from .llvm import (
    FLOATS,
    HAS_AVX2,
    HAS_AVX512,
    INT,
    INTS,
    LANE_NUMBERS,
    WIDTH,
    address,
    call,
    intrinsic,
    repeat,
    shuffle,
    to_bits,
    to_flags,
)

ROW = 8  # floats in a row of the tables that `gather_columns` reads
# Its keys are row << 11, plus anything below 2⁹. The two zero bits between save a shift per row.
KEY_SHIFT = 11
SLOT_BITS = 14
PER_CACHE_LINE = 16


@intrinsic
def equal_to(typing: Any, array: Any, index: Any, value: Any) -> Any:
    """Bits that say which of the sixteen int32 from array[index] on are `value`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        held = builder.load(address(context, builder, signature, arguments, INTS), align=4)
        wanted = repeat(builder, context.cast(builder, arguments[2], value, types.int32))
        return to_bits(builder, builder.icmp_signed("==", held, wanted))

    return types.int64(array, index, value), generate


@intrinsic
def masked(typing: Any, array: Any, index: Any, mask: Any) -> Any:
    """The sixteen int32 from array[index] on, each and-ed with `mask`, as floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        held = builder.load(address(context, builder, signature, arguments, INTS), align=4)
        keep = repeat(builder, context.cast(builder, arguments[2], mask, types.int32))
        return builder.sitofp(builder.and_(held, keep), FLOATS)

    return LANES(array, index, mask), generate


def _pack_at_once(builder: Any, source: Any, bits: Any, plus: Any, target: Any) -> None:
    held = builder.load(builder.bitcast(source, INTS.as_pointer()), align=4)
    values, chosen = builder.add(held, repeat(builder, plus)), to_flags(builder, bits)
    name = "llvm.experimental.vector.compress.v16i32"
    packed = call(builder, name, INTS, values, chosen, INTS(None))
    builder.store(packed, builder.bitcast(target, INTS.as_pointer()), 4)


def _pack_by_table(builder: Any, source: Any, bits: Any, plus: Any, target: Any) -> None:
    """The table has the chosen lanes' numbers for each choice of eight, a byte for each."""
    row = ir.VectorType(ir.IntType(8), WIDTH)
    chosen = [[n for n in range(WIDTH) if bits >> n & 1] for bits in range(2**WIDTH)]
    rows = ir.ArrayType(row, len(chosen))([row((some + [0] * WIDTH)[:WIDTH]) for some in chosen])
    table = cgutils.global_constant(builder, "packing_order", rows)
    order = builder.zext(builder.load(builder.gep(table, [INT(0), bits])), INTS)
    held = builder.load(builder.bitcast(source, INTS.as_pointer()), align=4)
    packed = call(builder, "llvm.x86.avx2.permd", INTS, held, order)
    builder.store(builder.add(packed, repeat(builder, plus)), builder.bitcast(target, INTS.as_pointer()), 4)


def _pack_in_fours(builder: Any, source: Any, bits: Any, plus: Any, target: Any) -> None:
    """Seldom are more than four chosen, so this takes one turn, whose end can be foreseen."""
    before, turn, after = builder.block, builder.append_basic_block(), builder.append_basic_block()
    builder.branch(turn)
    builder.position_at_end(turn)
    phis = left, place = builder.phi(INT), builder.phi(target.type)
    for _ in range(4):
        lane = builder.and_(builder.cttz(left, ir.IntType(1)(0)), INT(WIDTH - 1))
        builder.store(builder.add(builder.load(builder.gep(source, [lane])), plus), place)
        left, place = builder.and_(left, builder.sub(left, INT(1))), builder.gep(place, [INT(1)])
    for phi, first, later in zip(phis, (bits, target), (left, place), strict=True):
        phi.add_incoming(first, before)
        phi.add_incoming(later, turn)
    builder.cbranch(builder.icmp_unsigned("!=", left, INT(0)), turn, after)
    builder.position_at_end(after)


@intrinsic
def pack(typing: Any, array: Any, index: Any, bits: Any, plus: Any, target: Any, start: Any) -> Any:
    """Of the sixteen int32 from array[index] on, writes those chosen by `bits` from target[start].

    Adds `plus` to each, and returns how many they are. Up to sixteen entries of `target` change.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, place = (address(context, builder, signature, arguments, INT, n) for n in (0, 4))
        chosen = builder.zext(builder.trunc(arguments[2], ir.IntType(WIDTH)), INT)
        emit = _pack_at_once if HAS_AVX512 else _pack_by_table if HAS_AVX2 else _pack_in_fours
        emit(builder, source, chosen, context.cast(builder, arguments[3], plus, types.int32), place)
        return builder.zext(builder.ctpop(chosen), ir.IntType(64))

    return types.int64(array, index, types.int64, plus, target, start), generate


@intrinsic
def numbered(typing: Any, values: Any, first: Any) -> Any:
    """The values with their last SLOT_BITS bits, at most 0.2% of each, replaced by first + lane."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        slots = builder.or_(repeat(builder, builder.trunc(arguments[1], INT)), LANE_NUMBERS)
        kept = builder.and_(builder.bitcast(arguments[0], INTS), INTS([-(2**SLOT_BITS)] * WIDTH))
        return builder.bitcast(builder.or_(kept, slots), FLOATS)

    return LANES(values, types.int64), generate


@intrinsic
def greatest(typing: Any, values: Any) -> Any:
    """The greatest of sixteen `numbered` values, if it is not negative, and its number."""
    result = types.Tuple((types.float32, types.int64))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(arguments[0], INTS)
        top = call(builder, f"llvm.vector.reduce.smax.v{WIDTH}i32", INT, bits)
        slot = builder.zext(builder.and_(top, INT(2**SLOT_BITS - 1)), ir.IntType(64))
        return context.make_tuple(builder, result, [builder.bitcast(top, ir.FloatType()), slot])

    return result(values), generate


def _transpose(builder: Any, rows: list[Any]) -> list[Any]:
    """Sixteen rows of eight as eight columns, in shuffles that every vector unit has."""
    pairs = [shuffle(builder, rows[n], rows[n + 8], list(range(WIDTH))) for n in range(8)]

    def in_fours(a: Any, b: Any, *order: int) -> Any:
        return shuffle(builder, a, b, [base + n for base in range(0, WIDTH, 4) for n in order])

    fours = []
    for a, b, c, d in (pairs[:4], pairs[4:]):
        low = in_fours(a, b, 0, 16, 1, 17), in_fours(c, d, 0, 16, 1, 17)
        high = in_fours(a, b, 2, 18, 3, 19), in_fours(c, d, 2, 18, 3, 19)
        fours.append([in_fours(*h, n, n + 1, n + 16, n + 17) for h in (low, high) for n in (0, 2)])
    return [
        shuffle(builder, a, b, [base + half + n for base in (0, 16, 8, 24) for n in range(4)])
        for half in (0, 4)
        for a, b in zip(*fours, strict=True)
    ]


def _transpose_eight(builder: Any, rows: list[Any]) -> list[Any]:
    """Each half of a row is loaded to where it is needed, which spares the dearest shuffles."""
    four = ir.VectorType(ir.FloatType(), 4)

    def in_fours(a: Any, b: Any, *order: int) -> Any:
        return shuffle(builder, a, b, [base + n for base in (0, 4) for n in order])

    columns = []
    for half in range(2):
        places = [builder.gep(builder.bitcast(row, four.as_pointer()), [INT(half)]) for row in rows]
        parts = [builder.load(place, align=4) for place in places]
        a, b, c, d = (shuffle(builder, parts[n], parts[n + 4], list(range(8))) for n in range(4))
        low = in_fours(a, b, 0, 8, 1, 9), in_fours(c, d, 0, 8, 1, 9)
        high = in_fours(a, b, 2, 10, 3, 11), in_fours(c, d, 2, 10, 3, 11)
        columns += [in_fours(*h, n, n + 1, n + 8, n + 9) for h in (low, high) for n in (0, 2)]
    return columns


@intrinsic
def gather_columns(typing: Any, keys: Any, index: Any, table: Any) -> Any:
    """The columns of table[key >> KEY_SHIFT], for the sixteen int32 keys from keys[index] on."""
    columns = types.UniTuple(LANES, ROW)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first_key = address(context, builder, signature, arguments, INT)
        rows_of = context.make_array(table)(context, builder, arguments[2])
        doubles = builder.bitcast(rows_of.data, ir.DoubleType().as_pointer())
        row_type = ir.VectorType(ir.FloatType(), ROW).as_pointer()
        # KEY_SHIFT − 2. By a number that is not a constant, x86 loads and shifts in one go.
        width = builder.extract_value(rows_of.shape, 1)
        shift = builder.add(builder.trunc(width, INT), INT(KEY_SHIFT - 2 - ROW))
        rows = []
        for lane in range(WIDTH):
            # Atomic, or LLVM loads the keys as a vector and then slowly picks them apart.
            key = builder.load_atomic(builder.gep(first_key, [INT(lane)]), "unordered", 4)
            pairs = builder.zext(builder.lshr(key, shift), ir.IntType(64))
            row = builder.gep(doubles, [pairs])
            rows.append(builder.bitcast(row, row_type))
        if WIDTH == 8:
            return context.make_tuple(builder, columns, _transpose_eight(builder, rows))
        rows = [builder.load(row, align=4) for row in rows]
        return context.make_tuple(builder, columns, _transpose(builder, rows))

    return columns(keys, index, table), generate
