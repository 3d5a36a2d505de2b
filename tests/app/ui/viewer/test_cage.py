import numpy as np
import pytest

from app.ui.viewer.cage import cage_of
from needles.runs.playback import Contacts, Frame

X, Y, Z = np.eye(3)


def frame_of(others, hit, recent=((0, 0, 0, *Z),)):
    """The tagged needle is at the origin, along z."""
    centres, axes = (
        np.array(column, float) for column in zip(((0, 0, 0), Z), *others, strict=True)
    )
    none = np.zeros(len(hit))
    contacts = Contacts(none, np.array(hit, float), none, np.zeros((len(hit), 3)))
    history = centres[:1], np.array(recent, float), contacts
    return Frame(1, 1e-3, 1.25, centres, axes, 0, *history, len(axes), len(axes), 0)


def test_only_needles_that_were_hit_and_still_cross_confine():
    others = [
        ((0.01, 0.3, 0.2), Y),  # crosses
        ((0.01, 0.0, 0.1), Y),  # crosses, but was not hit
        ((0.01, 0.0, 0.6), Y),  # has passed the tagged needle's tip
        ((0.01, 0.6, 0.0), Y),  # has slid away
        ((0.01, 0.0, 0.0), Z),  # parallel
        ((0.2 + 12.5, -0.02, -0.4 - 2.5), X),  # crosses as a periodic image
    ]
    cage = cage_of(frame_of(others, hit=[1, 1, 3, 4, 5, 6]))
    assert list(cage.partners) == [1, 6]
    assert cage.offsets == pytest.approx(np.array([(0.01, 0.3, 0.2), (0.2, -0.02, -0.4)]))


def test_the_image_that_confines_need_not_be_the_nearest():
    cage = cage_of(frame_of([((0.01, 0.24, 0.77), (0, 0.6, 0.8))], hit=[1]))
    assert cage.offsets == pytest.approx(np.array([(0.01, 0.24, 0.77)]))


def test_the_tube_follows_the_mean_pose_and_keeps_level_with_the_needle():
    cage = cage_of(frame_of([], hit=[], recent=[(0.03, 0, -0.2, *Z), (0, 0, 0, *Z)]))
    assert [*cage.origin, *cage.axis] == pytest.approx([0.01, 0, 0, 0, 0, 1])
    assert len(cage.partners) == 0
