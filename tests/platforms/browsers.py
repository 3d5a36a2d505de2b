"""Debian's Firefox and WebKit, which Playwright cannot drive, behind one small interface."""

import base64
import json
import os
import subprocess
import time
from contextlib import suppress
from pathlib import Path
from urllib.error import HTTPError
from urllib.request import ProxyHandler, Request, build_opener

from websockets.sync.client import connect

from tests.browser.conftest import PATIENCE_SECONDS, free_port

# What a test's expressions may call.
HELPERS = """
const all = (css, root = document) => [...root.querySelectorAll(css),
  ...[...root.querySelectorAll("*")].flatMap((e) => (e.shadowRoot ? all(css, e.shadowRoot) : []))];
const seen = (css) => all(css).filter((e) => e.getClientRects().length);
const text = (css) => seen(css).map((e) => e.innerText).join(" ");
const buttons = (name) => seen("button").filter((e) => e.innerText.trim() === name);
const filled = (layer) => layer.data_source.get_length();
const plotted = () => seen("[data-figure]").filter((e) => e.plot?.renderers.some(filled)).length;
"""


def eventually(attempt, what, despite=()):
    """The first true result of `attempt`."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while time.monotonic() < deadline:
        with suppress(*despite):
            if result := attempt():
                return result
        time.sleep(0.3)
    raise TimeoutError(what)


class Browser:
    """A subclass has `navigate`, `evaluate`, `act`, `resize`, `picture` and `errors`."""

    def start(self, home, *command, **variables):
        with (home / "log").open("w") as log:
            variables = os.environ | {"HOME": str(home)} | variables
            self.process = subprocess.Popen(command, env=variables, stdout=log, stderr=log)

    def close(self):
        self.process.terminate()
        self.process.wait(60)

    def value(self, expression):
        code = f"(() => {{ {HELPERS} return JSON.stringify(({expression}) ?? null); }})()"
        return json.loads(self.evaluate(code))

    def until(self, expression):
        return eventually(lambda: self.value(expression), expression)

    def open(self, url):
        self.navigate(url)
        self.until("seen('.shell:not([inert])').length")

    def drag(self, element, start, end):
        """Sideways, between two fractions of the element's width."""
        self.until(f"Boolean({element})")
        self.value(f"{element}.scrollIntoView({{block: 'nearest'}})")
        box = self.value(f"{element}.getBoundingClientRect()")
        y = int(box["y"] + box["height"] / 2)
        first, *rest = (
            {"type": "pointerMove", "x": int(box["x"] + at * box["width"]), "y": y, "duration": 50}
            for at in (start, (start + end) / 2, end)
        )
        down, up = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self.act([{"type": "pointer", "id": "mouse", "actions": [first, down, *rest, up]}])

    def click(self, element):
        self.drag(element, 0.5, 0.5)

    def screenshot(self):
        return base64.b64decode(self.picture())


class Firefox(Browser):
    """Through WebDriver BiDi."""

    packages = ("firefox-esr",)

    def __init__(self, home, display):
        # A proxy where nothing listens keeps Firefox's own requests on this machine.
        nowhere, port = free_port(), free_port()
        preferences = {
            "network.proxy.type": 1,
            "network.proxy.http": "127.0.0.1",
            "network.proxy.http_port": nowhere,
            "network.proxy.ssl": "127.0.0.1",
            "network.proxy.ssl_port": nowhere,
            "network.proxy.failover_direct": False,
            "network.proxy.allow_bypass": False,
            "network.dns.disablePrefetch": True,
            "network.trr.mode": 5,
            "network.captive-portal-service.enabled": False,
            "network.connectivity-service.enabled": False,
            "toolkit.telemetry.enabled": False,
            "datareporting.policy.dataSubmissionEnabled": False,
            "app.normandy.enabled": False,
            "webgl.force-enabled": True,
        }
        lines = (f'user_pref("{key}", {json.dumps(value)});' for key, value in preferences.items())
        (home / "user.js").write_text("\n".join(lines))
        options = ("--profile", home, "--no-remote", f"--remote-debugging-port={port}")
        self.start(home, "firefox-esr", *options, "about:blank", DISPLAY=display)
        address, self._errors = f"ws://127.0.0.1:{port}/session", []
        self._socket = eventually(
            lambda: connect(address, max_size=None, ping_interval=None, proxy=None).__enter__(),
            "Firefox's start",
            despite=[OSError],
        )
        self.version = self._call("session.new", capabilities={})["capabilities"]["browserVersion"]
        self._call("session.subscribe", events=["log.entryAdded"])
        self._tab = self._call("browsingContext.getTree")["contexts"][0]["context"]

    def _call(self, method, **parameters):
        self._socket.send(json.dumps({"id": 1, "method": method, "params": parameters}))
        while (message := json.loads(self._socket.recv(PATIENCE_SECONDS)))["type"] == "event":
            if message["params"]["level"] == "error":
                self._errors.append(message["params"]["text"])
        if message["type"] == "error":
            raise RuntimeError(message["message"])
        return message["result"]

    def navigate(self, url):
        self._call("browsingContext.navigate", context=self._tab, url=url, wait="interactive")

    def evaluate(self, code):
        where = {"context": self._tab}
        answer = self._call("script.evaluate", expression=code, target=where, awaitPromise=False)
        if answer["type"] != "success":
            raise RuntimeError(answer["exceptionDetails"]["text"])
        return answer["result"].get("value")

    def act(self, actions):
        self._call("input.performActions", context=self._tab, actions=actions)

    def resize(self, width, height):
        size = {"width": width, "height": height}
        self._call("browsingContext.setViewport", context=self._tab, viewport=size)

    def picture(self):
        return self._call("browsingContext.captureScreenshot", context=self._tab)["data"]

    def errors(self):
        """Those since the last call, less what Bokeh says of a page that is being left."""
        self.evaluate("0")
        errors, self._errors = self._errors, []
        return [error for error in errors if "not connected so cannot send" not in error]


class WebKit(Browser):
    """Through classic WebDriver, which has no log: each page is asked to keep one."""

    packages = ("webkit2gtk-driver", "dbus-x11")
    _KEEP_ERRORS = """!window.left && (() => {
      window.errors = [];
      console.error = (...words) => errors.push(words.join(" "));
      addEventListener("error", (e) => errors.push(e.message ?? `no ${e.target.outerHTML}`), true);
      addEventListener("unhandledrejection", (e) => errors.push(String(e.reason)));
      return true;
    })()"""

    def __init__(self, home, display):
        port = free_port()
        self.start(home, "WebKitWebDriver", f"--port={port}", "--host=127.0.0.1", DISPLAY=display)
        self._address = f"http://127.0.0.1:{port}/session"
        program = next(Path("/usr/lib").glob("*/webkit2gtk-4.*/MiniBrowser"))
        options = {"binary": str(program), "args": ["--automation"]}
        wanted = {"alwaysMatch": {"pageLoadStrategy": "none", "webkitgtk:browserOptions": options}}
        session = eventually(
            lambda: self._call("", capabilities=wanted), "WebKit's start", despite=[OSError]
        )
        self._address += f"/{session['sessionId']}"
        self.version = session["capabilities"]["browserVersion"]

    def _call(self, path, method="POST", **body):
        data = json.dumps(body).encode() if method == "POST" else None
        request = Request(self._address + path, data, method=method)
        try:
            with build_opener(ProxyHandler({})).open(request, timeout=PATIENCE_SECONDS) as answer:
                return json.load(answer)["value"]
        except HTTPError as error:
            raise RuntimeError(error.read().decode()) from None

    def navigate(self, url):
        self.evaluate("window.left = true")
        self._call("/url", url=url)
        eventually(lambda: self.evaluate(self._KEEP_ERRORS), url, despite=[RuntimeError])

    def evaluate(self, code):
        return self._call("/execute/sync", script=f"return {code}", args=[])

    def act(self, actions):
        self._call("/actions", actions=actions)

    def resize(self, width, height):
        self._call("/window/rect", width=width, height=height + 38)  # with the address bar

    def picture(self):
        return self._call("/screenshot", "GET")

    def errors(self):
        return self.evaluate("errors.splice(0)")

    def close(self):
        try:
            self._call("", "DELETE")
        finally:
            super().close()
