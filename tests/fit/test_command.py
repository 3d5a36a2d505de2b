import json
import os
from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

import needles
from needles.cli import main

MEASURED = Path(__file__).resolve().parents[2].parent / "shared" / "ddm"


def measured(name):
    if not (MEASURED / name).exists():
        pytest.skip(f"{name} is another group's measurement, and is not in {MEASURED}")
    return MEASURED / name


def estimates(capsys, path, options):
    assert main(["fit", str(path), "--json", *options.split()]) == 0
    return json.loads(capsys.readouterr().out)["estimates"]


@pytest.fixture
def beads(tmp_path):
    q, t = np.array([0.5, 1, 2]), np.geomspace(0.01, 20, 30)
    values = np.random.default_rng(0).normal(np.exp(-0.6 * np.outer(t, q**2)), 0.002)
    path = tmp_path / "beads.csv"
    np.savetxt(path, np.column_stack([t, values]), delimiter=",", header="t,0.5,1,2", comments="")
    return path


def test_real_bacteria(capsys):
    options = "--model swimmers --q-unit 1/nm --q-min 0.5 --q-max 2.2"
    speed = estimates(capsys, measured("bacteria.mat"), options)["speed"]
    assert speed["value"] == pytest.approx(20.1, rel=0.1)


@pytest.mark.parametrize("limits", ["", "--q-min 1 --q-max 3.3"])
def test_real_beads(capsys, limits):
    found = estimates(capsys, measured("pyddm_beads.nc"), f"--model diffusion {limits}")
    assert found["diffusivity"]["value"] == pytest.approx(0.61, rel=0.1)


def test_real_light_scattering():
    files = measured("../field/light_scattering").glob("*.ASC")
    result = needles.fit_files(*files, model="diffusion")
    assert result.estimates["diffusivity"].value == pytest.approx(2.0, rel=0.05)


def test_results_are_in_microns_and_seconds_whatever_the_file_is_in(beads, capsys):
    found = estimates(capsys, beads, "--model diffusion --q-unit 1/nm --t-unit ms --q-min 900")
    assert found["diffusivity"]["value"] == pytest.approx(0.6e-3, rel=0.01)


def test_the_export_can_be_fitted_again(beads, tmp_path, capsys):
    output = tmp_path / "fit.csv"
    first = estimates(capsys, beads, f"--model diffusion --q-unit 1/um -o {output}")["diffusivity"]
    again = needles.fit_files(output, model="diffusion").estimates["diffusivity"]
    assert again.value == pytest.approx(first["value"], abs=first["error"] / 10)


def test_the_output_is_replaced_whole_and_before_anything_can_go_wrong_with_printing(
    beads, capsys, monkeypatch
):
    (output := beads.with_name("fit.json")).write_text("old")
    words = ["fit", str(beads), "--model", "diffusion", "--q-unit", "1/um", "-o", str(output)]
    with monkeypatch.context() as full:
        full.setattr(os, "fsync", Mock(side_effect=OSError(28, "No space left")))
        assert main(words) == 2 and output.read_text() == "old"
    assert "µm²/s" in capsys.readouterr().out

    def printing(*texts, **_):
        assert "µm²/s" not in str(texts) or "diffusivity" in output.read_text()
        printed.extend(texts)

    printed = []
    monkeypatch.setattr("builtins.print", printing)
    assert main(words) == 0 and f"Replaced {output}." in printed and "µm²/s" in printed[-1]


def test_the_summary_says_what_was_understood_and_what_was_fixed(beads, capsys):
    assert (
        main(["fit", str(beads), "--q-unit", "1/um", "--model", "swimmers", "--fix", "speed=0"])
        == 0
    )
    printed = capsys.readouterr().out
    for part in ("ISF F(q,t)", "lags down the rows", "0 µm/s (fixed)", "not determined"):
        assert part in printed


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "Settle it with --q-unit"),
        ("--q-unit furlong", "'furlong' is not a unit of q"),
        ("--q-unit 1/um --q-min 7", "the data run from 0.5 to 2 1/µm"),
        ("--q-unit 1/um --t-max soon", "t_max must be"),
        ("--q-unit 1/um --fix speed", "NAME=VALUE"),
        ("--q-unit 1/um --errors-from sigma", "there is no 'sigma'"),
        ("--q-unit 1/um -o {beads}", "would overwrite"),
        ("{beads}.missing", "No such file"),
    ],
)
def test_a_mistake_gets_a_message(beads, capsys, options, cause):
    assert main(["fit", str(beads), *options.format(beads=beads).split()]) == 2
    assert cause in capsys.readouterr().err
