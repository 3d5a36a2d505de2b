"""Panel calls these as the server starts and stops."""

import gc
import logging

from tornado.websocket import WebSocketClosedError

# Importing `session` here spares the first visitor that wait, and defines every component before
# any browser connects.
from . import compute, session  # noqa: F401


def on_server_loaded(_: object) -> None:
    gc.freeze()  # or every full collection stalls all visitors to go through the libraries
    compute.start()
    logging.getLogger("asyncio").addFilter(_is_news)


def _is_news(record: logging.LogRecord) -> bool:
    """Panel logs a traceback whenever a tab closes while a frame is on its way."""
    return not (record.exc_info and isinstance(record.exc_info[1], WebSocketClosedError))
