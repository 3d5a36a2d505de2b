"""Flags, made from the tables of parameters and options."""

import argparse
from collections.abc import Mapping
from dataclasses import fields, replace
from typing import Any

from ..parameters import OF_A_RUN, TABLE, checked, checked_wavenumbers


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_parameter(parser: argparse.ArgumentParser, name: str, **form: Any) -> None:
    """Its value stays text, or None if it is not given, for `checked` to judge."""
    row, action = TABLE[name], "store"
    if name == "kl":
        row, action = replace(row, hint="A wavenumber for the ISF; may be repeated."), "append"
    meaning = f"{row.hint} {row.requirement.capitalize()}." if form.get("required") else row.help
    form.setdefault("action", action)
    parser.add_argument(flag(name), help=meaning.replace("%", "%%"), **form)


def add_axis(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--x",
        type=lambda text: text.replace("-", "_"),
        choices=OF_A_RUN,
        metavar="PARAMETER",
        help="on the axis of a sweep's figures (default: n-star, or else the first that varies)",
    )


def add_options(group: Any, options: Any, **special: Mapping[str, Any] | None) -> None:
    """A flag for each field of the class `options`, but for those whose `special` is None."""
    for one in fields(options):
        meaning, value, choices = one.metadata.values()
        form = {"metavar": value or None, "choices": choices or None, "default": one.default}
        form = {"action": "store_true"} if one.default is False else form
        if (further := special.get(one.name, {})) is not None:
            default = f" (default: {one.default})" if one.default else ""
            group.add_argument(flag(one.name), help=meaning + default, **form | dict(further))


def add_run_options(parser: argparse.ArgumentParser) -> None:
    for name in dict.fromkeys((*OF_A_RUN, *TABLE)):
        add_parameter(parser, name)


def given_parameters(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name, None) for name in OF_A_RUN}
    return {name: value for name, value in given.items() if value is not None}


def given_wavenumbers(arguments: argparse.Namespace) -> tuple[float, ...]:
    return checked_wavenumbers(arguments.kl or TABLE["kl"].default)


def given_threads(arguments: argparse.Namespace) -> int | None:
    return None if arguments.threads is None else checked("threads", arguments.threads)
