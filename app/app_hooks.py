"""Panel calls these as the server starts and stops."""

import asyncio
import gc
import sys
from concurrent.futures import Future
from importlib import import_module
from typing import Any

import panel as pn
from tornado.ioloop import PeriodicCallback

from needles.accounts import check_accounts
from needles.errors import InputError

# Importing `page` here defines its component before any browser connects.
from . import page  # noqa: F401
from .server import resources, routes, startup
from .server.memory import prefer_returnable_memory, return_freed_memory
from .server.pace import pace, wait_for
from .server.visits import lobby

# Panel imports this file before it builds its routes and its login, which is what these change.
routes.install()
pn.config.browser_info = False  # a model in every page, which nothing reads


def _module(name: str) -> Any:
    """The simulation and the plots take seconds to import, which the start does not wait for."""
    return import_module(name, __package__)


def on_server_loaded(_: object) -> None:
    try:
        check_accounts(pn.config.basic_auth)
        resources.limits()
    except InputError as error:  # Bokeh would log it, and serve all the same
        startup.pages.cancel()
        sys.exit(str(error))
    gc.set_threshold(10_000, 10, 100)  # full collections are left to `Lobby.collect`
    prefer_returnable_memory()
    loop = lobby().loop = asyncio.get_event_loop()
    resources.scheduler().give_way = lambda: wait_for(loop)

    def prepare_pages() -> None:
        _module(".views.shell").prepare()
        keeper = _module(".server.kept.keeper").keeper()
        keeper.recover()
        loop.call_soon_threadsafe(lambda: PeriodicCallback(keeper.advance, 2000).start())

    startup.load(
        [
            (prepare_pages, startup.pages),
            (startup.warm_up, startup.kernels),
            (lambda: _module(".views.shell").prepare_the_rest(), Future()),
        ]
    )
    startup.kernels.add_done_callback(lambda _: lobby().arrange())
    PeriodicCallback(lobby().arrange, 500).start()
    PeriodicCallback(pace.adjust, 500).start()
    PeriodicCallback(lobby().collect, 2000).start()
    PeriodicCallback(return_freed_memory, 20_000).start()


def on_server_unloaded(_: object) -> None:
    if not startup.pages.cancelled():
        startup.pages.result()
        _module(".server.kept.keeper").keeper().close()
