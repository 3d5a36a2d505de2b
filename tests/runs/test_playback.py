from itertools import pairwise

import numpy as np
import pytest

from needles.parameters import Parameters
from needles.runs.playback import RECENT_STEPS, Playback
from needles.runs.run import Run

SMALL = Parameters(n_star=128, box=1.25)


def answer(request, *arguments):
    clips = []
    request(*arguments, clips.append)
    while work := request.__self__.claim():
        work()
    (clip,) = clips
    return clip


def test_how_fast_it_is_watched_and_what_is_tagged_leave_the_needles_alone():
    stepped, hurried, steps = Playback(SMALL), Playback(SMALL), {}
    for step in range(1, 81):
        stepped.tag((step - 1) // 10)
        (steps[step],) = answer(stepped.seek, step)
    clip = answer(hurried.play, 80, 3, 1e3)
    assert [frame.step for frame in clip] == [27, 54, 80]
    assert all(np.array_equal(frame.centres, steps[frame.step].centres) for frame in clip)

    assert (len(steps[80].recent), len(clip[-1].recent)) == (11, RECENT_STEPS)
    for frame in (steps[80], clip[-1]):
        pose = [*frame.centres[frame.tagged], *frame.axes[frame.tagged]]
        assert frame.recent[-1] == pytest.approx(pose, abs=1e-12)


def test_going_back_to_a_frame_gives_that_frame_and_the_same_future():
    playback = Playback(SMALL)
    answer(playback.seek, 0)
    frames = [frame for _ in range(4) for frame in answer(playback.play, 12, 4, 1e3)]
    playback.tag(7)
    assert answer(playback.seek, 40)[0].tagged == 7
    playback.tag(0)
    again = answer(playback.seek, 15) + answer(playback.play, 33, 11, 1e3)
    for first, second in zip(frames[4:], again, strict=True):
        assert np.array_equal(first.centres, second.centres)
        assert np.array_equal(first.recent, second.recent)
        assert np.array_equal(first.contacts.point, second.contacts.point)


def test_a_clip_that_runs_out_of_time_is_shorter_and_a_new_request_drops_the_last():
    playback = Playback(SMALL)
    assert 0 < answer(playback.play, 10**9, 4, 0.01)[-1].step < 10**6
    playback.play(10**9, 4, 1e3, pytest.fail)
    playback.claim()()
    assert len(answer(playback.play, 1, 4, 1e3)) == 1


def test_a_collision_point_lies_on_the_partner():
    playback = Playback(SMALL)
    frames, checked = answer(playback.seek, 0) + answer(playback.play, 40, 40, 1e3), 0
    for before, after in pairwise(frames):
        contacts = after.contacts
        new = contacts.time == before.step * before.dt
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


def test_once_rods_have_settled_it_begins_anew_as_the_runs_first_box():
    run = Run(Parameters(n_star=32, box=1.5, thickness=0.02, burn_in=0.1, dt=1e-3, replicas=1))
    playback = Playback(run.parameters, run.plan)
    answer(playback.seek, 5)
    while (pose := run.settled_pose()) is None:
        run.claim()()
    playback.start = pose
    assert np.array_equal(answer(playback.seek, 0)[0].centres, pose[:, :3])
    run.stages[0].advance(20)
    (frame,) = answer(playback.seek, 20)
    assert np.array_equal(frame.centres, run.stages[0].export_state()["pose"][:, :3])
