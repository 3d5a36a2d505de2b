"""A real server on loopback, and pages in real Chromium that must stay quiet and local."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect, sync_playwright

# Long enough for a busy machine that has to compile the kernels first.
PATIENCE_SECONDS = int(os.environ.get("NEEDLES_TEST_PATIENCE", 180))


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def _serve(log, *options, command=("needles", "serve"), path="/", env=None, launcher=None):
    port = free_port()
    url = f"http://localhost:{port}{path}"
    with log.open("w") as output:
        process = subprocess.Popen(
            [*(launcher or (sys.executable, "-m")), *command, "--port", str(port), *options],
            stdout=output,
            stderr=subprocess.STDOUT,
            env={"NEEDLES_DATA": str(log.parent / "data"), **(env or os.environ)},
        )
    try:
        _wait_until_listening(process, port, log)
        yield url
    finally:
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
    assert "Traceback" not in log.read_text(), log.read_text()


def _wait_until_listening(process, port, log):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while process.poll() is None and time.monotonic() < deadline:
        if "Starting Bokeh server with process id" in log.read_text():
            return
        time.sleep(0.1)
    pytest.fail(f"The server did not start on port {port}:\n{log.read_text()}")


@pytest.fixture(scope="session")
def serve(tmp_path_factory):
    """`with serve(*options) as url` runs a server of your own. A traceback in its log fails."""
    return lambda *options, **how: _serve(
        tmp_path_factory.mktemp("server") / "log", *options, **how
    )


@pytest.fixture(scope="session")
def server(serve):
    """The address of the `needles serve` that the tests share, ending in /."""
    with serve() as url:
        yield url


@pytest.fixture(scope="module")
def browser():
    """Not for the session: while Playwright is open, no other event loop can run in this thread."""
    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("chromium-browser")
        chromium = playwright.chromium.launch(executable_path=path)
        yield chromium
        chromium.close()


@pytest.fixture
def visit(browser, request):
    """`visit("?pe=0")` opens a page as a new visitor; other arguments are Playwright's.

    The test fails if the page logs an error or asks another host for anything.
    """
    contexts, problems = [], []

    def open_page(query="", url=None, ready=".shell", **options):
        url = url or request.getfixturevalue("server")
        context = browser.new_context(**{"viewport": {"width": 1440, "height": 900}, **options})
        contexts.append(context)
        context.set_default_timeout(1000 * PATIENCE_SECONDS)

        def foreign(address):
            return urlsplit(address).netloc not in ("", urlsplit(url).netloc)

        def refuse(route):
            problems.append(f"request to {route.request.url}")
            route.abort()

        context.route(foreign, refuse)
        page = context.new_page()
        page.on("websocket", lambda ws: foreign(ws.url) and problems.append(f"socket to {ws.url}"))
        page.on("console", lambda line: line.type == "error" and problems.append(line.text))
        page.on("pageerror", lambda error: problems.append(error.stack or str(error)))
        page.goto(url + query)
        page.locator(ready).first.wait_for()
        return page

    yield open_page
    seen = list(problems)
    for context in contexts:
        context.close()
    assert not seen, "\n".join(dict.fromkeys(seen))
