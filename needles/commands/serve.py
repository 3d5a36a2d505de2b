"""`needles serve`: `panel serve`, with the dashboard at / and on loopback unless told otherwise."""

import argparse
import errno
import gc
import os
import re
import secrets
import socket
from pathlib import Path
from typing import Any

from ..accounts import check_accounts
from ..errors import InputError
from ..limits import Limits, whole_number
from ..locations import APP, LESSONS_VARIABLE

_LOOPBACK = "127.0.0.1"
_RECONNECT_MS = 60_000  # how long a page without a connection is kept
_SWEEP_MS = 5_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", default="5006", help="0 takes a free one (default: 5006)")
    parser.add_argument(
        "--address", default=_LOOPBACK, help=f"where to listen (default: {_LOOPBACK}, this machine)"
    )
    parser.add_argument("--lessons", metavar="FOLDER", help="a folder with lessons of your own")
    parser.epilog = "Other options go to `panel serve`; see `panel serve --help`."
    parser.set_defaults(passed_on=[])


def execute(arguments: argparse.Namespace) -> None:
    Limits.from_environment()  # to name a bad value before anything starts
    if arguments.lessons is not None:
        if not (folder := Path(arguments.lessons).expanduser()).is_dir():
            raise InputError(f"--lessons needs a folder, and {arguments.lessons!r} is not one")
        os.environ[LESSONS_VARIABLE] = str(folder.resolve())
    # These are slow, and `--help` does not need them.
    gc.disable()  # it would go through the growing libraries again and again, and find nothing
    try:
        from panel.command.serve import Serve
        from tornado.web import RedirectHandler
    finally:
        gc.freeze()
        gc.enable()

    class ServeAtRoot(Serve):
        def customize_applications(self, args: Any, applications: Any) -> Any:
            applications["/"] = applications.pop(f"/{APP.name}")
            return super().customize_applications(args, applications)

        def customize_server(self, server: Any) -> Any:
            if server.prefix:  # a container's health check need not know the prefix
                rule = "/health", RedirectHandler, {"url": f"{server.prefix}/health"}
                server._tornado.wildcard_router.add_rules([rule])
            return server

    parser = argparse.ArgumentParser(prog="needles serve", usage="%(prog)s [options]")
    command = ServeAtRoot(parser=parser)
    parser.set_defaults(unused_session_lifetime=_RECONNECT_MS, check_unused_sessions=_SWEEP_MS)
    options = parser.parse_args([str(APP), *arguments.passed_on])
    if options.num_procs != 1 or options.num_threads or options.reuse_sessions:
        raise InputError(
            "--num-procs, --num-threads and --reuse-sessions cannot be used: visitors share one"
            " process, and NEEDLES_THREADS sizes its pool"
        )
    if getattr(options, "server", "tornado") != "tornado":  # an option of newer Panels
        raise InputError("--server cannot be used: the dashboard's routes need Tornado")
    _prepare_login(options)
    if not options.unix_socket:
        options.address = arguments.address
        options.port = _free_port(arguments.address, arguments.port)
        if re.fullmatch(r"[^:]*[^:.\d][^:]*", arguments.address):  # a name, which browsers will use
            listed = options.allow_websocket_origin or []
            options.allow_websocket_origin = [*listed, f"{arguments.address}:{options.port}"]
    try:
        command.invoke(options)
    except ValueError as error:  # how Panel refuses an option
        raise InputError(str(error)) from error


def _prepare_login(options: argparse.Namespace) -> None:
    from panel import config

    check_accounts(options.basic_auth or os.environ.get("PANEL_BASIC_AUTH"))
    if options.basic_auth:
        os.environ.pop("PANEL_BASIC_AUTH", None)  # Panel refuses to be given both
    elif setting := os.environ.get("PANEL_BASIC_AUTH"):
        config.basic_auth = setting  # type: ignore[misc]  # or Panel turns it into lower case
    if not (options.cookie_secret or config.cookie_secret):
        options.cookie_secret = secrets.token_urlsafe(32)  # a login then lasts until a restart


def _free_port(address: str, text: str) -> int:
    port = whole_number("port", text, 0, 65535)
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        with socket.create_server((address, port), family=family) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"port {text} is in use; choose another with --port") from error
        raise InputError(f"cannot listen on {address}:{text}: {error.strerror}") from error
