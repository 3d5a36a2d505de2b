"""Running to the end, for scripts and the command line."""

from collections.abc import Callable

from ..parameters import checked
from .run import Run
from .scheduler import Scheduler
from .snapshot import Snapshot


def complete(
    run: Run, threads: int | None = None, watch: Callable[[Run], None] | None = None
) -> Snapshot:
    """Advances `run` to its end, and calls `watch` five times a second on the calling thread."""
    with Scheduler(None if threads is None else int(checked("threads", threads))) as scheduler:
        ticket = scheduler.add(run)
        while not ticket.over.wait(0.2):
            if watch is not None:
                watch(run)
    if ticket.error is not None:
        raise ticket.error
    return run.snapshot()
