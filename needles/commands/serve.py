"""`needles serve`: `panel serve`, with the dashboard at / and on loopback unless told otherwise."""

import argparse
import errno
import socket
from typing import Any

from ..errors import InputError
from ..locations import APP

_LOOPBACK = "127.0.0.1"
_EVERY_ADDRESS = ("", "0.0.0.0", "::")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", default="5006", help="0 takes a free one (default: 5006)")
    parser.add_argument(
        "--address", default=_LOOPBACK, help=f"where to listen (default: {_LOOPBACK}, this machine)"
    )
    parser.epilog = "Other options go to `panel serve`; see `panel serve --help`."
    parser.set_defaults(passed_on=[])


def execute(arguments: argparse.Namespace) -> None:
    from panel.command.serve import Serve  # slow, and `--help` does not need it

    class ServeAtRoot(Serve):
        def customize_applications(self, args: Any, applications: Any) -> Any:
            applications["/"] = applications.pop(f"/{APP.name}")
            return super().customize_applications(args, applications)

    parser = argparse.ArgumentParser(prog="needles serve", usage="%(prog)s [options]")
    command = ServeAtRoot(parser=parser)
    options = parser.parse_args([str(APP), *arguments.passed_on])
    if not options.unix_socket:
        options.address = arguments.address
        options.port = _free_port(arguments.address, arguments.port)
        # Bokeh alone accepts only `localhost`, and a page opened by address would stay blank.
        own = [f"{host}:{options.port}" for host in _own_names(arguments.address)]
        options.allow_websocket_origin = [*(options.allow_websocket_origin or []), *own]
    try:
        command.invoke(options)
    except ValueError as error:  # how Panel refuses an option
        raise InputError(str(error)) from error


def _own_names(address: str) -> list[str]:
    names = {"localhost", _LOOPBACK, socket.gethostname() if address in _EVERY_ADDRESS else address}
    return sorted(name.lower() for name in names if ":" not in name)


def _free_port(address: str, text: str) -> int:
    if not (text.isdecimal() and len(text) <= 5 and int(text) <= 65535):
        raise InputError(f"port must be a whole number from 0 to 65535, not {text[:40]!r}")
    family = socket.AF_INET6 if ":" in address else socket.AF_INET
    try:
        with socket.create_server((address, int(text)), family=family) as probe:
            return int(probe.getsockname()[1])
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise InputError(f"port {text} is in use; choose another with --port") from error
        raise InputError(f"cannot listen on {address}:{text}: {error.strerror}") from error
