import numpy as np
import pytest

from needles.parameters import Parameters
from needles.runs.playback import RECENT_STEPS, Playback

SMALL = Parameters(n_star=128, box=1.25)


def answer(playback):
    while playback.busy:
        playback.claim()()
    return playback.frame


def test_how_fast_it_is_watched_and_what_is_tagged_leave_the_needles_alone():
    stepped, hurried = Playback(SMALL), Playback(SMALL)
    for step in range(80):
        stepped.tag(step // 10)
        stepped.request(1)
        assert answer(stepped).time == (step + 1) * stepped.dt
    hurried.request(80, cpu_seconds=1e3)
    assert np.array_equal(answer(hurried).centres, stepped.frame.centres)
    assert hurried.claim() is None

    assert (len(stepped.frame.recent), len(hurried.frame.recent)) == (11, RECENT_STEPS)
    for frame in (stepped.frame, hurried.frame):
        pose = [*frame.centres[frame.tagged], *frame.axes[frame.tagged]]
        assert frame.recent[-1] == pytest.approx(pose, abs=1e-12)


def test_a_request_that_runs_out_of_time_gives_an_earlier_frame():
    playback = Playback(SMALL)
    playback.request(10**9, cpu_seconds=0.01)
    assert 0 < answer(playback).time < 10**6 * playback.dt


def test_a_collision_point_lies_on_the_partner():
    playback = Playback(SMALL)
    checked = 0
    for _ in range(40):
        before = answer(playback)
        playback.request(1)
        contacts = answer(playback).contacts
        new = contacts.time == before.time
        # Needle 0 moves first, so its partners are where the last frame left them.
        for partner, point in zip(
            contacts.partner[new].astype(int), contacts.point[new], strict=True
        ):
            offset = point - before.centres[partner]
            offset -= before.box * np.round(offset / before.box)
            assert np.linalg.norm(np.cross(offset, before.axes[partner])) < 1e-9
            assert np.linalg.norm(offset) <= 0.5
            checked += 1
    assert checked > 5
