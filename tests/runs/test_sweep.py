import csv
from dataclasses import replace

import pytest

from needles.cli import main
from needles.errors import InputError
from needles.runs.grid import grid
from needles.runs.names import file_name
from needles.runs.run import Run
from needles.runs.runfile import read_results
from needles.runs.scheduler import Scheduler
from needles.runs.simulate import complete
from needles.runs.stage import Stage
from needles.runs.sweep import Sweep

TINY = {"box": 1.25, "dt": 2e-3, "time": 4}


def outcome(snapshot):
    return replace(snapshot, moves_per_cpu_second=None).to_dict()


def swept(points, folder, watch=None):
    sweep = Sweep(points, folder)
    with Scheduler(2) as scheduler:
        sweep.run(scheduler, watch)
    return sweep


def command(folder, n_star="16,64", *more):
    options = [f"--{name}={value}" for name, value in TINY.items()]
    return main(["sweep", "--n-star", n_star, "--pe", "0, 125", "-o", str(folder), *options, *more])


def test_the_command_leaves_runs_a_table_and_a_figure_and_then_skips(tmp_path, capsys):
    assert command(tmp_path) == 0
    table = capsys.readouterr().out
    with (tmp_path / "summary.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["quantity"] == "tau_rot"]
    alone = [complete(Run(point)) for point in grid([16, 64], [0, 125], **TINY)]
    assert [float(row["value"]) for row in rows] == [run.estimates.tau_rot.value for run in alone]
    assert (tmp_path / "scaling.png").read_bytes().startswith(b"\x89PNG")
    assert "<svg" in (tmp_path / "scaling.svg").read_text()

    written = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*.h5")}
    assert len(written) == 4
    assert command(tmp_path) == 0
    again = capsys.readouterr()
    assert (again.out, again.err.count("skipped")) == (table, 4)
    assert written == {path: path.stat().st_mtime_ns for path in written}


def test_a_stopped_sweep_goes_on_from_its_files(tmp_path, monkeypatch):
    points = grid([16, 24], [125], **TINY | {"time": 30})

    def stop_early(sweep):
        if sweep.fraction > 0:
            sweep.stopping.set()

    stopped = swept(points, tmp_path, stop_early)
    assert 0 < stopped.fraction < 1
    assert {point.status for point in stopped.points} <= {"waiting", "finished"}
    kept = [read_results(p.path).snapshot.progress.fraction for p in stopped.points if p.fraction]
    assert min(kept) > 0

    starts, advance = [], Stage.advance
    monkeypatch.setattr(
        Stage, "advance", lambda stage: starts.append(stage.steps) or advance(stage)
    )
    results = swept(points, tmp_path).results
    assert starts.count(0) < 4  # of the four stages, not all began afresh
    assert list(map(outcome, results)) == [outcome(complete(Run(point))) for point in points]


def test_a_longer_time_extends_and_other_options_get_a_file_of_their_own(tmp_path):
    swept(grid([16], [0], **TINY), tmp_path)
    (longer,) = grid([16], [0], **TINY | {"time": 6})
    assert outcome(swept([longer], tmp_path).results[0]) == outcome(complete(Run(longer)))
    (point,) = swept([replace(longer, seed=2)], tmp_path).points
    assert (point.path.name, point.result.parameters.seed) == ("n16_pe0_seed2.h5", 2)
    assert read_results(tmp_path / "n16_pe0.h5").snapshot.parameters == longer


def test_a_short_trial_is_not_taken_for_the_default_run(tmp_path):
    swept(grid([16], [125], **TINY | {"time": 0.01}), tmp_path)
    (default,) = grid([16], [125], **TINY | {"time": None})
    assert outcome(swept([default], tmp_path).results[0]) == outcome(complete(Run(default)))


def test_failing_points_do_not_lose_the_others(tmp_path, monkeypatch, capsys):
    advance = Stage.advance

    def failing(stage):
        if stage._run_plan.needles == 125 and stage._run_plan.speed:
            raise MemoryError("no room")
        advance(stage)

    monkeypatch.setattr(Stage, "advance", failing)
    (tmp_path / "n16_pe0.h5").write_text("notes")
    assert command(tmp_path, "1,16,64") == 1
    said = capsys.readouterr().err
    assert said.count("it must hold from 16") == 2
    assert "n* = 16, Pe = 0: failed" in said
    assert "n* = 64, Pe = 125: failed: MemoryError('no room')" in said
    assert said.count(": finished") == 2
    assert (tmp_path / "n16_pe0.h5").read_text() == "notes"


def test_a_grid_checks_its_values_and_gives_each_point_its_own_file():
    assert len(grid(["16", 16.0, 8], [0, "-0"])) == 2
    assert file_name(16, -0.0) == "n16_pe0.h5"
    assert file_name(0.1234567, 0) != file_name(0.1234568, 0)
    with pytest.raises(InputError, match="n_star must be"):
        grid(["16", "many"], [0])
