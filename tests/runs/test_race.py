from dataclasses import dataclass

import numpy as np
import pytest

from needles.parameters import Parameters
from needles.runs.race import SAMPLE_INTERVAL, Race


def finish(race):
    while (work := race.claim()) is not None:
        work()
        dilute, crowded = race.lanes
        assert abs(dilute.samples - crowded.samples) <= 1
    return race


def swimmer_distance(t, speed, tau_rot, diffusivity):
    return np.sqrt(
        6 * diffusivity * t + 2 * speed**2 * tau_rot * (t + tau_rot * np.expm1(-t / tau_rot))
    )


def test_each_lane_goes_as_far_as_its_known_rotation_time_predicts():
    dilute, crowded = finish(Race(Parameters(256, 125), duration=5)).lanes
    speed = 125 / 18
    assert dilute.distances[-1] == pytest.approx(swimmer_distance(5, speed, 1, 1 / 18), rel=0.06)
    # τ_rot is that of tests/reference/transport.csv at its nearest step, in a box of side 2.
    assert crowded.distances[-1] == pytest.approx(swimmer_distance(5, speed, 7.8, 0.03), rel=0.02)
    for lane in (dilute, crowded):
        assert not lane.trails[0].any()
        strides = np.linalg.norm(np.diff(lane.trails, axis=0), axis=2)
        assert strides.mean() == pytest.approx(speed * SAMPLE_INTERVAL, rel=0.1)
        assert strides.max() < 0.9  # a wrapped trail would jump by a box
        shown = np.sqrt(np.mean(np.sum(lane.trails[-1] ** 2, axis=1)))
        assert shown == pytest.approx(lane.distances[-1], rel=0.15)


def test_the_seed_decides_the_race():
    first, again, other = (finish(Race(Parameters(64, 312, seed), 0.1)) for seed in (3, 3, 4))
    assert np.array_equal(first.lanes[1].trails, again.lanes[1].trails)
    assert not np.array_equal(first.lanes[1].trails, other.lanes[1].trails)


def test_new_physics_reaches_both_lanes():
    @dataclass(frozen=True)
    class Later(Parameters):
        frozen_share: float = 0

    lanes = Race(Later(n_star=64, frozen_share=0.5)).lanes
    assert [(x.parameters.n_star, x.parameters.frozen_share) for x in lanes] == [
        (1, 0.5),
        (64, 0.5),
    ]


@pytest.mark.parametrize("n_star", [0, 1e-300, 1e-6, 0.5, 110, 2048])
def test_every_density_has_a_box_with_enough_needles(n_star):
    assert all(lane.plan.needles >= 216 for lane in Race(Parameters(n_star, 400)).lanes)


def test_two_crowds_race_at_one_density_and_only_their_swimmers_count():
    rival = Parameters(64, 125, crowd="mixed", swimmer_share=0.1)
    for lane in finish(Race(Parameters(64, 125, crowd="frozen"), 0.2, rival)).lanes:
        assert lane.plan.others and lane.parameters.n_star == 64
        assert lane.distances[-1] == pytest.approx(0.2 * 125 / 18, rel=0.06)
        assert np.linalg.norm(lane.trails[-1], axis=1).min() > 0.6


@pytest.mark.parametrize("n_star", [0, 2e-6, 2048])
def test_the_fewest_swimmers_of_a_mixed_crowd_are_enough_for_the_trails(n_star):
    race = Race(Parameters(n_star, crowd="mixed", swimmer_share=0.02))
    assert all(lane.plan.swimmers >= lane.trails.shape[1] for lane in race.lanes)
