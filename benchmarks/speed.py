"""For docs/internals/speed.md: this engine beside the C baseline, and how it scales.

Every figure is a ratio of measurements that take turns within this one run, so that a busy machine
slows both sides alike.
"""

import argparse
import math
import os
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from needles.engine.system import NeedleSystem
from needles.parameters import BodyKind, Parameters
from needles.runs.run import Run
from needles.runs.simulate import complete
from needles.runs.stage import new_system
from needles.runs.warmup import warm_up
from needles.simulation import Simulation
from needles.units import swim_speed

from .results import point, print_header, print_row

POINTS = (
    Parameters(256, 125, box=2, dt=4e-4, burn_in=0.04, time=0.2, replicas=1),
    Parameters(256, 0, box=2, dt=1e-3, burn_in=0.05, time=0.3, replicas=1),
    Parameters(1024, 125, box=1.5, dt=2.5e-4, burn_in=0.015, time=0.04, replicas=1),
)
CROWDS: tuple[tuple[str, int, float, dict[str, Any]], ...] = (
    ("A quarter swims", 256, 4e-4, {"swimmers": 512}),
    ("Frozen", 256, 4e-4, {"swimmers": 1024, "frozen": True}),
    ("Rods, b = 0.01", 128, 4e-4, {"thickness": 0.01}),
    ("Rods, b = 0.01", 128, 4e-3, {"thickness": 0.01}),
)
C_FLAGS = ["-O3", "-march=native", "-fno-math-errno", "-fno-trapping-math"]
BASELINE_TURN_SECONDS = 0.05


def _medians(rounds: int, *measurements: Callable[[], float]) -> list[float]:
    taken = [[measure() for measure in measurements] for _ in range(rounds)]
    return [statistics.median(column) for column in zip(*taken, strict=True)]


def _rate(asked: Parameters) -> float:
    return complete(Run(asked), threads=1).moves_per_cpu_second or 0.0


@contextmanager
def _on_one_core() -> Iterator[None]:
    """Child processes too. The cores of a shared host are not equally busy."""
    if sys.platform != "linux":
        yield
        return
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(cores)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, cores)


def _rates_in_turns(program: Path, asked: Parameters) -> tuple[float, float]:
    """The baseline's rate and ours. It is stopped for each of our slices, until its run ends."""
    values = asked.n_star, asked.pe, asked.box, asked.dt, asked.burn_in, asked.time, asked.seed
    command, runs = [str(program), *map(str, values)], [Run(asked)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as baseline:
        while baseline.poll() is None:
            baseline.send_signal(signal.SIGSTOP)
            try:
                if not runs[-1].stages[0].steps_left:
                    runs.append(Run(asked))
                runs[-1].stages[0].advance()
            finally:
                baseline.send_signal(signal.SIGCONT)
            time.sleep(BASELINE_TURN_SECONDS)
        output, _ = baseline.communicate()
    if baseline.returncode:
        raise subprocess.CalledProcessError(baseline.returncode, command)
    stages = [run.stages[0] for run in runs]
    steps = sum(max(stage.steps - stage.plan.burn_in_steps, 0) for stage in stages)
    ours = steps * runs[0].plan.needles / sum(stage.work.cpu_seconds for stage in stages)
    return float(re.findall(r"moves_per_s=(\S+)", output)[0]), ours


def against_baseline(rounds: int) -> None:
    print_header("n*", "Pe", "box", "dt", "C, moves/s", "this engine, moves/s", "ratio", "range")
    with tempfile.TemporaryDirectory() as directory, _on_one_core():
        source, program = Path(__file__).with_name("needles_ref.c"), Path(directory) / "baseline"
        subprocess.run(["cc", *C_FLAGS, str(source), "-o", str(program), "-lm"], check=True)
        for asked in POINTS:
            taken = np.array([_rates_in_turns(program, asked) for _ in range(rounds)])
            rates = [f"{rate:,.0f}" for rate in np.median(taken, axis=0)]
            ratios = taken[:, 1] / taken[:, 0]
            spread = f"{np.median(ratios):.1f}×", f"{ratios.min():.1f}–{ratios.max():.1f}"
            print_row([*point(asked), asked.box, asked.dt, *rates, *spread])


def _seconds_per_move(system: NeedleSystem) -> float:
    return _cpu_seconds(lambda: system.advance(20)) / (20 * len(system.state.kicks))


def crowds(rounds: int) -> None:
    """The engine alone, in a box of 2 at Pe = 125."""
    print_header("Crowd", "n*", "dt", "µs per move", "times that of swimming needles")
    for name, n_star, dt, options in CROWDS:
        needles, seed = round(8 * n_star), np.random.SeedSequence(1)
        make = partial(NeedleSystem, box=2, speed=swim_speed(125), dt=dt, seed=seed)
        on_top = options["swimmers"] if options.get("frozen") else 0
        systems = make(needles=needles), make(needles=needles + on_top, **options)
        for system in systems:
            system.advance(200)
        usual, this = _medians(10 * rounds, *(partial(_seconds_per_move, s) for s in systems))
        print_row([name, n_star, dt, f"{1e6 * this:.2f}", f"{this / usual:.2f}×"])


def _seconds_to_first_value(asked: Parameters) -> float:
    """Of CPU, until an auto run has τ_rot to 15%."""
    run, seconds = Run(asked), 0.0
    while True:
        found = run.snapshot().estimates.tau_rot if run.yields else None
        if found and found.value and found.error and found.error < 0.15 * found.value:
            return seconds
        if (advance := run.claim()) is None:
            return math.inf
        seconds += _cpu_seconds(advance)


def bending(rounds: int) -> None:
    """Moves with their measurements, at the main step of a quick run."""
    warm_up(BodyKind.FILAMENT)
    print_header(
        "n*", "L_p/L", "segments", "µs per move", "times a rigid one", "first τ_rot, likewise"
    )
    for n_star, stiffness in ((256, 10), (256, 1000), (1024, 10)):
        pair = [Parameters(n_star, 125, persistence_length=p, burn_in=0) for p in (None, stiffness)]
        stages = [Run(asked).stages[0] for asked in pair]
        for stage in stages:
            stage.advance(50)
        turns = [partial(_cpu_seconds, partial(stage.advance, 20)) for stage in stages]
        rigid, bent = _medians(10 * rounds, *turns)
        autos = [replace(asked, quality="auto", burn_in=None) for asked in pair]
        sooner, later = _medians(rounds, *(partial(_seconds_to_first_value, a) for a in autos))
        plan = Run(pair[1]).plan
        ratios = f"{bent / rigid:.1f}×", f"{later / sooner:.1f}×"
        print_row([n_star, stiffness, plan.segments, f"{5e4 * bent / plan.needles:.2f}", *ratios])


def _wall_seconds(asked: Parameters, threads: int) -> float:
    began = time.perf_counter()
    complete(Run(asked), threads)
    return time.perf_counter() - began


def _system(asked: Parameters) -> NeedleSystem:
    plan = Run(asked).plan
    return new_system(plan, plan.stages[0], asked)


def _bytes(held: Any) -> int:
    if isinstance(held, tuple):
        return sum(map(_bytes, held))
    return held.nbytes if isinstance(held, np.ndarray) else 0


def _cpu_seconds(work: Callable[[], object]) -> float:
    began = time.thread_time()
    work()
    return time.thread_time() - began


def _measuring_share() -> float:
    """Of one core in a default live run: correlators, and two snapshots with an ISF per second."""
    asked = replace(POINTS[0], burn_in=0, time=1)
    stage, bare = Run(asked).stages[0], _system(asked)
    with_correlator = without = 0.0
    while stage.steps_left:
        with_correlator += _cpu_seconds(lambda: stage.advance(25))
        without += _cpu_seconds(lambda: bare.advance(25))
    finished = Run(Parameters())
    complete(finished)
    live = finished.lengthened(2)  # the same data, with no snapshot cached
    return 1 - without / with_correlator + 2 * _cpu_seconds(lambda: live.snapshot().curves.isf(4))


def _frames_share(n_star: float) -> float:
    """What a frame every ten steps adds. Both boxes take the same steps."""
    filmed, bare = (Simulation(n_star, box=2, dt=1e-3) for _ in range(2))
    with_frames = without = 0.0
    for _ in range(20):
        with_frames += _cpu_seconds(lambda: list(filmed.frames(every=0.01, time=0.05)))
        without += _cpu_seconds(lambda: bare.advance(steps=50))
    return with_frames / without - 1


def frames(rounds: int) -> None:
    print_header("n*", "A frame every ten steps adds")
    for n_star in (0, 16, 256, 1024):
        print_row([n_star, f"{_medians(rounds, partial(_frames_share, n_star))[0]:.1%}"])


def scaling(rounds: int) -> None:
    print_header("What", "Measured")
    # Wall time is the noisiest clock, so this takes more and shorter turns.
    pair = replace(POINTS[0], time=0.3, replicas=2)
    one, two = _medians(
        3 * rounds, partial(_wall_seconds, pair, 1), partial(_wall_seconds, pair, 2)
    )
    print_row(["Throughput of 2 threads over 1", f"{one / two:.2f}×"])
    for small in (POINTS[0], POINTS[2]):
        large = replace(small, box=(small.box or 0) * 10 ** (1 / 3))
        few, many = _medians(rounds, partial(_rate, small), partial(_rate, large))
        memory = _bytes(_system(large).state) / _bytes(_system(small).state)
        measured = f"{few / many:.2f}× the cost per move, {memory:.1f}× the memory"
        print_row([f"Ten times the needles, n* = {small.n_star:g}", measured])
    print_row(["Correlators and snapshots in a live run", f"{_measuring_share():.1%}"])


TABLES = {
    "baseline": against_baseline,
    "crowds": crowds,
    "bending": bending,
    "scaling": scaling,
    "frames": frames,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="each figure is a median of these")
    parser.add_argument("--only", choices=TABLES, help="print this table alone")
    asked = parser.parse_args()
    warm_up()
    for name in [asked.only] if asked.only else TABLES:
        TABLES[name](max(1, asked.rounds))


if __name__ == "__main__":
    main()
