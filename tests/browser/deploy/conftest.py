import os
import shutil
import socket
import subprocess
import time
from contextlib import suppress

import pytest

from tests.browser.conftest import free_port
from tests.environments import CHECKOUT

PATIENCE_SECONDS = 300


class Service:
    """A process that listens on a port, and can be stopped and started again."""

    def __init__(self, command, port, log, **options):
        self.command, self.port, self.log, self.options = command, port, log, options
        self.process = None

    def start(self):
        with self.log.open("a") as output:
            self.process = subprocess.Popen(
                self.command, stdout=output, stderr=output, **self.options
            )
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self.process.poll() is None and time.monotonic() < deadline:
            with suppress(OSError), socket.create_connection(("127.0.0.1", self.port)):
                return self
            time.sleep(0.1)
        pytest.fail(f"{self.command} did not start:\n{self.log.read_text()}")

    def stop(self):
        self.process.terminate()
        try:
            return self.process.wait(60)
        finally:
            self.process.kill()


@pytest.fixture
def service(tmp_path):
    """`service(lambda port: command)` starts a process, which is stopped after the test."""
    started = []

    def start(command, port=None, **options):
        port = port or free_port()
        started.append(Service(command(port), port, tmp_path / f"{port}.log", **options))
        return started[-1].start()

    start.free_port = free_port
    yield start
    for running in started:
        running.stop()


@pytest.fixture
def nginx(service, tmp_path):
    """`nginx(port, upstream)` runs deploy/nginx.conf, with only its two ports changed."""
    program = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")
    if program is None:
        pytest.skip("nginx is not installed; `make test` installs it where it can")

    def start(port, upstream):
        site = (CHECKOUT / "deploy/nginx.conf").read_text().replace(":5006", f":{upstream}")
        site = site.replace("listen 80;", f"listen 127.0.0.1:{port};")
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        folders = "".join(f"{kind}_temp_path {tmp_path}/{kind};" for kind in kinds)
        (tmp_path / "nginx.conf").write_text(
            f"daemon off; master_process off; pid {tmp_path}/pid; error_log stderr; events {{}}"
            f" http {{ access_log off; {folders}\n{site} }}"
        )
        return service(lambda _: [program, "-e", "stderr", "-c", tmp_path / "nginx.conf"], port)

    return start
