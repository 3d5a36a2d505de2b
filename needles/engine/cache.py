"""numba's cache of compiled kernels, made to outlast a damaged file and a full disk."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache


class KernelCache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._files = f"*.{function.__qualname__.split('.')[-1]}-*.nb[ci]"

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            return super().load_overload(sig, target_context)
        except Exception:  # unpickling a damaged file can raise anything
            _warn(f"Compiled kernels in {self.cache_path} are damaged, and are compiled again.")
            # All of them, or a new index could point at the code for other arguments.
            for path in Path(self.cache_path).glob(self._files):
                with suppress(OSError):
                    path.unlink()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        try:
            super().save_overload(sig, data)
        except Exception as error:  # also from a damaged index that could not be removed
            _warn(
                f"Compiled kernels cannot be kept in {self.cache_path}"
                f" ({getattr(error, 'strerror', error)}), so every start compiles them."
                " NUMBA_CACHE_DIR chooses another folder."
            )


@cache  # once, and not for each kernel
def _warn(text: str) -> None:
    logging.getLogger(__name__).warning(text)
