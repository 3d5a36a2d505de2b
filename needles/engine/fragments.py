"""Lets numba leave an inlined helper as LLVM code, to be optimised in the kernel that calls it.

By itself numba makes machine code of each helper with all that it calls, so whatever lies six calls
deep is optimised seven times. These are private parts of numba: run the tests after upgrading it.
"""

from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler


class _Fragment(JITCodeLibrary):
    """Can be linked, but not run."""

    codegen = SimpleNamespace(set_env=lambda *_: None)  # only objects need an environment

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True

    def get_pointer_to_function(self, name: str) -> int:
        self._ensure_finalized()
        return 0


class FragmentCompiler(Compiler):
    def compile_extra(self, function: Callable[..., Any]) -> Any:
        self.state.library = _Fragment(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)
