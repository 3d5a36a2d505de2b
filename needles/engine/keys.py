"""Operations on a block of consecutive int32 at once: search, pack, rank and look up."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils

from .lanes import LANES
from .llvm import (
    FLOATS,
    INT,
    INTS,
    LANE_NUMBERS,
    UNIT,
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
    """Bits that say which int32 of the block at array[index] are `value`."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        held = builder.load(address(context, builder, signature, arguments, INTS), align=4)
        wanted = repeat(builder, context.cast(builder, arguments[2], value, types.int32))
        return to_bits(builder, builder.icmp_signed("==", held, wanted))

    return types.int64(array, index, value), generate


@intrinsic
def masked(typing: Any, array: Any, index: Any, mask: Any) -> Any:
    """The block of int32 at array[index], each and-ed with `mask`, as floats."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        held = builder.load(address(context, builder, signature, arguments, INTS), align=4)
        keep = repeat(builder, context.cast(builder, arguments[2], mask, types.int32))
        return builder.sitofp(builder.and_(held, keep), FLOATS)

    return LANES(array, index, mask), generate


def _store_plus(builder: Any, values: Any, plus: Any, target: Any) -> None:
    place = builder.bitcast(target, INTS.as_pointer())
    builder.store(builder.add(values, repeat(builder, plus)), place, 4)


def _pack_at_once(builder: Any, source: Any, bits: Any, plus: Any, target: Any) -> None:
    held = builder.load(builder.bitcast(source, INTS.as_pointer()), align=4)
    name = f"llvm.experimental.vector.compress.v{WIDTH}i32"
    packed = call(builder, name, INTS, held, to_flags(builder, bits), INTS(None))
    _store_plus(builder, packed, plus, target)


def _pack_by_table(builder: Any, source: Any, bits: Any, plus: Any, target: Any) -> None:
    """For each choice of lanes, the table has their numbers."""
    row = ir.VectorType(ir.IntType(8), WIDTH)
    choices = [[n for n in range(WIDTH) if choice >> n & 1] for choice in range(2**WIDTH)]
    rows = [row(chosen + [0] * (WIDTH - len(chosen))) for chosen in choices]
    table = cgutils.global_constant(builder, "packing", ir.ArrayType(row, len(rows))(rows))
    order = builder.zext(builder.load(builder.gep(table, [INT(0), bits])), INTS)
    held = builder.load(builder.bitcast(source, INTS.as_pointer()), align=4)
    _store_plus(builder, call(builder, "llvm.x86.avx2.permd", INTS, held, order), plus, target)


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


_PACKERS = {"avx512f": _pack_at_once, "avx2": _pack_by_table, "other": _pack_in_fours}


@intrinsic
def pack(typing: Any, array: Any, index: Any, bits: Any, plus: Any, target: Any, start: Any) -> Any:
    """Of the block of int32 at array[index], writes those chosen by `bits` from target[start].

    Adds `plus` to each, and returns how many they are. Up to a block of `target` changes.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        source, place = (address(context, builder, signature, arguments, INT, n) for n in (0, 4))
        chosen = builder.zext(builder.trunc(arguments[2], ir.IntType(WIDTH)), INT)
        emit = _PACKERS[UNIT]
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
    """The greatest of the `numbered` values, if it is not negative, and its number."""
    result = types.Tuple((types.float32, types.int64))

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = builder.bitcast(arguments[0], INTS)
        top = call(builder, f"llvm.vector.reduce.smax.v{WIDTH}i32", INT, bits)
        slot = builder.zext(builder.and_(top, INT(2**SLOT_BITS - 1)), ir.IntType(64))
        return context.make_tuple(builder, result, [builder.bitcast(top, ir.FloatType()), slot])

    return result(values), generate


def _transpose_fours(builder: Any, a: Any, b: Any, c: Any, d: Any) -> list[Any]:
    """Within each four lanes, in shuffles that every vector unit has."""

    def mixed(a: Any, b: Any, *order: int) -> Any:
        return shuffle(builder, a, b, [base + n for base in range(0, WIDTH, 4) for n in order])

    low, high = (
        [mixed(*two, n, n + WIDTH, n + 1, n + 1 + WIDTH) for two in ((a, b), (c, d))]
        for n in (0, 2)
    )
    return [mixed(*two, n, n + 1, n + WIDTH, n + 1 + WIDTH) for two in (low, high) for n in (0, 2)]


def _joined(builder: Any, places: list[Any]) -> list[Any]:
    """Loads a part of each row, and lays it beside that of the row half a block later."""
    part = ir.VectorType(ir.FloatType(), WIDTH // 2).as_pointer()
    parts = [builder.load(builder.bitcast(place, part), align=4) for place in places]
    pairs = zip(parts, parts[WIDTH // 2 :], strict=False)
    return [shuffle(builder, a, b, list(range(WIDTH))) for a, b in pairs]


def _columns_of_eight(builder: Any, rows: list[Any]) -> list[Any]:
    later_halves = [builder.gep(row, [INT(2)]) for row in rows]
    halves = (_joined(builder, places) for places in (rows, later_halves))
    return [column for half in halves for column in _transpose_fours(builder, *half)]


def _columns_of_sixteen(builder: Any, rows: list[Any]) -> list[Any]:
    pairs = _joined(builder, rows)
    fours = _transpose_fours(builder, *pairs[:4]), _transpose_fours(builder, *pairs[4:])
    return [
        shuffle(builder, a, b, [base + half + n for base in (0, 16, 8, 24) for n in range(4)])
        for half in (0, 4)
        for a, b in zip(*fours, strict=True)
    ]


@intrinsic
def gather_columns(typing: Any, keys: Any, index: Any, table: Any) -> Any:
    """The columns of table[key >> KEY_SHIFT], for the block of int32 keys at keys[index]."""
    columns = types.UniTuple(LANES, ROW)

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first_key = address(context, builder, signature, arguments, INT)
        rows_of = context.make_array(table)(context, builder, arguments[2])
        doubles = builder.bitcast(rows_of.data, ir.DoubleType().as_pointer())
        # KEY_SHIFT − 2. By a number that is not a constant, x86 loads and shifts in one go.
        width = builder.extract_value(rows_of.shape, 1)
        shift = builder.add(builder.trunc(width, INT), INT(KEY_SHIFT - 2 - ROW))
        rows = []
        for lane in range(WIDTH):
            # Atomic, or LLVM loads the keys as a vector and then slowly picks them apart.
            key = builder.load_atomic(builder.gep(first_key, [INT(lane)]), "unordered", 4)
            pairs = builder.zext(builder.lshr(key, shift), ir.IntType(64))
            rows.append(builder.gep(doubles, [pairs]))
        transposed = _columns_of_sixteen if WIDTH == 16 else _columns_of_eight
        return context.make_tuple(builder, columns, transposed(builder, rows))

    return columns(keys, index, table), generate
