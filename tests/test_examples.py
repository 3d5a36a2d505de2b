"""The scripts in examples/, against what is known of their results."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import needles

EXAMPLES = Path(__file__).parents[1] / "examples"


def printed(name, capsys):
    """The numbers in each line."""
    runpy.run_path(EXAMPLES / f"{name}.py")
    lines = capsys.readouterr().out.splitlines()
    return np.array([re.findall(r"-?\d+\.?\d*", line) for line in lines], dtype=float)


def test_a_quench_stops_the_needles_and_slows_their_turning(capsys):
    (_, swum, lost), (_, diffused, lost_at_rest) = printed("quench", capsys)
    assert swum == pytest.approx(0.5 * 125 / 18, rel=0.05)
    assert diffused < 0.1 * swum and lost_at_rest < lost / 2
    assert lost == pytest.approx(0.5 / needles.predict(256, 125).tau_rot.value, rel=0.25)


def test_straight_swimmers_have_the_non_gaussian_parameter_of_a_shell(capsys):
    t, alpha = printed("non_gaussian", capsys).T
    assert t[-1] == 0.5 and alpha[-1] == pytest.approx(-0.4, abs=0.03) and alpha[0] > alpha[-1]


def test_reversals_give_the_exact_ocf(capsys):
    t, ocf, error, _ = printed("reversals", capsys).T
    assert len(t) == 5 and (np.abs(ocf - np.exp(-t - 2 * t)) < 3 * error).all()
    assert error.max() < 0.02
