"""A visitor without a browser: it speaks to a dashboard on this machine as the page does."""

import asyncio
import itertools
import json
import re
import struct
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import WebSocketClosedError, websocket_connect

_ANSWER_EVERY = 4  # patches, as in assets/scripts/ui/mirror.js


class Connection:
    """A page's request, and Bokeh's websocket."""

    def __init__(self, port: int, cookie: str = "") -> None:
        self.address, self.cookie = f"127.0.0.1:{port}", cookie
        self._ids = itertools.count()

    async def connect(self, query: str = "", path: str = "") -> dict[str, Any]:
        """The Bokeh document."""
        headers = {"Cookie": self.cookie}
        page = await AsyncHTTPClient(force_instance=True).fetch(
            f"http://{self.address}{path or '/'}?{query}", headers=headers, request_timeout=120
        )
        self.cookie = self.cookie or page.headers.get("Set-Cookie", "").split(";")[0]
        (token,) = re.findall(r'"token":"([^"]+)"', page.body.decode())
        request = HTTPRequest(f"ws://{self.address}{path}/ws", headers=headers, request_timeout=120)
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        self.socket.protocol.set_nodelay(True)  # type: ignore[union-attr]  # as browsers do
        await self.receive()
        self.send("PULL-DOC-REQ", {})
        while "doc" not in (content := (await self.receive())[0]):
            pass
        self.event("document_ready", {})
        return content["doc"]

    def send(self, kind: str, content: object) -> None:
        for part in ({"msgid": str(next(self._ids)), "msgtype": kind}, {}, content):
            with suppress(WebSocketClosedError):
                written = self.socket.write_message(json.dumps(part))
                written.add_done_callback(lambda done: done.cancelled() or done.exception())

    def event(self, name: str, values: dict[str, Any]) -> None:
        entries = {"type": "map", "entries": list(values.items())}
        data = {"type": "event", "name": name, "values": entries}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self.send("PATCH-DOC", {"events": [event]})

    async def receive(self) -> tuple[dict[str, Any], list[bytes]]:
        async def part() -> Any:
            if (message := await self.socket.read_message()) is None:
                raise EOFError
            return message

        header, _, content = [json.loads(await part()) for _ in range(3)]
        buffers = [await part() for _ in range(2 * header.get("num_buffers", 0))]
        return content, buffers[1::2]


class Visitor(Connection):
    def __init__(self, port: int, cookie: str = "") -> None:
        super().__init__(port, cookie)
        self.parts: dict[str, dict[str, Any]] = {}  # each component's values, by its name
        self.frames = self.run = 0  # the 3D view's messages so far, and the run in the last
        self.in_sight = self.reading = True
        self.closed = False
        self._applied = self._answered = 0
        self._changed = asyncio.Event()
        self._found: dict[tuple[str, str], str] = {}

    async def open(self, query: str = "") -> None:
        (self.bridge,) = (await self.connect(query))["roots"]
        self.session = self.bridge["attributes"]["data"]["attributes"]["session"]
        self._say("hello")
        self._tasks = [asyncio.create_task(job()) for job in (self._listen, self._report)]
        await self.until(lambda: self.parts or self.closed)

    def close(self, code: int | None = 1001) -> None:
        """With the code that a browser sends as its tab is closed."""
        for task in self._tasks:
            task.cancel()
        self.socket.close(code)

    def find(self, script: str, text: str = "") -> str:
        """The name of the first component that has this script, and values that hold `text`."""
        if (script, text) not in self._found:
            for name, values in self.parts.items():
                if values["script"] == script and text in str(values):
                    return self._found.setdefault((script, text), name)
        return self._found.get((script, text), "")

    def values(self, name: str) -> dict[str, Any]:
        return self.parts.get(name, {})

    def plot(self, title: str) -> dict[str, Any] | None:
        """What the plot of that name was last fed."""
        return next((v["feed"] for v in self.parts.values() if v.get("title") == title), None)

    def tell(self, name: str, message: Any) -> None:
        self._answered = self._applied
        self._say([self._applied, name, message])

    async def until(self, condition: Callable[[], object], seconds: float = 120) -> None:
        async with asyncio.timeout(seconds):
            while not condition():
                self._changed.clear()
                await self._changed.wait()

    def _say(self, message: Any) -> None:
        self.event("data_event", {"model": {"id": self.bridge["id"]}, "data": json.dumps(message)})

    async def _report(self) -> None:
        while True:
            if self.in_sight:
                self.tell(self.find("ui/shell.js"), "in sight")
            await asyncio.sleep(2)

    async def _listen(self) -> None:
        with suppress(EOFError):
            while True:
                while not self.reading:
                    await asyncio.sleep(0.1)
                for patch in (await self.receive())[1]:
                    self._apply(patch)
                self._changed.set()
        self.closed = True
        self._changed.set()

    def _apply(self, data: bytes) -> None:
        start = 4 + struct.unpack_from("<I", data)[0]

        def with_bytes(value: dict[str, Any]) -> Any:
            ends = value.get("$bytes")
            return data[start + ends[0] : start + ends[1]] if ends else value

        patch = json.loads(data[4:start], object_hook=with_bytes)
        new = {
            name: {"script": script, **values} for name, (script, values) in patch["new"].items()
        }
        self._applied += 1
        for name, values in (new | patch["changed"]).items():
            self.parts.setdefault(name, {}).update(values)
            if values.get("clip"):
                self._draw(name, values["clip"])
        for name in patch["gone"]:
            del self.parts[name]
        if self._applied - self._answered >= _ANSWER_EVERY:
            self.tell("", None)

    def _draw(self, viewer: str, clip: dict[str, Any]) -> None:
        self.frames, self.run = self.frames + 1, clip["run"]
        self.tell(viewer, {"drawn": clip["serial"]})
