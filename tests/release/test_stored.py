"""What release 0.1.0 (commit 8e37110) wrote. Each .json and .csv is its own reading of a file."""

import csv
import json
import shutil
from pathlib import Path

import numpy as np
import pytest

from needles.cli import main
from needles.runs.runfile import load_run, read_results

RUNS = ("finished", "interrupted", "precise")


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(Path(__file__).parents[1] / "fixtures/release_0.1", tmp_path / "stored")


def assert_holds(now, then):
    """Keys may have been added since. The last digits of an ISF depend on the processor."""
    if isinstance(then, dict):
        for key in then:
            assert_holds(now[key], then[key])
    elif isinstance(then, list):
        for one, other in zip(now, then, strict=True):
            assert_holds(one, other)
    else:
        assert now == (pytest.approx(then, rel=1e-9, abs=1e-7) if type(then) is float else then)


def rows_of(path):
    def number(cell):
        return float(cell) if cell.lstrip("-")[:1].isdigit() else cell

    with path.open(encoding="utf-8") as stream:
        return [{key: number(cell) for key, cell in row.items()} for row in csv.DictReader(stream)]


@pytest.mark.parametrize("name", RUNS)
def test_a_run_opens_whole_from_its_results_and_from_its_state(stored, name):
    path, then = stored / f"{name}.h5", json.loads((stored / f"{name}.json").read_text())
    assert_holds(read_results(path).snapshot.to_dict(), then)
    now = load_run(path).snapshot().to_dict()
    if name == "precise":  # the error of an extrapolation now includes its curvature
        for quantity in ("tau_rot", "d_perp", "d_eff"):
            assert now["estimates"][quantity]["error"] > then["estimates"][quantity].pop("error")
    for key in ("estimates", "extrapolation", "simulated_time", "collisions_per_move"):
        assert_holds(now[key], then[key])


@pytest.mark.parametrize("name", RUNS)
def test_a_run_resumes_and_extends(stored, name):
    path = stored / f"{name}.h5"
    before, then = read_results(path).snapshot, load_run(path).export_state()
    assert main(["resume", str(path)]) == 0
    assert read_results(path).snapshot.progress.simulated_time == pytest.approx(before.plan.time)
    assert main(["resume", str(path), "--time", "1"]) == 0

    after = read_results(path).snapshot
    assert (after.progress.phase, after.progress.simulated_time) == ("finished", pytest.approx(1))
    assert after.kl == before.kl
    swum = np.interp(0.1, after.curves.t, np.sqrt(after.curves.msd_parallel.value))
    assert swum == pytest.approx(0.1 * after.parameters.pe / 18, rel=0.1)
    for old, new in zip(then, load_run(path).export_state(), strict=True):
        assert (new["histogram"][: len(old["histogram"])] >= old["histogram"]).all()


def test_the_csv_is_the_same(stored):
    assert main(["export", str(stored / "finished.h5"), str(stored / "now.csv")]) == 0
    now, then = rows_of(stored / "now.csv"), rows_of(stored / "finished.csv")
    assert_holds(now, then)
    assert list(now[0])[: len(then[0])] == list(then[0])


def test_a_sweep_skips_resumes_and_extends(stored, capsys):
    folder = stored / "sweep"
    words = ["sweep", "--n-star=16,24,32", "--pe=125", "--box=1.25", "--replicas=1", "--dt=0.002"]
    then = rows_of(folder / "summary.csv")
    assert main([*words, "--time", "0.6", "-o", str(folder)]) == 0
    assert capsys.readouterr().err.count("skipped") == 2
    now = rows_of(folder / "summary.csv")
    assert_holds(now[:10], then)
    assert len(now) == 15

    assert main([*words, "--time", "1", "-o", str(folder)]) == 0
    times = [read_results(path).snapshot.progress.simulated_time for path in folder.glob("*.h5")]
    assert times == pytest.approx([1, 1, 1])
