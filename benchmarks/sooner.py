"""Prints a table of docs/internals/speed.md: how soon τ_rot comes, beside the release.

The two sides take turns, each on one thread and in a process of its own.
"""

import argparse
import json
import statistics
import subprocess
import sys
from pathlib import Path

from .results import print_header, print_row
from .servers import HERE, compile_kernels, release_tree

POINTS = (256, 125), (256, 0), (1024, 125)

# It has to run in both trees, so it takes no more than the release had.
_SCRIPT = """
import json, sys, time
from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.warmup import warm_up

warm_up()
options, to_the_end = json.loads(sys.argv[1])
began = time.process_time()
run, looked, looking = Run(Parameters(**options)), began, 0.0
while not run.finished:
    run.claim()()
    if not to_the_end and (now := time.process_time()) > looked + 0.05:
        if run.snapshot().estimates.tau_rot.value:
            break
        looked = time.process_time()
        looking += looked - now
found = run.snapshot().estimates.tau_rot
print(json.dumps([time.process_time() - began - looking, found.error / found.value]))
"""


def _cost(tree: Path, to_the_end: bool, **options: object) -> tuple[float, float]:
    """CPU seconds, and τ_rot's relative error after them."""
    command = [sys.executable, "-c", _SCRIPT, json.dumps([options, to_the_end])]
    seconds, error = json.loads(subprocess.check_output(command, cwd=tree))
    return seconds, error


def first_value(release: Path) -> None:
    print_header("n*", "Pe", "First τ_rot: the release", "auto", "sooner by")
    for n_star, pe in POINTS:
        theirs, ours = (
            _cost(tree, False, n_star=n_star, pe=pe, quality=quality)
            for tree, quality in ((release, "quick"), (HERE, "auto"))
        )
        cells = (f"{seconds:.1f} s, ± {error:.1%}" for seconds, error in (theirs, ours))
        print_row([n_star, pe, *cells, f"{theirs[0] / ours[0]:.1f}×"])


def cost_of_an_error(release: Path, rounds: int) -> None:
    """Each run of ours aims at the error that the release has just reached."""
    print_header("n*", "Pe", "The release's precise", "--error", "CPU time × error²")
    for n_star, pe in POINTS:
        theirs, ours = [], []
        for seed in range(1, rounds + 1):
            point = {"n_star": n_star, "pe": pe, "seed": seed}
            theirs.append(_cost(release, True, **point, quality="precise"))
            ours.append(_cost(HERE, True, **point, error=theirs[-1][1]))
        products = [statistics.mean(s * e**2 for s, e in side) for side in (theirs, ours)]
        cells = ("; ".join(f"{s:.0f} s, ± {e:.2%}" for s, e in side) for side in (theirs, ours))
        print_row([n_star, pe, *cells, f"{products[1] / products[0]:.2f} of the release's"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=2, help="seeds at each point")
    rounds, release = parser.parse_args().rounds, release_tree()
    for tree in (release, HERE):
        compile_kernels(tree)
    first_value(release)
    if rounds > 0:
        cost_of_an_error(release, rounds)


if __name__ == "__main__":
    main()
