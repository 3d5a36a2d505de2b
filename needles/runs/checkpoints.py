"""Keeping a run's file up to date while it runs."""

import itertools
import logging
import time
from collections.abc import Sequence
from pathlib import Path

from ..storage.atomic import InUseError, WriteError, remove_partials
from .run import Run
from .runfile import save_run

INTERVAL = 10.0  # seconds
# By default, a large run waits this many times as long as its last write took.
WAIT_PER_WRITE = 30

log = logging.getLogger(__name__)


class Checkpoints:
    """Call `save` at the start, `save_if_due` as often as you like, and `save_last` at the end."""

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

    def save_last(self) -> None:
        """As `save`. But there is no next time, so if the file is in use the run goes beside it."""
        try:
            self.save()
        except InUseError as error:
            names = (self.path.with_stem(f"{self.path.stem}-{n}") for n in itertools.count(2))
            spare = next(path for path in names if not path.exists())
            save_run(self.run, spare, self.kl)
            raise InUseError(f"{error}. The run is saved as {spare} instead") from error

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
