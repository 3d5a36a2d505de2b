"""What `fit` and `analyse` say, and how they write their result."""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from tqdm import tqdm

from ..errors import InputError
from ..storage.atomic import write_atomically


def refuse_input_as_output(output: Path, *inputs: Path) -> None:
    if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
        raise InputError(f"the output would overwrite the input {output.name}")


def save(output: Path, contents: bytes) -> None:
    existed = output.exists()
    write_atomically(output, contents)
    if existed:
        print(f"Replaced {output}.", file=sys.stderr)


@contextmanager
def printed_after(result: str) -> Iterator[None]:
    """Prints `result` after the block, which saves it: a closed pipe or a full disk costs one."""
    try:
        yield
    finally:
        print(result)


def aside(arguments: argparse.Namespace) -> TextIO:
    """JSON has standard output to itself."""
    return sys.stderr if arguments.json else sys.stdout


def print_understood(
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
