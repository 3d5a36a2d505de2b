"""`needles run`."""

import argparse
from dataclasses import fields, replace

from ..parameters import RANGES, Parameters, checked_wavenumbers
from ..runs.run import Run
from .reporting import complete_with_bar, report


def add_arguments(parser: argparse.ArgumentParser) -> None:
    def number(name: str, meaning: str, default: str, action: str = "store") -> None:
        flag = "--" + name.replace("_", "-")
        parser.add_argument(flag, action=action, help=f"{meaning}: {RANGES[name]} ({default})")

    number("n_star", "density n L³", "default 256")
    number("pe", "Péclet number", "default 125")
    number("kl", "a wavenumber for the ISF", "default 4; may be repeated", action="append")
    number("seed", "random seed", "default 1")
    parser.add_argument("--quality", help="quick (default), or precise to extrapolate to dt = 0")
    number("time", "time to measure for, in τ_rot⁰", "default: enough for τ_rot")
    number("box", "side of the box, in L", "default: at least 1,000 needles")
    number("dt", "this one time step, with no ladder and no extrapolation", "default: a ladder")
    number("burn_in", "time to discard first", "default: from the disengagement time")
    number("replicas", "independent boxes at each step", "default 2")
    number("threads", "threads, which never change the result", "default: all cores")
    parser.add_argument("--json", action="store_true", help="print one JSON object")


def execute(arguments: argparse.Namespace) -> None:
    given = {field.name: getattr(arguments, field.name) for field in fields(Parameters)}
    run = Run(Parameters(**{name: value for name, value in given.items() if value is not None}))
    wavenumbers = checked_wavenumbers(arguments.kl or 4)
    snapshot = complete_with_bar(run, arguments.threads)
    report(replace(snapshot, kl=wavenumbers), as_json=arguments.json)
