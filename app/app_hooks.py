"""Panel calls these as the server starts and stops."""

import gc
import logging

from tornado.ioloop import PeriodicCallback
from tornado.websocket import WebSocketClosedError

# Importing `session` here spares the first visitor that wait, and defines every component before
# any browser connects.
from . import session  # noqa: F401
from .kept.keeper import keeper
from .server import pages, resources, routes
from .server.memory import prefer_returnable_memory, return_freed_memory
from .server.pace import pace
from .server.visits import lobby

# Panel imports this file before it builds its routes and its login, which is what these change.
routes.install()
pages.replace_login_pages()


def on_server_loaded(_: object) -> None:
    gc.freeze()  # or every full collection stalls all visitors to go through the libraries
    # A full one takes a second with a class's pages open, and Panel makes one after any has gone.
    gc.set_threshold(10_000, 10, 100)
    prefer_returnable_memory()
    resources.scheduler()
    keeper().recover()
    # These are not a page's callbacks, which wait for as long as its browser does not read.
    for chore, seconds in [
        (lobby().arrange, 0.5),
        (pace.adjust, 0.5),
        (keeper().advance, 2),
        (return_freed_memory, 20),
    ]:
        PeriodicCallback(chore, 1000 * seconds).start()
    logging.getLogger("asyncio").addFilter(_is_news)


def on_server_unloaded(_: object) -> None:
    keeper().close()


def _is_news(record: logging.LogRecord) -> bool:
    """Panel logs a traceback whenever a tab closes while a frame is on its way."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
