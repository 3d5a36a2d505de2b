"""The options that `needles run` and `needles sweep` share."""

import argparse
from dataclasses import fields
from typing import Any

from ..parameters import RANGES, Parameters, checked


def add_number(
    parser: argparse.ArgumentParser, name: str, meaning: str, default: str, action: str = "store"
) -> None:
    flag = "--" + name.replace("_", "-")
    parser.add_argument(flag, action=action, help=f"{meaning}: {RANGES[name]} ({default})")


def add_run_options(parser: argparse.ArgumentParser) -> None:
    def number(name: str, meaning: str, default: str, action: str = "store") -> None:
        add_number(parser, name, meaning, default, action)

    number("kl", "a wavenumber for the ISF", "default 4; may be repeated", action="append")
    number("seed", "random seed", "default 1")
    parser.add_argument("--quality", help="quick (default), or precise to extrapolate to dt = 0")
    number("time", "time to measure for, in τ_rot⁰", "default: enough for τ_rot")
    number("box", "side of the box, in L", "default: at least 1,000 needles")
    number("dt", "this one time step, with no ladder and no extrapolation", "default: a ladder")
    number("burn_in", "time to discard first", "default: from the disengagement time")
    number("replicas", "independent boxes at each step", "default 2")
    number("threads", "threads, which never change the result", "default: all cores")


def given_parameters(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {field.name: getattr(arguments, field.name) for field in fields(Parameters)}
    return {name: value for name, value in given.items() if value is not None}


def given_threads(arguments: argparse.Namespace) -> int | None:
    return None if arguments.threads is None else int(checked("threads", arguments.threads))
