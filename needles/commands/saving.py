"""A run on the terminal that keeps its file up to date, however it ends."""

import argparse
import math
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from ..results.run_result import RunResult
from ..runs.bars import complete_with_bar
from ..runs.checkpoints import INTERVAL, Checkpoints
from ..runs.snapshot import Snapshot


def _seconds(text: str) -> float:
    try:
        if 0 <= (seconds := float(text)) < math.inf:
            return seconds
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"must be a number of seconds, not {text[:40]!r}")


def add_checkpoint_option(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--checkpoint-every",
        type=_seconds,
        metavar="SECONDS",
        help=f"time between saves (default {INTERVAL:g}, and longer for a large run)",
    )


@contextmanager
def stopping_on_sigterm() -> Iterator[None]:
    """Treats SIGTERM like Ctrl-C, since that is how a batch system asks a job to stop."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)


def report(snapshot: Snapshot, *, as_json: bool) -> None:
    result = RunResult.of(snapshot)
    print(result.to_bytes(".json").decode() if as_json else result)


def complete_and_save(checkpoints: Checkpoints, threads: int | None, *, as_json: bool) -> None:
    with stopping_on_sigterm():
        try:
            checkpoints.save()
            snapshot = complete_with_bar(
                checkpoints.run, threads, lambda _: checkpoints.save_if_due()
            )
            try:
                checkpoints.save_last()
            finally:  # the result is worth having even if the disk is full
                report(replace(snapshot, kl=checkpoints.kl), as_json=as_json)
        except KeyboardInterrupt:
            checkpoints.save_last()
            join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
            command = join(["needles", "resume", str(checkpoints.path)])
            print(f"Stopped and saved. To go on: {command}", file=sys.stderr)
            raise
