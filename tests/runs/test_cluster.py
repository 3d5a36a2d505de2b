"""A real Dask scheduler and worker processes on loopback, in a folder apart from the sweep's."""

import json
import socket
import subprocess
import sys
import time
from dataclasses import replace

import numpy as np
import pytest

from needles.cli import main
from needles.errors import InputError
from needles.runs import cluster
from needles.runs.grid import grid
from needles.runs.plan import make_plan
from needles.runs.run import Run
from needles.runs.runfile import load_run, read_results, save_run
from needles.runs.simulate import complete
from needles.runs.sweep import Sweep

distributed = pytest.importorskip("distributed")

TINY = {"box": 1.25, "dt": 2e-3}
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
PATIENCE_SECONDS = 300


def outcome(snapshot):
    return replace(snapshot, moves_per_cpu_second=None).to_dict()


@pytest.fixture
def dask(tmp_path_factory):
    """The scheduler's address, a client, and the processes by name."""
    folder, processes = tmp_path_factory.mktemp("dask"), {}

    def start(name, program, *options):
        command = [sys.executable, "-m", f"distributed.cli.{program}", *LOOPBACK, *options]
        with (folder / f"{name}.log").open("w") as log:
            processes[name] = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)

    try:
        start("scheduler", "dask_scheduler", "--port", "0", "--scheduler-file", "where.json")
        where, deadline = folder / "where.json", time.monotonic() + PATIENCE_SECONDS
        while not (where.exists() and where.read_text().rstrip().endswith("\n}")):
            assert time.monotonic() < deadline, (folder / "scheduler.log").read_text()
            time.sleep(0.1)
        address = json.loads(where.read_text())["address"]
        for name in ("first", "second"):
            options = ["--no-nanny", "--nthreads", "1", "--local-directory", name]
            start(name, "dask_worker", address, "--name", name, *options)
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=PATIENCE_SECONDS)
            yield address, client, processes
    finally:
        for process in processes.values():
            process.kill()
            process.wait()


def test_a_sweep_that_loses_a_worker_gives_the_local_results(dask, tmp_path, capsys):
    address, client, processes = dask
    points = grid([1, 16, 24], [0, 125], **TINY, time=10)
    sweep, victim = Sweep(points, tmp_path), processes["first"]
    workers = client.scheduler_info()["workers"]
    (victim_address,) = [key for key, worker in workers.items() if worker["name"] == "first"]

    def kill_at_work(sweep):
        if victim.poll() is None and sweep.fraction > 0 and client.processing()[victim_address]:
            victim.kill()
            victim.wait()

    cluster.run_on_dask(sweep, address, kill_at_work, leg_seconds=0.1)
    assert victim.returncode == -9
    assert [point.status for point in sweep.points] == ["failed", "finished", "finished"] * 2
    for point in (point for point in sweep.points if point.result):
        local = outcome(complete(Run(point.parameters)))
        assert outcome(point.result) == outcome(read_results(point.path).snapshot) == local

    words = ["sweep", "--n-star=16,32", "--pe=125", "--box=1.25", "--dt=0.002", "--time=10"]
    assert main([*words, "-o", str(tmp_path), "--scheduler", address]) == 0
    said = capsys.readouterr().err
    assert "n* = 16, Pe = 125: already finished" in said
    assert "n* = 32, Pe = 125: finished" in said


def test_one_point_sends_all_its_boxes_at_once_and_has_the_local_bits(dask, tmp_path, monkeypatch):
    address, submit, tasks, out = dask[0], distributed.Client.submit, [], []
    (asked,) = grid([16], [312], box=1.5, quality="precise")

    def counted(*arguments, **options):
        tasks.append(arguments[1])
        return submit(*arguments, **options)

    def stop_early(sweep):
        out.append(len(tasks))
        if sweep.fraction:
            sweep.stopping.set()

    monkeypatch.setattr(distributed.Client, "submit", counted)
    first = Sweep([asked], tmp_path)
    cluster.run_on_dask(first, address, stop_early, leg_seconds=-1)  # a leg is then one step
    assert out[0] == len(Run(asked).stages) > 2
    assert 0 < read_results(first.points[0].path).snapshot.progress.fraction < 0.01

    again = Sweep([asked], tmp_path)
    cluster.run_on_dask(again, address, leg_seconds=0.05)
    local = Run(asked)
    assert outcome(again.results[0]) == outcome(complete(local))
    stored = load_run(again.points[0].path).export_state()
    for ours, theirs in zip(local.export_state(), stored, strict=True):
        assert all(np.array_equal(ours[name], theirs[name]) for name in {*ours} - {"cpu_seconds"})


def test_a_point_with_a_target_error_takes_the_same_rounds_as_here(dask, tmp_path):
    (asked,) = grid([48], [300], box=1.25, error=0.06)
    sweep, too_short = Sweep([asked], tmp_path), make_plan(replace(asked, error=0.2))
    save_run(Run(asked, too_short), sweep.points[0].path)
    cluster.run_on_dask(sweep, dask[0], leg_seconds=0.05)
    (result,), local = sweep.results, complete(Run(asked, too_short))
    assert result.plan == local.plan != too_short
    assert outcome(result) == outcome(local)


def test_a_lost_scheduler_ends_the_sweep_with_its_progress_kept(dask, tmp_path, monkeypatch):
    address, client, processes = dask
    client.close()
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 3)
    sweep = Sweep(grid([16], [0, 31, 62, 125], **TINY, time=1e5), tmp_path)
    with pytest.raises(InputError, match="lost the Dask scheduler"):
        cluster.run_on_dask(
            sweep, address, lambda sweep: sweep.fraction and processes["scheduler"].kill(), 0.05
        )
    assert any(read_results(path).snapshot.progress.fraction for path in tmp_path.glob("*.h5"))
    assert {point.status for point in sweep.points} == {"waiting"}
    # Six boxes are plenty for two threads, so the fourth point was never opened.
    assert len(list(tmp_path.glob("*.h5"))) < 4


def test_an_address_with_no_scheduler_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 0.3)
    with socket.socket() as ours:  # bound but not listening, so nobody else can be there
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        with pytest.raises(InputError, match=f"cannot reach a Dask scheduler at '{address}'"):
            cluster.run_on_dask(Sweep(grid([16], [0], **TINY), tmp_path), address)


def test_a_worker_of_another_version_refuses_before_it_reads_the_task():
    with pytest.raises(InputError, match=r"but the sweep has 0\.0\.0"):
        cluster.advance(b"classes that it does not have", {}, 1, "0.0.0")
