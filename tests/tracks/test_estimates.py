"""Known motion comes back from untidy tracks, and other motion is called out."""

import numpy as np
import pytest
from scipy.signal import lfilter

import needles
from tests.tracks.swimmers import TRUTH, UNITS, assert_gives_back, swim, table, warns, with_angle

POSITIONS, AXES = swim()
RODS = table(POSITIONS, AXES)
FROM_THE_MSD = {"speed": 5, "diffusivity": 0.45}


def normal(seed=5):
    return np.random.default_rng(seed).normal(size=POSITIONS.shape)


@pytest.mark.parametrize("dimensions", [2, 3])
@pytest.mark.parametrize("head", [True, False])
def test_free_rods(dimensions, head):
    positions, axes = swim(dimensions)
    if not head:
        axes = axes * np.random.default_rng(1).choice([-1, 1], (*axes.shape[:2], 1))
    result = needles.analyse(table(positions, axes), frame_rate=20, length_unit="um")
    assert_gives_back(result, within=0.06)
    assert (result.curves.ocf is not None) == head
    assert result.estimates.tube_diameter.value is None
    assert result.warnings == ()


def test_the_errors_cover_the_truth():
    positions, axes = swim(tracks=20 * 20, frames=60, parts=4)
    sets = zip(np.split(positions, 20), np.split(axes, 20), strict=True)
    found = [needles.analyse(table(*rods), k=1, **UNITS).estimates for rods in sets]
    deviations = [(x[name].value - TRUTH[name]) / x[name].error for x in found for name in TRUTH]
    assert 0.75 < np.sqrt(np.mean(np.square(deviations))) < 1.25


def test_gaps_and_shuffled_rows():
    assert_gives_back(needles.analyse(RODS.sample(frac=0.7, random_state=1), **UNITS))


def test_a_missing_axis_is_no_zero():
    rods = with_angle(RODS)
    result = needles.analyse(
        rods.assign(angle=rods.angle.sample(frac=0.8, random_state=1)), **UNITS
    )
    assert_gives_back(result)
    assert result.warnings == ()


def test_the_tube_diameter_is_the_root_of_the_plateau():
    """Rods along x, which rattle in a harmonic tube that diffuses slowly."""
    kicks = np.random.default_rng(1).normal(size=(3, 200, 1000))
    rattle = lfilter([0.3 * np.sqrt(1 - 0.7**2)], [1, -0.7], kicks[0])
    positions = np.stack([0.2 * kicks[1].cumsum(axis=1), rattle + 0.02 * kicks[2].cumsum(axis=1)])
    axes = np.stack([np.ones_like(rattle), 1e-6 * kicks[0]])
    result = needles.analyse(table(*np.moveaxis([positions, axes], 1, 3)), **UNITS)
    lags = np.geomspace(1, 300, 999)
    exact = 2 * 0.3**2 * (1 - 0.7**lags) + 0.02**2 * lags
    flattest = np.gradient(np.log(exact)).argmin()
    assert result.estimates.tube_diameter.value == pytest.approx(exact[flattest] ** 0.5, rel=0.03)
    assert_gives_back(result, {"d_perp": 0.02**2 * 20 / 2})


def test_uneven_times_are_kept():
    rods = table(*swim(frames=400, step=0.0125, parts=2))
    rods = rods[rods.frame.isin(np.random.default_rng(1).choice(400, 110))]
    rods = rods.assign(time_s=rods.frame * 0.0125, frame=rods.frame.rank(method="dense"))
    result = needles.analyse(rods, pixel_size=1)
    assert_gives_back(result)
    assert "uneven" in " ".join(result.understood)


def test_noise_is_measured_and_not_taken_for_diffusion():
    noisy = table(POSITIONS + 0.2 * normal(), AXES + 0.05 * normal(6))
    assert_gives_back(needles.analyse(noisy, **UNITS), TRUTH | {"localisation_error": 0.2})


def test_without_an_orientation_the_msd_gives_the_swimming():
    result = needles.analyse(table(POSITIONS), **UNITS)
    assert_gives_back(result, FROM_THE_MSD | {"tau_rot": 2}, within=0.2)
    assert result.estimates.d_perp.note == "there is no orientation"


def test_noisy_spheres_do_not_swim():
    positions = swim(speed=0, d_parallel=0.4, d_perp=0.4)[0] + 0.2 * normal()
    result = needles.analyse(table(positions), **UNITS)
    assert_gives_back(result, {"diffusivity": 0.4, "localisation_error": 0.2})
    assert (result.estimates.speed.value, result.estimates.tau_rot.value) == (0, None)


@pytest.mark.parametrize("removal", [True, "steady"])
def test_drift_is_noticed_and_removed(removal):
    drifting = table(POSITIONS + np.outer(np.arange(120), [0.15, -0.1]), AXES)
    assert warns(needles.analyse(drifting, **UNITS), "drift together")
    assert_gives_back(needles.analyse(drifting, remove_drift=removal, **UNITS))


def test_a_shaking_stage_is_removed():
    shaken = table(POSITIONS + 0.3 * normal()[0].cumsum(axis=0), AXES)
    assert_gives_back(needles.analyse(shaken, remove_drift=True, **UNITS))


@pytest.mark.parametrize(
    "convert",
    [
        lambda angle: angle,
        lambda angle: np.degrees(angle) % 360,
        lambda angle: np.degrees(angle) % 180,
        lambda angle: np.degrees(-angle) % 180,  # ImageJ
        lambda angle: (np.pi - angle) % np.pi - np.pi / 2,  # scikit-image
        lambda angle: np.unwrap(angle.to_numpy().reshape(60, -1)).ravel() * 1.0,
    ],
)
def test_angles_as_programs_write_them(convert):
    assert_gives_back(needles.analyse(with_angle(RODS, convert=convert), **UNITS))


def test_end_points_in_either_order():
    half = AXES * np.sign(normal()[..., :1])
    one, other = table(POSITIONS - half), table(POSITIONS + half)
    ends = one.merge(other, on=["particle", "frame"], suffixes=("1", "2"))
    assert_gives_back(needles.analyse(ends, **UNITS))


def test_an_angle_that_is_no_axis_is_not_trusted():
    result = needles.analyse(table(POSITIONS, swim(seed=2)[1]), **UNITS)
    assert warns(result, "do not swim along their axis")
    assert result.estimates.d_perp.value is None
    assert_gives_back(result, FROM_THE_MSD)


def test_circle_swimmers_do_not_fit_the_theory():
    turned = np.cumsum(0.15 + 0.05 * normal()[..., 0], axis=1)
    axes = np.stack([np.cos(turned), np.sin(turned)], axis=2)
    positions = np.cumsum(0.25 * axes + 0.1 * normal(6), axis=1)
    for rods in (table(positions, axes), table(positions)):
        assert {"circling", "misfit"} <= {x.code for x in needles.analyse(rods, **UNITS).warnings}


def test_a_wrong_link_is_noticed():
    positions = POSITIONS.copy()
    positions[3, 50:] += 20
    assert warns(needles.analyse(table(positions), **UNITS), "1 leap")


@pytest.mark.parametrize("frames", [2, 3, 4, 5])
@pytest.mark.parametrize("tracks", [1, 2, 7])
@pytest.mark.parametrize("axes", [True, False])
def test_tiny_tracks_give_an_msd(tracks, frames, axes):
    kept = [values[:tracks, :frames] for values in (POSITIONS, AXES)[: 1 + axes]]
    result = needles.analyse(table(*kept), **UNITS)
    first = (np.diff(kept[0], axis=1) ** 2).sum(axis=2).mean()
    assert result.to_dict()["curves"]["msd"][0] == pytest.approx(first)
