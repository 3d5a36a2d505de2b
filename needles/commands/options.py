"""The options that set parameters, made from their table."""

import argparse
from collections.abc import Collection
from typing import Any

from ..parameters import OF_A_RUN, TABLE, checked, checked_wavenumbers


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_parameter(parser: argparse.ArgumentParser, name: str) -> None:
    """Its value stays text, or None if it is not given, for `checked` to judge."""
    row = TABLE[name]
    meaning = "A wavenumber for the ISF; may be repeated." if name == "kl" else row.hint
    allowed = row.requirement[0].upper() + row.requirement[1:]
    text = f"{meaning} {allowed} (default: {row.automatic or row.default})"
    action = "append" if name == "kl" else "store"
    parser.add_argument(flag(name), action=action, help=text.replace("%", "%%"))


def add_run_options(parser: argparse.ArgumentParser, without: Collection[str] = ()) -> None:
    for name in dict.fromkeys((*OF_A_RUN, *TABLE)):
        if name not in without:
            add_parameter(parser, name)


def given_parameters(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name, None) for name in OF_A_RUN}
    return {name: value for name, value in given.items() if value is not None}


def given_wavenumbers(arguments: argparse.Namespace) -> tuple[float, ...]:
    return checked_wavenumbers(arguments.kl or TABLE["kl"].default)


def given_threads(arguments: argparse.Namespace) -> int | None:
    return None if arguments.threads is None else checked("threads", arguments.threads)
