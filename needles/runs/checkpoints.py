"""Keeping a run's file up to date while it runs."""

import logging
import time
from collections.abc import Sequence
from pathlib import Path

from ..storage.atomic import WriteError, remove_partials
from .run import Run
from .runfile import save_run

INTERVAL = 10.0  # seconds
# By default, a large run waits this many times as long as its last write took.
WAIT_PER_WRITE = 30

log = logging.getLogger(__name__)


class Checkpoints:
    """Call `save` at the start and at the end, and `save_if_due` as often as you like between."""

    def __init__(
        self, run: Run, path: Path, kl: Sequence[float] = (4.0,), interval: float | None = None
    ) -> None:
        self.run, self.path, self.kl = run, path, tuple(kl)
        self.error: WriteError | None = None  # of the latest write
        self._interval = interval
        self._due = time.monotonic() + (INTERVAL if interval is None else interval)
        remove_partials(path)

    def save(self) -> None:
        """Raises `WriteError` if it cannot. The last good file is then still there."""
        began = time.thread_time()
        try:
            save_run(self.run, self.path, self.kl)
            self.error = None
        except WriteError as error:
            self.error = error
            raise
        finally:
            wait = max(INTERVAL, WAIT_PER_WRITE * (time.thread_time() - began))
            self._due = time.monotonic() + (wait if self._interval is None else self._interval)

    def save_if_due(self) -> None:
        """A failure is logged and does not stop the run: there may be room again next time."""
        if time.monotonic() < self._due:
            return
        warned = self.error is not None
        try:
            self.save()
        except WriteError as error:
            if not warned:
                log.warning("%s. The last checkpoint is kept, and the run goes on.", error)
