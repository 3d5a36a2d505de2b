"""Hints to the compiler and the processor. None changes a result."""

from typing import Any

from llvmlite import ir
from numba import types

from .llvm import INT, address, call, intrinsic


def _expecting(outcome: bool) -> Any:
    @intrinsic
    def expect(typing: Any, condition: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            flag = ir.IntType(1)
            return call(builder, "llvm.expect.i1", flag, arguments[0], flag(outcome))

        return types.boolean(types.boolean), generate

    return expect


# These keep a branch a branch, so that the processor runs ahead of the condition, and they move
# the saving of registers to the rare side.
usually, seldom = _expecting(True), _expecting(False)


@intrinsic
def prefetch(typing: Any, array: Any, index: Any) -> Any:
    """Asks for array[index] to be cached. An index past the end is harmless."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        place = address(context, builder, signature, arguments, ir.IntType(8))
        call(builder, "llvm.prefetch.p0", ir.VoidType(), place, INT(0), INT(3), INT(1))

    return types.void(array, index), generate


@intrinsic
def keep_apart(typing: Any) -> Any:
    """Keeps the kernel that says this out of its caller, so that each has all the registers."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.function.attributes.add("noinline")

    return types.void(), generate
