"""What `fit` and `analyse` print, and how they write their result."""

import argparse
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from tqdm import tqdm

from ..cautions import Caution, as_lines
from ..errors import InputError
from ..results.base import Result, checked_ending
from ..storage.atomic import write_atomically


def add_output_options(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--json", action="store_true", help="print the result as one JSON object")
    add("--show", action="store_true", help="only show how the input is understood")
    add("-o", "--output", type=Path, help="write a .csv, a .json, or figures as .png, .svg or .pdf")


class AnalysisOutput:
    """Where the options of `add_output_options` send each part. It refuses a bad output at once."""

    def __init__(self, arguments: argparse.Namespace, *inputs: Path) -> None:
        self._json, self._show, self._output = arguments.json, arguments.show, arguments.output
        self.aside = sys.stderr if self._json else sys.stdout  # JSON has standard output to itself
        if output := self._output:
            checked_ending(output.suffix.lower())
            if output.exists() and any(path.exists() and output.samefile(path) for path in inputs):
                raise InputError(f"the output would overwrite the input {output.name}")

    def understood(self, lines: Sequence[str], warnings: Sequence[Caution]) -> None:
        """The warnings come with the result, unless there will be none."""
        print(*lines, sep="\n  ", file=self.aside, flush=True)
        for line in as_lines(warnings) if self._show else ():
            print(line, file=self.aside)

    def save_and_print(self, result: Result, summary: str) -> None:
        """In that order, so that a closed pipe or a full disk costs only one of the two."""
        try:
            if output := self._output:
                existed = output.exists()
                write_atomically(output, result.to_bytes(output.suffix.lower()))
                if existed:
                    print(f"Replaced {output}.", file=sys.stderr)
        finally:
            print(result.to_bytes(".json").decode() if self._json else f"\n{summary}")


@contextmanager
def progress_bar(doing: str) -> Iterator[Callable[[float], object]]:
    with tqdm(total=100, bar_format=doing + " {l_bar}{bar}|", leave=False, disable=None) as bar:
        yield lambda done: bar.update(max(int(100 * done) - bar.n, 0))
