"""Trying a stranger's run file in a process of its own, before a server's threads take it on.

Needles that touch exactly, which no run gives, can collide for ever within one step, and a thread
cannot be stopped. A crash of the HDF5 library on a malformed file stays in this process too.
"""

import signal
import subprocess
import sys
from pathlib import Path

from .runfile import RunFileError, load_run, read_results
from .stage import new_system
from .warmup import warm_up

CPU_SECONDS = 20.0  # for reading, and again for the steps; compiling does not count
WALL_SECONDS = 600
STEPS = 2


def try_out(contents: bytes, *, name: str, max_bytes: int) -> None:
    """Raises `RunFileError` if the file hangs or crashes. `load_run` names other faults."""
    # The child finds the package where this process did, and not by its working directory.
    script = f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as m; m._attempt()"
    arguments = [str(Path(__file__).parents[2]), str(max_bytes), str(CPU_SECONDS)]
    try:
        command = [sys.executable, "-P", "-c", script, *arguments]
        passed = not subprocess.run(command, input=contents, timeout=WALL_SECONDS).returncode
    except subprocess.TimeoutExpired:
        passed = False
    if not passed:
        raise RunFileError(f"{name} is damaged: a trial of its first steps did not get through")


def _die_after(cpu_seconds: float) -> None:
    """By a signal's default action, which also ends a kernel. 0 calls it off."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_VIRTUAL, cpu_seconds)


def _attempt() -> None:
    max_bytes, cpu_seconds = int(sys.argv[2]), float(sys.argv[3])
    _die_after(cpu_seconds)
    try:
        contents = sys.stdin.buffer.read()
        read_results(contents, max_bytes=max_bytes)
        run = load_run(contents, max_bytes=max_bytes)
    except RunFileError:
        return
    finally:
        _die_after(0)
    warm_up()
    _die_after(cpu_seconds)
    for stage in run.stages:
        if "pose" in (state := stage.export_state()):
            system = new_system(run.plan, stage.plan, run.parameters.seed)
            system.restore_state(state)
            system.advance(STEPS)
    _die_after(0)
