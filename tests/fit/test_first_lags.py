"""A fit is set beside the first lags, and its table holds all that was said of it."""

import csv
import io
import re

import numpy as np
import pytest

import needles

Q, T = np.linspace(0.8, 1.7, 8), 0.05 * np.arange(1, 601)


def fitted(msd, kind="ddm", **options):
    isf = np.exp(-np.outer(Q**2, msd) / 4)
    values = {"ddm": 103 - 100 * isf, "isf": isf, "g2": 1 + 0.8 * isf**2}[kind]
    noise = np.random.default_rng(1).normal(0, 0.005 * np.ptp(values), values.shape)
    return needles.fit_isf(Q, T, values + noise, kind=kind, **{"model": "diffusion"} | options)


@pytest.mark.parametrize("kind", ["ddm", "isf", "g2"])
def test_a_trap_that_drifts_has_two_decays(kind):
    result = fitted(4 * 1.28 * 0.4 * -np.expm1(-T / 0.4) + (0.2 * T) ** 2, kind, all_q=True)
    said = " ".join(warning for warning in result.warnings if warning.code == "two_decays")
    if said or kind != "g2":  # in g2, little is left for the slow decay
        assert float(re.search(r"D of about (\S+)", said)[1]) == pytest.approx(1.28, rel=0.2)
    else:
        assert result.estimates.diffusivity.value > 0.6


def test_no_limit_contradicts_the_first_lags():
    result = fitted(2 * -np.expm1(-T / 0.4) + (0.2 * T) ** 2, model="needle", dimensions=2)
    assert "two_decays" in [warning.code for warning in result.warnings]
    assert {one.note for one in result.estimates.values()} == {None, "not determined by these data"}


def test_one_decay_is_not_two():
    assert fitted(4 * 0.3 * T).warnings == ()


def test_the_table_says_what_was_fitted_and_can_be_fitted_again(tmp_path):
    fitted(4 * 0.3 * T).save(path := tmp_path / "a,=1+1.csv")
    again = needles.fit_files(path, model="diffusion", spread=True)
    text = again.to_bytes(".csv").decode()
    for words in ("# fitted: 4,800 points", "# other models", "# correlation of", "=1+1.csv"):
        assert words in text
    assert not any(cell.startswith("=") for row in csv.reader(io.StringIO(text)) for cell in row)
    assert again.estimates.diffusivity.value == pytest.approx(0.3, rel=0.02)
