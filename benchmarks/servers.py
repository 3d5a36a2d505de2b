"""Servers on loopback for the load tests: this checkout's, the release's, and a bare Panel page."""

import asyncio
import io
import os
import socket
import subprocess
import sys
import tarfile
import tempfile
import time
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

HERE = Path(__file__).resolve().parents[1]
RELEASE = "8e37110"
_SECONDS_TO_START = 180
_ONE_SLIDER = """
import panel as pn
from bokeh.plotting import figure

plot = figure()
plot.line(list(range(100)), list(range(100)))
pn.Column(pn.widgets.FloatSlider(), plot).servable()
"""


class Server:
    def __init__(self, process: psutil.Process, port: int, tree: Path, start: float) -> None:
        self.process, self.port, self.tree = process, port, tree
        self.seconds_to_answer = start

    @property
    def megabytes(self) -> float:
        return self.process.memory_info().rss / 1e6

    @property
    def loop_seconds(self) -> float:
        """The CPU time of the main thread, which is the event loop's."""
        main = self.process.threads()[0]
        return main.user_time + main.system_time

    async def cores_used(self, seconds: float) -> float:
        before = sum(self.process.cpu_times()[:2])
        await asyncio.sleep(seconds)
        return (sum(self.process.cpu_times()[:2]) - before) / seconds


def release_tree() -> Path:
    """The release's files, kept in the virtual environment along with their compiled kernels."""
    tree = Path(sys.prefix) / f"release-{RELEASE}"
    if not tree.exists():
        archive = subprocess.run(
            ["git", "archive", RELEASE], cwd=HERE, capture_output=True, check=True
        )
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(tree, filter="data")
    return tree


def compile_kernels(tree: Path) -> None:
    script = "from needles.runs.warmup import warm_up; warm_up()"
    subprocess.run([sys.executable, "-c", script], cwd=tree, check=True)


@contextmanager
def serving(tree: Path = HERE, *, one_core: bool = False, bare: bool = False) -> Iterator[Server]:
    """With the default limits. With `one_core` the server has one to itself, and no other."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    me = psutil.Process()
    cores = me.cpu_affinity() if one_core else []
    with tempfile.TemporaryDirectory() as data:
        command, path = ["needles", "serve"], ""
        if bare:
            (page := Path(data) / "bare.py").write_text(_ONE_SLIDER)
            command, path = ["panel", "serve", str(page), "--address=127.0.0.1"], "bare"
        command += [f"--port={port}", "--log-level=error"]
        if one_core:
            me.cpu_affinity(cores[:1])  # which the server inherits
        began = time.monotonic()
        process = subprocess.Popen(
            [sys.executable, "-m", *command],
            cwd=tree,
            env=os.environ | {"NEEDLES_DATA": data},
            stdout=subprocess.DEVNULL,
            # Apart from its visitors, as a service is: Chromium raises its own priority if it may.
            start_new_session=True,
        )
        if one_core:
            me.cpu_affinity(cores[1:] or cores)
        try:
            _wait_for_a_page(f"http://127.0.0.1:{port}/{path}?view=runs", process)
            yield Server(psutil.Process(process.pid), port, tree, time.monotonic() - began)
        finally:
            process.terminate()
            process.wait()
            if one_core:
                me.cpu_affinity(cores)


def _wait_for_a_page(address: str, process: "subprocess.Popen[bytes]") -> None:
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    deadline = time.monotonic() + _SECONDS_TO_START
    while process.poll() is None and time.monotonic() < deadline:
        with suppress(OSError), opener.open(address):
            return
        time.sleep(0.05)
    raise RuntimeError("the server did not start")
