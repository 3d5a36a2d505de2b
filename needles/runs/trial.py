"""Trying a stranger's run file in a process of its own, before a server's threads take it on.

A thread cannot be stopped. A malformed file can crash the HDF5 library or keep it busy, and with a
dense crowd of needles that touch, the engine takes minutes to give up.
"""

import os
import subprocess
import sys
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from ..errors import JamError
from ..parameters import BodyKind
from .runfile import RunFileError, load_run, read_results
from .stage import new_system
from .warmup import warm_up

CPU_SECONDS = 30.0  # compiling does not count
WALL_SECONDS = 600
STEPS = 2
_POLL_SECONDS = 0.1
_YET_TO_COMPILE = {BodyKind.ROD: 77, BodyKind.FILAMENT: 78}  # a trial's exit codes


def try_out(contents: bytes, *, name: str, max_bytes: int) -> None:
    """Raises `RunFileError` if the file hangs, jams or crashes. `load_run` names other faults."""
    # Only a trial can say whether the file needs further kernels, which take long to compile.
    outcome = _outcome(contents, max_bytes, BodyKind.NEEDLE)
    for body, code in _YET_TO_COMPILE.items():
        if outcome == code:
            outcome = _outcome(contents, max_bytes, body)
    if outcome:
        raise RunFileError(f"{name} is damaged: a trial of its first steps did not get through")


def _outcome(contents: bytes, max_bytes: int, body: BodyKind) -> int:
    # The child finds the package where this process did, and not by its working directory.
    script = f"import sys; sys.path.insert(0, sys.argv[1]); import {__name__} as m; m._attempt()"
    arguments = map(str, (Path(__file__).parents[2], max_bytes, body))
    command = [sys.executable, "-P", "-c", script, *arguments]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe) as child:
        assert child.stdout is not None
        child.stdout.readline()  # it has compiled, and waits for the file
        watchdog = threading.Thread(target=_end_when_over_time, args=[child], daemon=True)
        watchdog.start()
        child.communicate(contents)
    watchdog.join()
    return child.returncode


def _end_when_over_time(child: "subprocess.Popen[bytes]") -> None:
    """Watches from outside, since Windows has no timer of CPU time."""
    with suppress(psutil.NoSuchProcess):
        # On Windows, a virtual environment's python only launches the real one.
        process = psutil.Process(child.pid)
        family = [*process.children(recursive=True), process]

        def spent() -> float:
            return sum(sum(member.cpu_times()[:2]) for member in family)

        most, deadline = spent() + CPU_SECONDS, time.monotonic() + WALL_SECONDS
        while spent() < most and time.monotonic() < deadline:
            time.sleep(_POLL_SECONDS)
            if child.returncode is not None:
                return
        for member in family:
            member.kill()


def _attempt() -> None:
    if hasattr(os, "nice"):  # answering visitors comes first
        os.nice(4)
    max_bytes, compiled = int(sys.argv[2]), BodyKind(sys.argv[3])
    warm_up()
    warm_up(compiled)
    print(flush=True)
    contents = sys.stdin.buffer.read()
    try:
        saved = read_results(contents, max_bytes=max_bytes)
        if (body := saved.snapshot.parameters.body) != compiled:
            sys.exit(_YET_TO_COMPILE[body])
        run = load_run(contents, max_bytes=max_bytes)
        for stage in run.stages:
            if "pose" in (state := stage.export_state()):
                system = new_system(run.plan, stage.plan, run.parameters)
                system.restore_state(state)
                system.advance(STEPS)
    except RunFileError:
        return
    except JamError:
        sys.exit(1)
