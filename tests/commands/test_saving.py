"""Run files as real processes leave them: killed, interrupted, or out of room."""

import json
import os
import resource
import signal
import subprocess
import sys
import time

import numpy as np
import pytest

from needles.cli import main
from needles.runs.runfile import load_run, read_results

TINY = ["--n-star", "16", "--box", "1.25", "--dt", "0.002"]
PATIENCE_SECONDS = 300


@pytest.fixture
def start():
    processes = []

    def started(*words):
        command = [sys.executable, "-m", "needles", *map(str, words)]
        process = subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            # A test runner in the background ignores SIGINT, and its children would inherit that.
            preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        processes.append(process)
        return process

    yield started
    for process in processes:
        process.kill()
        process.communicate()


def wait_for(condition, process):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert process.poll() is None, process.communicate()
        assert time.monotonic() < deadline
        time.sleep(0.0005)


def done(path):
    return read_results(path).snapshot.progress.fraction if path.exists() else -1


def printed(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out) | {"moves_per_cpu_second": None}


def same_state(one, other):
    pairs = zip(load_run(one).export_state(), load_run(other).export_state(), strict=True)
    return all(np.array_equal(a[n], b[n]) for a, b in pairs for n in a if n != "cpu_seconds")


def kill_during_a_write(process, folder):
    """Freezes the process when it has a file half made, to be sure of that, and then kills it."""
    while True:
        wait_for(lambda: any(folder.glob(".*.partial")), process)
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)
        if any(folder.glob(".*.partial")):
            break
        process.send_signal(signal.SIGCONT)
    process.kill()
    process.wait()


def test_a_run_that_is_killed_twice_ends_like_an_unbroken_one(start, tmp_path, capsys):
    options = [*TINY, "--time", 100, "--kl", 7]
    whole, broken = tmp_path / "whole.h5", tmp_path / "broken.h5"
    expected = printed(capsys, "run", *options, "-o", whole)

    process = start("run", *options, "-o", broken, "--threads", 1, "--checkpoint-every", 0)
    wait_for(lambda: done(broken) > 0, process)
    process.kill()
    process.wait()
    reached = done(broken)
    process = start("resume", broken, "--threads", 1, "--checkpoint-every", 0)
    wait_for(lambda: done(broken) > reached, process)
    kill_during_a_write(process, tmp_path)

    assert reached < done(broken) < 1
    assert printed(capsys, "resume", broken) == expected
    assert same_state(whole, broken)
    assert sorted(tmp_path.iterdir()) == [broken, whole]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_stopping_saves(start, tmp_path, stop):
    path = tmp_path / "run.h5"
    process = start("run", *TINY, "--time", 1e5, "-o", path, "--checkpoint-every", 1e6)
    wait_for(path.exists, process)
    time.sleep(0.5)
    process.send_signal(stop)
    _, said = process.communicate(timeout=PATIENCE_SECONDS)
    assert process.returncode == 130
    assert f"needles resume {path}" in said
    assert done(path) > 0


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs Linux to limit a process")
def test_a_full_disk_keeps_the_last_good_file_and_still_prints_the_result(start, tmp_path, capsys):
    options, path = [*TINY, "--time", 100], tmp_path / "run.h5"
    process = start("run", *options, "-o", path, "--threads", 1, "--checkpoint-every", 0, "--json")
    wait_for(lambda: done(path) > 0, process)
    resource.prlimit(process.pid, resource.RLIMIT_FSIZE, (20_000, 20_000))
    output, said = process.communicate(timeout=PATIENCE_SECONDS)
    assert process.returncode == 2
    assert said.count("The last checkpoint is kept") == 1
    assert "Traceback" not in said
    assert list(tmp_path.iterdir()) == [path]
    assert 0 < done(path) < 1
    assert printed(capsys, "resume", path)["curves"] == json.loads(output)["curves"]


def test_extending_a_finished_run_equals_planning_it_longer(tmp_path, capsys):
    short, long = tmp_path / "short.h5", tmp_path / "long.h5"
    first = printed(capsys, "run", *TINY, "--time", 0.6, "-o", short)
    assert printed(capsys, "resume", short) == first
    expected = printed(capsys, "run", *TINY, "--time", 3, "-o", long)
    assert printed(capsys, "resume", short, "--time", 3) == expected
    assert same_state(short, long)
    assert main(["resume", str(short), "--time", "1"]) == 2
    assert "at least the run's own 3" in capsys.readouterr().err


def test_an_existing_file_is_replaced_only_on_request(tmp_path, capsys):
    path = tmp_path / "run.h5"
    path.write_text("a thesis")
    words = ["run", *TINY, "--time", "0.1", "-o", str(path)]
    assert main(words) == 2
    assert "already exists" in capsys.readouterr().err
    assert path.read_text() == "a thesis"
    assert main([*words, "--force"]) == 0
    assert done(path) == 1


@pytest.mark.parametrize(
    ("output", "complaint"), [("absent/run.h5", "folder does not exist"), (".", "it is a folder")]
)
def test_a_path_that_cannot_be_written_fails_before_the_run(tmp_path, capsys, output, complaint):
    assert main(["run", "--time", "1e6", "-o", str(tmp_path / output), "--force"]) == 2
    assert complaint in capsys.readouterr().err
