"""Windows' clock of a thread's CPU time ticks 64 times a second."""

import math
import time

import pytest

from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.scheduler import SLICE_SECONDS
from needles.runs.simulate import complete
from needles.runs.stage import StepCost

TICK = 1 / 64


def coarse(seconds):
    return math.floor(seconds / TICK) * TICK


@pytest.mark.parametrize("cost", [1e-6, 7e-5, 3e-3, 0.011])
@pytest.mark.parametrize("start", [0, 0.4 * TICK, 0.99999 * TICK])
def test_slices_stay_short_and_the_cost_is_learnt(cost, start):
    pace, now, slices = StepCost(), start, []
    for _ in range(300):
        steps = pace.steps(10**9)
        pace.record(steps, coarse(now + steps * cost) - coarse(now))
        now += steps * cost
        slices.append(steps * cost)
    assert max(slices) < 3 * SLICE_SECONDS
    assert sum(slices[-100:]) / 100 == pytest.approx(SLICE_SECONDS, rel=0.3)
    assert pace.seconds_per_step == pytest.approx(cost, rel=0.3)


def test_small_requests_do_not_add_up_to_a_long_slice():
    pace = StepCost()
    for _ in range(50):
        pace.record(pace.steps(1), 0.0)
    assert pace.steps(10**9) == 2


def test_a_run_gives_the_same_result(monkeypatch):
    parameters, fine = Parameters(n_star=16, box=1.25, time=0.6), time.thread_time
    expected = complete(Run(parameters)).estimates
    monkeypatch.setattr(time, "thread_time", lambda: coarse(fine()))
    assert complete(Run(parameters)).estimates == expected
