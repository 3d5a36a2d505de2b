"""The names that the server answers to.

Any site can point a name of its own at this machine, and its pages would then count as ours.
"""

import asyncio
import ipaddress
import socket
from collections.abc import Iterable
from functools import cache
from typing import Any

from bokeh.server.util import match_host
from bokeh.settings import settings
from tornado.web import RequestHandler

from .pages import templates


class KnownHostsOnly(RequestHandler):
    application: Any

    async def prepare(self) -> None:
        origins = [*self.application.websocket_origins, *settings.allowed_ws_origin()]
        if not await is_known(self.request.host_name, origins):
            host = self.request.host[:300]
            advice = (
                f"This server does not answer to the name {host}. To allow it, start the server"
                f" with --allow-websocket-origin {host}, or add it to BOKEH_ALLOW_WS_ORIGIN."
            )
            self.refuse(403, "Unknown host name", advice)
        elif (rest := super().prepare()) is not None:
            await rest

    def refuse(self, status: int, heading: str, text: str) -> None:
        """Ends the request with a page that says why."""
        self.set_status(status)
        self.finish(templates().get_template("message.html").render(heading=heading, text=text))


async def is_known(name: str, origins: Iterable[str]) -> bool:
    """Ports are not compared: a proxy changes them, and they do not say whose a name is."""
    name = name.lower().removesuffix(".")
    return (
        _is_address(name)
        or name.rpartition(".")[2] == "localhost"
        or any(match_host(name, origin.lower().strip().partition(":")[0]) for origin in origins)
        or name in _own_names()
        or name == await asyncio.to_thread(_full_name)
    )


def _is_address(name: str) -> bool:
    try:
        ipaddress.ip_address(name.strip("[]"))
    except ValueError:
        return False
    return True


def _own_names() -> tuple[str, ...]:
    name = socket.gethostname().lower()
    short = name.partition(".")[0]
    return name, short, f"{short}.local"


@cache
def _full_name() -> str:
    """This asks the name server, which can take seconds."""
    return socket.getfqdn().lower()
