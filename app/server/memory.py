"""Memory is promised before it is used, so that a refusal comes at the start and not halfway."""

import ctypes
import platform
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from weakref import WeakKeyDictionary

import psutil

from needles.errors import InputError
from needles.limits import MB

_M_MMAP_THRESHOLD, _M_ARENA_MAX, _PR_SET_THP_DISABLE = -3, -8, 41
_GLIBC = ctypes.CDLL(None) if platform.libc_ver()[0] == "glibc" else None


class NoRoomError(InputError):
    """The server is at a limit, and may have room later."""


def prefer_returnable_memory() -> None:
    """Left alone, glibc keeps what a large array has freed, in a heap for each thread."""
    if _GLIBC:
        _GLIBC.mallopt(_M_MMAP_THRESHOLD, 2**18)
        _GLIBC.mallopt(_M_ARENA_MAX, 2)
        # Huge pages would take up the parts of a correlator that its run has not reached.
        _GLIBC.prctl(_PR_SET_THP_DISABLE, *map(ctypes.c_ulong, (1, 0, 0, 0)))


def return_freed_memory() -> None:
    if _GLIBC:
        _GLIBC.malloc_trim(0)


class _Holder:
    pass


class Memory:
    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.make_room: Callable[[], bool] = lambda: False  # says whether it released anything
        self._process = psutil.Process()
        self._at_rest = self._process.memory_info().rss
        self._promises: WeakKeyDictionary[object, tuple[int, int]] = WeakKeyDictionary()
        self._lock = threading.Lock()

    def reserve(self, holder: object, size: int, *, shared: object = None, spare: int = 0) -> None:
        """Replaces what `holder` had, until it is released or collected, or raises NoRoomError.

        Holders of the same `shared` object pay for it once. `spare` bytes must be left over.
        """
        promise = id(holder if shared is None else shared), size
        while not self._promise(holder, promise, spare):
            self.check_possible(size + spare)
            if not self.make_room():
                raise NoRoomError(
                    f"The server has no room for another {size / MB:,.0f} MB just now."
                    " Try again in a moment, or with something smaller."
                )

    @contextmanager
    def reserving(self, size: int) -> Iterator[None]:
        holder = _Holder()
        self.reserve(holder, size)
        try:
            yield
        finally:
            self.release(holder)

    def check_possible(self, size: int) -> None:
        if size > self.limit - self._at_rest:
            raise InputError(
                f"This needs about {size / MB:,.0f} MB of memory, more than this server allows."
            )

    def release(self, holder: object) -> None:
        with self._lock:
            self._promises.pop(holder, None)

    def _promise(self, holder: object, promise: tuple[int, int], spare: int) -> bool:
        with self._lock:
            before = sum(dict(self._promises.values()).values())
            others = [held for other, held in self._promises.items() if other is not holder]
            after = sum(dict([*others, promise]).values())
            # What is really in use counts too, for all that no promise covers.
            used = max(self._at_rest + before, self._process.memory_info().rss)
            if after > before and used + after - before + spare > self.limit:
                return False
            self._promises[holder] = promise
            return True
