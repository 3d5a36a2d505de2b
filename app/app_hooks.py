"""Panel calls these as the server starts and stops. It may import this file several times."""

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

from .page import open_page
from .server import internals, login, logout, resources, routes, startup
from .server.memory import prefer_returnable_memory, return_freed_memory
from .server.pace import pace, wait_for
from .server.restart import restart_on_change
from .server.visits import lobby


def _module(name: str) -> Any:
    """The simulation and the plots take seconds to import, which the start does not wait for."""
    return import_module(name, __package__)


def on_server_loaded(server_context: Any) -> None:
    """Before the first request, and once for each address that the dashboard has."""
    context = server_context.application_context
    try:
        if (server := internals.server_of(context)) is None:
            raise InputError("the dashboard's routes need Tornado, so --server cannot be used")
        routes.install(server, context)
        server_context.open_page = open_page
        if lobby().loop is None:
            _start(server, context)
    except InputError as error:  # Bokeh would log it, and serve all the same
        startup.pages.cancel()
        sys.exit(str(error))


def _start(server: Any, context: Any) -> None:
    # The login and the process are shared, so beside another app they are left as they are.
    alone = all(other.application is context.application for other in server.applications.values())
    logout.install(server)
    if alone:
        login.install(server)
        gc.set_threshold(10_000, 10, 100)  # full collections are left to `Lobby.collect`
        PeriodicCallback(lobby().collect, 2000).start()
        prefer_returnable_memory()
    check_accounts(pn.config.basic_auth)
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
        ],
        freeze=alone,
    )
    startup.kernels.add_done_callback(lambda _: lobby().arrange())
    PeriodicCallback(lobby().arrange, 500).start()
    PeriodicCallback(pace.adjust, 500).start()
    PeriodicCallback(return_freed_memory, 20_000).start()
    if pn.config.autoreload:
        restart_on_change(before=lambda: on_server_unloaded(None))


def on_server_unloaded(_: object) -> None:
    if not startup.pages.cancelled():
        startup.pages.result()
        _module(".server.kept.keeper").keeper().close()
