"""The one of each that a server has: its limits, its pool of threads and its memory."""

import os
import sys
from contextlib import suppress
from functools import cache

from needles.limits import MB, Limits
from needles.runs.scheduler import Scheduler

from .memory import Memory

_POOL_NICENESS = 4


@cache
def limits() -> Limits:
    return Limits.from_environment()


@cache
def memory() -> Memory:
    return Memory(limits().max_memory_mb * MB)


@cache
def scheduler() -> Scheduler:
    return Scheduler(limits().threads, _lower_priority)


def _lower_priority() -> None:
    """A browser on this machine comes before simulating. Only Linux has this for each thread."""
    if sys.platform == "linux":
        with suppress(OSError):
            os.nice(_POOL_NICENESS)
