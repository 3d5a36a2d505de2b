"""The curves, against other programs and against sums over all pairs."""

from itertools import combinations
from pathlib import Path

import freud
import numpy as np
import pytest
import trackpy
from scipy.special import j0

import needles
from tests.tracks.swimmers import UNITS, swim, table

ALGAE = Path(__file__).parents[3] / "shared/field/algae/WellA08_tracks.csv"


def frames_of(result, rate=20):
    return np.rint(result.curves.t * rate).astype(int)


def test_the_msd_is_trackpys():
    rods = table(swim(tracks=12, frames=60)[0])
    result = needles.analyse(rods, frame_rate=20, pixel_size=0.3)
    theirs = trackpy.emsd(rods, 0.3, 20, max_lagtime=59).to_numpy()
    np.testing.assert_allclose(result.curves.msd.value, theirs[frames_of(result) - 1], rtol=1e-9)


def test_with_gaps_the_msd_is_trackpys_for_one_track():
    rods = table(swim(tracks=1, frames=200, parts=1)[0]).sample(frac=0.7, random_state=1)
    result = needles.analyse(rods, **UNITS)
    theirs = trackpy.msd(rods.sort_values("frame"), 1, 20, max_lagtime=199).msd
    np.testing.assert_allclose(result.curves.msd.value, theirs[frames_of(result)], rtol=1e-9)


def test_the_msd_in_a_periodic_box_is_freuds():
    images, inside = np.divmod(swim(3, tracks=20, frames=50)[0], 8)
    box = freud.Box.cube(8)
    theirs = freud.msd.MSD(box).compute((inside - 4).swapaxes(0, 1), images.swapaxes(0, 1)).msd
    result = needles.analyse(table(inside), box=8, **UNITS)
    np.testing.assert_allclose(result.curves.msd.value, theirs[frames_of(result)], rtol=1e-3)


@pytest.mark.parametrize("dimensions", [2, 3])
def test_every_curve_is_the_mean_over_all_pairs(dimensions):
    rods = table(*swim(dimensions, tracks=8, frames=30)).sample(frac=0.7, random_state=2)
    result = needles.analyse(rods, **UNITS)
    pairs = np.array(
        [
            (b[1] - a[1], np.linalg.norm((b - a)[2:-dimensions]), a[-dimensions:] @ b[-dimensions:])
            for _, track in rods.sort_values("frame").groupby("particle")
            for a, b in combinations(track.to_numpy(), 2)
        ]
    )
    curves = result.curves
    for index, lag in enumerate(frames_of(result)[:10]):
        _, distance, cosine = pairs[pairs[:, 0] == lag].T
        wave = j0(2 * distance) if dimensions == 2 else np.sinc(2 * distance / np.pi)
        second = (dimensions * cosine**2 - 1) / (dimensions - 1)
        assert curves.pairs[index] == len(distance)
        assert curves.msd.value[index] == pytest.approx(np.mean(distance**2))
        assert curves.ocf.value[index] == pytest.approx(cosine.mean())
        assert curves.ocf2.value[index] == pytest.approx(second.mean())
        assert curves.isf(2).value[index] == pytest.approx(wave.mean(), abs=0.003)


def test_a_rod_on_a_circle_moves_only_along_itself():
    turned = 0.02 * np.arange(200) + np.arange(6)[:, None]
    positions = 10 * np.stack([np.sin(turned), -np.cos(turned)], axis=2)
    axes = np.stack([np.cos(turned), np.sin(turned)], axis=2)
    curves = needles.analyse(table(positions, axes), **UNITS).curves
    np.testing.assert_allclose(curves.msd_parallel.value, (4 * curves.t) ** 2, rtol=1e-4)
    assert curves.msd_perp.value.max() < 1e-20


def test_errors_are_those_of_whole_tracks():
    positions = swim(tracks=30, frames=40)[0]
    each = ((positions[:, 8:] - positions[:, :-8]) ** 2).sum(axis=2).mean(axis=1)
    curves = needles.analyse(table(positions), **UNITS).curves
    assert curves.msd.error[7] == pytest.approx(each.std(ddof=1) / np.sqrt(30), rel=0.06)


def test_real_algae():
    if not ALGAE.exists():
        pytest.skip("the tracks of Chlamydomonas are absent: see docs/internals/accuracy.md")
    result = needles.analyse(ALGAE, pixel_size=1.3, frame_rate=14.2)
    msd = dict(zip(frames_of(result, 14.2), result.curves.msd.value, strict=True))
    expected = [8.73986, 127.645, 1700.98, 13077.5]
    assert [msd[lag] for lag in (1, 4, 16, 64)] == pytest.approx(expected, rel=1e-5)
    assert (result.tracks, result.dimensions, result.curves.ocf) == (179, 2, None)
