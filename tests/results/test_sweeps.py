"""What a sweep over any parameter shows and saves."""

import csv
from dataclasses import replace

import holoviews as hv
import pytest

import needles
from needles.cli import main
from needles.figures import laws
from needles.figures.model import PlottedRun
from needles.figures.sweeps import sweep_figure
from needles.measure.results import Estimate, Estimates
from needles.runs.grid import grid

TINY = {"box": 1.25, "dt": 2e-3, "time": 0.6}


def made_up(n_star, **options):
    found = [
        (point, Estimate(1 + point.n_star**2 / 10 + point.thickness, 0.1))
        for point in grid(n_star, 125, **options)
    ]
    return [PlottedRun(point, Estimates(*[estimate] * 5)) for point, estimate in found]


def drawn(runs, x=None):
    """The figure, and for each label its symbols as (the text or number on the axis, y)."""
    figure = sweep_figure(laws.TAU_ROT, runs, x)
    ticks = dict(figure.x.ticks)
    assert all(figure.x.limits[0] < x < figure.x.limits[1] for t in figure.traces for x in t.x)
    return figure, {
        trace.label: [(ticks.get(x, x), y) for x, y in zip(trace.x, trace.y, strict=True)]
        for trace in figure.traces
        if trace.label
    }


def test_a_second_sweep_into_a_folder_joins_the_first(tmp_path, capsys):
    first = needles.sweep(16, folder=tmp_path, **TINY)
    words = ["--n-star=16", "--box=1.25", "--time=0.6", "--dt=0.002,0.001", "--x=seed"]
    assert main(["sweep", *words, "--seed=2", "-o", str(tmp_path)]) == 0
    printed = capsys.readouterr()
    assert "dt = 0.001: finished" in printed.err and printed.out.split()[:3] == ["n*", "Pe", "dt"]
    with (tmp_path / "summary.csv").open() as stream:
        rows = [row for row in csv.DictReader(stream) if row["quantity"] == "tau_rot"]
    found = {(int(row["seed"]), float(row["dt"])): float(row["value"]) for row in rows}
    both = needles.load(tmp_path)
    assert list(found) == [(1, 0.002), (2, 0.001), (2, 0.002)] and both.varied == ("seed", "dt")
    assert found[1, 0.002] == first[0].estimates.tau_rot.value != found[2, 0.002]
    assert both.to_dataframe(wide=True).set_index(["seed", "dt"]).tau_rot.to_dict() == found
    assert "dt = 0.001" in (tmp_path / "scaling.svg").read_text("utf-8")

    plot = both.plot("tau_rot", x="seed")
    assert hv.render(plot).xaxis[0].major_label_overrides == {0: "1", 1: "2"}
    with pytest.raises(needles.InputError, match="x must be one of n_star"):
        both.plot(x="density")
    assert main(["export", str(tmp_path), str(tmp_path / "a.svg"), "--figure=tau_rot"]) == 0
    assert "seed 2" in (tmp_path / "a.svg").read_text("utf-8")


def test_saving_into_a_folder_adds_to_it_and_warnings_name_what_varies(tmp_path, monkeypatch):
    monkeypatch.setattr("needles.results.sweep_result.SUMMARY_FILES", ["summary.csv"])
    monkeypatch.setattr("needles.theory.motility.DESCRIBED", ("pe",))  # every run warns
    seeds = needles.sweep(16, seed=[1, 2], **TINY)
    assert seeds.warnings[1].startswith("n* = 16, Pe = 125, seed 2: ")
    for runs in (needles.sweep(16, seed=2, **TINY), needles.sweep(16, seed=3, **TINY), seeds):
        runs.save(tmp_path)
    assert [run.parameters.seed for run in needles.load(tmp_path)] == [1, 2, 3]
    assert (tmp_path / "summary.csv").read_text("utf-8").count(",tau_rot,") == 3


def test_power_laws_are_for_thin_needles_against_density():
    runs = made_up([0, 256, 512], crowd=["swimming", "frozen"], thickness=[0, 0.01])
    figure, series = drawn(runs)
    assert list(series) == [
        "crowd swimming, b/L = 0: 2.00 ± 0.01",
        "crowd swimming, b/L = 0.01",
        "crowd frozen, b/L = 0: 2.00 ± 0.01",
        "crowd frozen, b/L = 0.01",
        "predicted slope 2",
    ]
    assert series["crowd frozen, b/L = 0.01"][0] == ("0", 1.01) and figure.x.log
    assert not any("slope" in label for label in drawn(runs[6:])[1])  # the frozen ones
    assert {trace.mark for trace in drawn(runs, "thickness")[0].traces} == {"symbols"}


def test_an_axis_takes_zero_choices_and_automatic_values():
    for name, values, shown in [
        ("thickness", [0, 0.01], [0, 0.01]),
        ("thickness", [0, 0.002, 0.2], ["0", 0.002, 0.2]),
        ("quality", ["quick", "auto"], ["quick", "auto"]),
        ("dt", [None, 0.001], ["default", "0.001"]),
        ("seed", [1, 4294967295], ["1", "4294967295"]),
    ]:
        figure, series = drawn(made_up(8, **{name: values}))
        assert [x for x, _ in series["simulation"]] == shown
        assert figure.title == "Rotation time: n* = 8, Pe = 125"


def test_a_run_without_a_place_on_the_axis_is_counted_as_left_out():
    figure, series = drawn(made_up(8, crowd=["frozen", "mixed"], swimmer_share=[0.2, 0.5]))
    assert [x for x, _ in series["simulation"]] == [0.2, 0.5] and "1 of 3 runs" in figure.note


def test_a_run_that_was_taken_further_stays_in_its_series():
    first, second = made_up([8, 16], time=1)
    longer = second._replace(parameters=replace(second.parameters, time=2))
    assert len(drawn([first, longer], "n_star")[0].traces[0].x) == 2
    assert "time 2" in drawn([first, second, longer])[1]
