"""What `fit` and `analyse` say before their result."""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TextIO

from tqdm import tqdm


def aside(arguments: argparse.Namespace) -> TextIO:
    """JSON has standard output to itself."""
    return sys.stderr if arguments.json else sys.stdout


def tell_understood(
    arguments: argparse.Namespace, lines: Sequence[str], warnings: Sequence[str]
) -> None:
    """The warnings come with the result, unless there will be none."""
    print(*lines, sep="\n  ", file=aside(arguments), flush=True)
    for warning in warnings if arguments.show else ():
        print(f"Warning: {warning}", file=aside(arguments))


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[float], object]]:
    with tqdm(total=100, bar_format=doing + " {l_bar}{bar}|", leave=False, disable=None) as bar:
        yield lambda done: bar.update(max(int(100 * done) - bar.n, 0))
