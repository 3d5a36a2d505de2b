"""Films that break the model get the right number, or the cause by name."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import needles
from benchmarks.cells import UNITS, Film
from benchmarks.conclusions import film_of, is_right
from tests.tracks.swimmers import assert_gives_back, swim, table, warns

ALGAE = Path(__file__).parents[3] / "shared/field/algae/WellA08_tracks.csv"
HALF = np.arange(40) % 2


def analysed(cells=None, options=(), **film):
    return needles.analyse(
        Film(**film).table() if cells is None else cells, **UNITS, **dict(options)
    )


def causes(result):
    return {str(warning.code) for warning in result.warnings} - {"misfit"}


@pytest.mark.parametrize("axis", ["", "head", "headless"])
@pytest.mark.parametrize("tracks", [3, 5, 30])
def test_swimmers_of_many_speeds_are_not_called_passive(tracks, axis):
    speeds = np.geomspace(1, 6, tracks)
    result = analysed(tracks=tracks, frames=200, speed=speeds, axis=axis)
    speed = speeds.mean() if axis == "head" else np.sqrt(np.mean(speeds**2))
    assert result.estimates.speed.value == pytest.approx(speed, rel=0.04)
    assert result.estimates.mean_speed.value == pytest.approx(speeds.mean(), rel=0.04)
    assert result.per_track().speed.to_numpy() == pytest.approx(speeds, abs=0.3)
    assert causes(result) - {"few_tracks"} == {"speeds_differ"}


def test_what_needs_no_model():
    result = analysed(cells := Film().table())
    positions = cells[["x", "y"]].to_numpy().reshape(40, -1, 2)
    one, four = (np.linalg.norm(positions[:, n:] - positions[:, :-n], axis=2) for n in (1, 4))
    exact = {
        "frame_speed": 20 * one.mean(),
        "frame_speed_rms": 20 * np.sqrt(np.mean(one**2)),
        "short_time_exponent": np.log(np.mean(four**2) / np.mean(one**2)) / np.log(4),
        "motile_fraction": 1,
    }
    assert {name: result.estimates[name].value for name in exact} == pytest.approx(exact)
    assert_gives_back(result, {"direction_loss": 0.5, "speed": 3, "tau_rot": 2}, within=0.2)
    reach = np.linalg.norm(positions[:, -1] - positions[:, 0], axis=1)
    assert result.per_track().straightness.to_numpy() == pytest.approx(reach / one.sum(axis=1))
    assert result.warnings == ()


@pytest.mark.parametrize("tracks", [3, 300])
def test_passive_particles_do_not_swim_by_chance(tracks):
    result = analysed(tracks=tracks, speed=0, noise=0.02)
    assert (result.estimates.speed.value, result.estimates.motile_fraction.value) == (0, 0)
    assert result.warnings == ()
    with pytest.raises(needles.InputError, match="no swimmers"):
        analysed(options={"swimmers_only": True}, tracks=tracks, speed=0)


@pytest.mark.parametrize("film", [{"tracks": 2, "frames": 5}, {"tau_rot": 0.025, "diffusivity": 0}])
def test_a_speed_that_is_not_determined_is_no_zero(film):
    speed = analysed(**film).estimates.speed
    assert speed.value != 0
    assert speed.value is None or abs(speed.value - 3) < 3 * speed.error


@pytest.mark.parametrize("axis", ["", "head"])
@pytest.mark.parametrize(("spin", "tau_rot"), [(0.8 * (2 * HALF - 1), 10), (6, 100)])
def test_circling_has_its_rate_and_the_true_rotation_time(spin, tau_rot, axis):
    result = analysed(spin=spin, tau_rot=tau_rot, diffusivity=0.2 / tau_rot, axis=axis)
    assert causes(result) == {"circling"}
    assert_gives_back(result, {"circling_rate": np.max(spin), "tau_rot": tau_rot}, within=0.3)
    assert result.estimates.speed.value == pytest.approx(3, rel=0.015)


@pytest.mark.parametrize("axis", ["", "head", "headless"])
def test_reversals_are_not_tail_first_or_diffusion(axis):
    result = analysed(reversals=1, tau_rot=10, frames=200, axis=axis)
    assert causes(result) == {"reversals"}
    diffusivity = {"d_parallel" if axis else "diffusivity": 0.02}
    assert_gives_back(result, {"reversal_rate": 1, "speed": 3, "tau_rot": 10} | diffusivity, 0.25)


def test_a_few_reversals_are_named_even_without_their_rate():
    result = needles.analyse(film_of("reversing", 3).table(), **UNITS)
    assert causes(result) == {"reversals"}


def test_even_steps_are_not_passive_where_smoothing_hides_their_direction():
    result = needles.analyse(film_of("smoothed", 100_113).table(), **UNITS)
    assert result.estimates.speed.value != 0
    assert result.population.counts()["not swimming"] == 0


def test_tumbles_are_no_reversals():
    random = np.random.default_rng(1)
    angles = np.cumsum((random.random((60, 200)) < 0.05) * random.uniform(0, 7, (60, 200)), axis=1)
    steps = 0.15 * np.dstack([np.cos(angles), np.sin(angles)]) + random.normal(
        0, 0.04, (60, 200, 2)
    )
    result = analysed(table(steps.cumsum(axis=1) + random.uniform(0, 300, (60, 1, 2))))
    assert causes(result) == set()
    assert_gives_back(result, {"tau_rot": 1})


def test_only_rods_that_go_backwards_are_tail_first():
    result = analysed(speed=np.where(np.arange(40) % 8, 3, -3), axis="head")
    assert causes(result) == {"tail_first"}
    assert_gives_back(result, {"speed": 3})


@pytest.mark.parametrize(
    ("code", "film"),
    [("stuck_cells", {"diffusivity": 0.02 * HALF, "noise": 0.01}), ("mixture", {"axis": "head"})],
)
def test_the_swimmers_of_a_mixture_can_be_analysed_alone(code, film):
    cells = Film(speed=3.0 * HALF, **film).table()
    result, alone = analysed(cells), analysed(cells, {"swimmers_only": True})
    assert causes(result) == {code}
    assert list(result.per_track().state == "swimming") == list(HALF)
    assert (alone.tracks, alone.warnings) == (20, ())
    assert_gives_back(
        alone, {"speed": 3, "mean_speed": 3, "tau_rot": 2, "motile_fraction": 0.5}, 0.2
    )
    assert alone.per_track().state.equals(result.per_track().state)


def test_fast_cells_that_leave_are_told_from_tracks_that_just_end():
    film = {"tracks": 150, "speed": np.linspace(1, 6, 150), "tau_rot": 10}
    assert causes(analysed(**film, field=15)) == {"leaving", "speeds_differ"}
    assert causes(analysed(**film, ragged=True)) == {"speeds_differ"}


@pytest.mark.parametrize("speed", [0, 3])
@pytest.mark.parametrize("bell", [False, True])
def test_smoothing_is_not_swimming(speed, bell):
    result = analysed(speed=speed, smoothing=7, bell=bell, frames=160)
    assert causes(result) == {"smoothed"}
    assert bell or warns(result, "over about 7 frames")
    assert result.estimates.speed.value == pytest.approx(speed, rel=0.05)
    assert speed or is_right(result.estimates.diffusivity, 0.02)


@pytest.mark.parametrize(("width", "bell"), [(2, False), (3, True), (4, True)])
def test_slight_smoothing_is_not_swimming(width, bell):
    result = analysed(speed=0, smoothing=width, bell=bell)
    assert causes(result) == {"smoothed"}
    assert result.estimates.speed.value == 0
    assert is_right(result.estimates.diffusivity, 0.02)


def test_an_open_shutter_is_no_smoothing():
    moves = np.random.default_rng(1).normal(size=(60, 1000, 2)).cumsum(axis=1)
    assert analysed(table(moves.reshape(60, 100, 10, 2).mean(axis=2))).warnings == ()


@pytest.mark.parametrize("dimensions", [2, 3])
def test_a_wall_is_no_circling_and_no_tube(dimensions):
    result = analysed(wall=3, frames=300, dimensions=dimensions)
    assert causes(result) == {"walls"}
    assert warns(result, "a region 6 µm across")


@pytest.mark.parametrize("axis", ["head", "headless"])
def test_a_wall_that_noise_blurs_is_no_reversal_and_no_slip(axis):
    film = {"wall": 1.5, "noise": 0.08, "tau_rot": 7, "diffusivity": 0.1, "frames": 70}
    assert causes(analysed(**film, tracks=100, axis=axis)) == {"walls"}


def test_cells_that_only_push_against_a_wall_are_not_called_passive():
    pushing = needles.analyse(film_of("walls", 200_384).table(), **UNITS)
    assert causes(pushing) == {"walls"}
    assert pushing.estimates.speed.value is None
    assert analysed(wall=1, speed=0, diffusivity=0.2).estimates.speed.value == 0


def test_walls_that_reflect_are_found_in_a_channel():
    cells = Film(frames=300, tau_rot=10).table()
    result = analysed(cells.assign(y=abs(cells.y % 16 - 8)))
    assert causes(result) == {"walls"} and warns(result, " 8 µm ")


def test_two_rates_of_turning_are_no_tube():
    result = analysed(tau_rot=np.where(HALF, 10, 0.5), axis="head")
    assert causes(result) == {"turning_differs"}
    assert_gives_back(result, {"tau_rot": 1 / 1.05})


def test_an_axis_that_wobbles_is_no_tube():
    positions, axes = swim(speed=0, tau_rot=20, d_parallel=0.3)
    wobble = lfilter([0.15], [1, -0.8], np.random.default_rng(1).normal(size=(60, 120)))
    angles = np.arctan2(axes[..., 1], axes[..., 0]) + wobble
    result = analysed(table(positions, np.dstack([np.cos(angles), np.sin(angles)])))
    assert causes(result) == {"persistence"}


def test_the_lags_can_be_chosen():
    """A trap that diffuses slowly has one D at short lags, and another at long ones."""
    kicks = np.random.default_rng(1).normal(size=(2, 100, 400, 2))
    cells = table(lfilter([0.3], [1, -0.9], kicks[0], axis=1) + 0.1 * kicks[1].cumsum(axis=1))
    early, late = (analysed(cells, lags) for lags in ({"t_max": 0.15}, {"t_min": 2}))
    assert early.estimates.diffusivity.value == pytest.approx(0.9, rel=0.1)
    assert_gives_back(late, {"diffusivity": 0.1}, within=0.3)
    assert "lags from 2 to" in late.understood[-1]
    for lags, words in (({"t_min": 99}, "leave 0"), ({"t_min": 2, "t_max": 1}, "below t_max")):
        with pytest.raises(needles.InputError, match=words):
            analysed(cells, lags)


@pytest.mark.skipif(not ALGAE.exists(), reason="the algae are not part of the project")
def test_a_few_real_algae_swim_no_faster_than_their_steps():
    algae = pd.read_csv(ALGAE)[["ID", "t", "x", "y"]]
    for few in algae.ID.value_counts().index[:24].to_numpy().reshape(-1, 3):
        found = needles.analyse(
            algae[algae.ID.isin(few)], pixel_size=1.3, frame_rate=14.2
        ).estimates
        assert 0.7 < found.speed.value / found.frame_speed_rms.value < 1.02
