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


class Visitor:
    def __init__(self, port: int, cookie: str = "") -> None:
        self.address, self.cookie = f"127.0.0.1:{port}", cookie
        self.models: dict[str, dict[str, Any]] = {}  # attributes by id
        self.changes: dict[str, int] = {}  # how often each model has changed
        self.frames = self.run = 0  # pictures so far, and the number of the run in the last
        self.in_sight = self.reading = True
        self.closed = False
        self._ids = itertools.count()
        self._changed = asyncio.Event()
        self._found: dict[tuple[str, str], str] = {}

    async def open(self, query: str = "") -> None:
        headers = {"Cookie": self.cookie}
        page = await AsyncHTTPClient(force_instance=True).fetch(
            f"http://{self.address}/?{query}", headers=headers, request_timeout=120
        )
        self.cookie = self.cookie or page.headers["Set-Cookie"].split(";")[0]
        (token,) = re.findall(r'"token":"([^"]+)"', page.body.decode())
        request = HTTPRequest(f"ws://{self.address}/ws", headers=headers, request_timeout=120)
        self.socket = await websocket_connect(request, subprotocols=["bokeh", token])
        await self._receive()
        self.send("PULL-DOC-REQ", {})
        self._learn((await self._receive())[0])
        self._event("document_ready", {})
        self._tasks = [asyncio.create_task(job()) for job in (self._listen, self._report)]

    def close(self) -> None:
        for task in self._tasks:
            task.cancel()
        self.socket.close()

    def find(self, kind: str, text: str = "") -> str:
        """The id of the first component of a class whose values hold `text`, or of a source."""
        if (kind, text) not in self._found:
            for name, model in self.models.items():
                if model.get("name") == kind and text in str(self.values(name)):
                    return self._found.setdefault((kind, text), name)
        return self._found.get((kind, text), "")

    def values(self, component: str) -> dict[str, Any]:
        return self.models.get(self.models.get(component, {}).get("data", {}).get("id"), {})

    def tell(self, component: str, message: Any) -> None:
        self._event("data_event", {"model": {"id": component}, "data": _encoded(message)})

    async def until(self, condition: Callable[[], object], seconds: float = 120) -> None:
        async with asyncio.timeout(seconds):
            while not condition():
                self._changed.clear()
                await self._changed.wait()

    def send(self, kind: str, content: object) -> None:
        for part in ({"msgid": str(next(self._ids)), "msgtype": kind}, {}, content):
            with suppress(WebSocketClosedError):
                written = self.socket.write_message(json.dumps(part))
                written.add_done_callback(lambda done: done.cancelled() or done.exception())

    def _event(self, name: str, values: dict[str, Any]) -> None:
        data = {"type": "event", "name": name, "values": _encoded(values)}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self.send("PATCH-DOC", {"events": [event]})

    async def _report(self) -> None:
        while True:
            if self.in_sight:
                self.tell(self.find("Shell"), {"theme": "light"})
            await asyncio.sleep(1)

    async def _listen(self) -> None:
        with suppress(EOFError):
            while True:
                while not self.reading:
                    await asyncio.sleep(0.1)
                content, buffers = await self._receive()
                for event in content.get("events", []):
                    self._apply(event, buffers)
                self._changed.set()
        self.closed = True
        self._changed.set()

    async def _receive(self) -> tuple[dict[str, Any], dict[str, bytes]]:
        async def part() -> Any:
            if (message := await self.socket.read_message()) is None:
                raise EOFError
            return message

        header, _, content = [json.loads(await part()) for _ in range(3)]
        pairs = [(await part(), await part()) for _ in range(header.get("num_buffers", 0))]
        return content, {json.loads(name)["id"]: data for name, data in pairs}

    def _apply(self, event: dict[str, Any], buffers: dict[str, bytes]) -> None:
        name = event.get("model", {}).get("id")
        self.changes[name] = self.changes.get(name, 0) + 1
        if event["kind"] != "ModelChanged":
            return
        self._learn(event["new"])
        self.models.setdefault(name, {})[event["attr"]] = event["new"]
        if event["attr"] == "frame":
            serial, run = struct.unpack_from("<2f", buffers[event["new"]["data"]["id"]])
            self.frames, self.run = self.frames + 1, int(run)
            self.tell(self.find("NeedleViewer"), {"drawn": int(serial)})

    def _learn(self, value: Any) -> None:
        if isinstance(value, dict):
            if value.get("type") == "object" and "id" in value:
                self.models[value["id"]] = value.get("attributes", {})
            value = list(value.values())
        for item in value if isinstance(value, list) else ():
            self._learn(item)


def _encoded(value: Any) -> Any:
    if isinstance(value, dict) and value.keys() != {"id"} and "type" not in value:
        return {"type": "map", "entries": [[key, _encoded(item)] for key, item in value.items()]}
    return value
