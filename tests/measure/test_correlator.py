"""The streaming correlator against a NumPy twin that keeps the whole trajectory."""

import numpy as np
import pytest

from needles.measure.accumulators import FIRST_SPACING
from needles.measure.correlator import Correlator, lag_ladder
from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.simulate import complete
from needles.runs.stage import new_system

DT, BURN_IN, STEPS = 2e-3, 10, 700


@pytest.fixture(scope="module", params=[0, 400], ids=["passive", "ballistic"])
def measured(request):
    asked = Parameters(
        64, request.param, box=1.5, dt=DT, burn_in=BURN_IN * DT, time=STEPS * DT, replicas=1
    )
    run = Run(asked)
    system = new_system(run.plan, run.plan.stages[0], asked)
    system.advance(BURN_IN - 1)
    poses = []
    for _ in range(STEPS + 1):
        system.advance(1)
        poses.append(system.state.pose.copy())
    return complete(run).curves, *np.split(np.array(poses), 2, axis=2)


def windows(curves):
    for index, (lag, tier) in enumerate(zip(*lag_ladder(STEPS), strict=True)):
        if lag <= STEPS:
            assert curves.t[index] == pytest.approx(lag * DT)
            began = np.arange(0, STEPS - lag + 1, FIRST_SPACING << tier)
            yield index, began, began + lag


def test_curves_are_the_direct_means(measured):
    curves, centres, axes = measured
    middle = axes[1:] + axes[:-1]
    middle /= np.linalg.norm(middle, axis=2, keepdims=True)
    shifts = np.diff(centres, axis=0)
    along = np.sum(shifts * middle, axis=2, keepdims=True)
    paths = {
        "msd": centres,
        "msd_parallel": np.cumulative_sum(along, axis=0, include_initial=True),
        "msd_perp": np.cumulative_sum(shifts - along * middle, axis=0, include_initial=True),
    }
    assert len(list(windows(curves))) == len(curves.t) > 30
    for index, began, ended in windows(curves):
        for name, path in paths.items():
            direct = np.sum((path[ended] - path[began]) ** 2, axis=2).mean()
            assert getattr(curves, name).value[index] == pytest.approx(direct, rel=1e-9)
        direct = np.sum(axes[ended] * axes[began], axis=2).mean()
        assert curves.ocf.value[index] == pytest.approx(direct, abs=1e-12)


@pytest.mark.parametrize("k", [1e-3, 0.3, 4, 50, 100])
def test_the_histogram_gives_the_isf_at_any_wavenumber(measured, k):
    curves, centres, _ = measured
    from_histogram = curves.isf(k).value
    for index, began, ended in windows(curves):
        distance = np.linalg.norm(centres[ended] - centres[began], axis=2)
        direct = np.sinc(k * distance / np.pi).mean()
        assert from_histogram[index] == pytest.approx(direct, abs=1e-3)


def test_memory_grows_with_the_logarithm_of_the_length():
    def size(steps):
        held = Correlator(needles=100, burn_in_steps=0, steps=steps).accumulators
        return sum(array.nbytes for array in held if isinstance(array, np.ndarray))

    assert size(2**30) - size(2**20) == size(2**20) - size(2**10)
