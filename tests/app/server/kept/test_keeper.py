import csv
import io
import time
import zipfile
from dataclasses import replace

import pytest

from app.server.kept import actions, files
from app.server.kept.keeper import Keeper, keeper
from app.server.kept.record import Record, checked_name
from app.views.runs.rows import row
from needles.errors import InputError
from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.runfile import read_results
from needles.runs.simulate import complete

TINY = Parameters(n_star=32, pe=125, box=1.25, dt=2e-3, time=0.5)
SWEEP = {"n_star": "0, 1", "pe": "400", "time": "0.02"}


def keep(owner="ann", parameters=TINY, **answers):
    return actions.keep_run(owner, Run(parameters), 4.0, answers)[0]


def wait_for(condition):
    deadline = time.monotonic() + 300
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def ended(record):
    wait_for(lambda: record.state in ("finished", "failed"))
    return record


def outcome(snapshot):
    return replace(snapshot, moves_per_cpu_second=None).to_dict()


def test_after_a_restart_a_run_ends_as_an_unbroken_one_and_a_paused_one_waits(lab):
    lab()
    run = Run(TINY)
    for _ in range(5):
        run.claim()()
    actions.keep_run("ann", run, 4.0, {"name": "long", "time": "1"})
    keeper().set_going(keep(name="paused"), False)

    lab(working=True)
    keeper().recover()
    paused, long = keeper().records_of("ann")
    saved = read_results(ended(long).path_of(long.points[0])).snapshot
    unbroken = complete(Run(replace(TINY, time=1)))
    assert outcome(saved) == outcome(unbroken)
    assert long.outcomes[0].tau_rot[0] == unbroken.estimates.tau_rot.value
    assert (row(long)["percent"], row(paused)["percent"], paused.state) == (100, 0, "paused")
    keeper().set_going(paused, True)
    assert ended(paused).state == "finished"


def test_a_run_is_found_and_listed_for_its_owner_only(lab):
    lab()
    record = keep("ann")
    assert keeper().find("ann", record.id) is record and not keeper().records_of("bob")
    with pytest.raises(InputError, match="no such run"):
        keeper().find("bob", record.id)


def test_runs_past_the_limit_wait_their_turn_and_deleting_removes_the_files(lab):
    lab(max_runs=1, max_kept=2)
    first, second, other = keep("ann"), keep("ann"), keep("bob")
    assert [record.state for record in (first, second, other)] == ["running", "waiting", "running"]
    with pytest.raises(InputError, match="limit of 2 kept runs"):
        keep("ann")
    keeper().delete(first)
    wait_for(lambda: second.state == "running")
    assert not first.folder.exists()


@pytest.mark.parametrize(
    ("limits", "answers", "message"),
    [
        ({"max_disk_mb": 5}, {}, "MB of disk"),
        ({"max_kept": 0}, {}, "keeps no runs"),
        ({"max_memory_mb": 1}, {}, "MB of memory"),
        ({"max_needles": 2000}, {"n_star": "16, 256"}, "2,048 needles"),
        ({}, {"seed": " ".join(map(str, range(33)))}, "64 points here, not 66"),
        ({}, {"pe": "0,5"}, "is 0,5 one value or several"),
        ({}, {"pe": "0, fast"}, "pe must be a number"),
        ({}, {"time": "1e9"}, "time must be a number"),
        ({}, {"error": "2%"}, "error must be a number from 0.003 to 0.2"),
        ({}, {"error": "0.02", "quality": "precise"}, "quality precise fixes them"),
        ({}, {"name": "x" * 81}, "1 to 80 characters"),
    ],
)
def test_a_refusal_names_its_cause_and_leaves_no_files(lab, tmp_path, limits, answers, message):
    lab(**limits)
    with pytest.raises(InputError, match=message):
        actions.start_sweep("ann", 4.0, SWEEP | answers)
    assert not list(tmp_path.glob("data/runs/*/*"))


def test_a_kept_run_and_a_sweep_go_on_to_their_target_error(lab):
    lab(working=True)
    run = keep(parameters=Parameters(16, 400, box=1.5, quality="auto"), error="0.08")
    sweep = actions.start_sweep("ann", 4.0, {"n_star": "1", "pe": "400", "error": "0.08"})
    for record in map(ended, (run, sweep)):
        ((value, error),) = (outcome.tau_rot for outcome in record.outcomes)
        assert record.points[0].error == 0.08 and error <= 0.08 * value
        assert "target 8%" in row(record)["points"][0]["cells_html"][2]


def test_a_sweep_over_anything_lists_and_tabulates_what_varies(lab):
    lab(working=True)
    answers = {"n_star": "0", "quality": "quick", "seed": "1,2", "time": "0,02; 0,03"}
    record = ended(actions.start_sweep("ann", 4.0, SWEEP | answers))
    shown = row(Record.load(record.folder))
    assert [text.split()[0] for text in shown["columns_html"][2:4]] == ["Seed", "Time"]
    expected = [[seed, time] for seed in "12" for time in ("0.02", "0.03")]
    assert [point["cells_html"][2:4] for point in shown["points"]] == expected
    assert shown["settings_html"] == "quick"
    table = b"".join(files.kept_file("ann", record.id, "csv")[1]).decode()
    rows = [row for row in csv.DictReader(io.StringIO(table)) if row["quantity"] == "tau_rot"]
    assert [[row["seed"], row["time"]] for row in rows] == expected
    assert [actions.reopen(record, point).parameters for point in record.points] == record.points


def test_a_sweep_tells_the_time_left_from_its_pace(lab, monkeypatch):
    lab()
    record = actions.start_sweep("ann", 4.0, SWEEP | {"n_star": "1"})
    worker = keeper().worker_of(record)
    wait_for(lambda: worker._first_seen)
    assert row(record)["left"] == "0 of 1 points"
    monkeypatch.setattr(Record, "fraction", 0.25)
    worker._first_seen = time.monotonic() - 600, 0
    assert row(record)["left"] == "0 of 1 points · 30 min left"


def test_damaged_files_fail_their_own_run_only(lab):
    lab()
    unreadable, truncated, sound = keep(name="a"), keep(name="b"), keep(name="c")
    lab(working=True)
    (unreadable.folder / "kept.json").write_text("{")
    truncated.path_of(TINY).write_bytes(b"")
    keeper().recover()
    sound, truncated = map(ended, keeper().records_of("ann"))
    assert (sound.state, truncated.state) == ("finished", "failed")
    assert truncated.error == "n32_pe125.h5 is truncated: it is empty"
    assert unreadable.path_of(TINY).exists()


def test_a_second_server_leaves_the_data_folder_alone(lab):
    lab()
    keep()
    second, run = Keeper(), Run(TINY)
    second.recover()
    assert not second.records_of("ann")
    with pytest.raises(InputError, match="Another server"):
        second.keep("ann", "name", [TINY], 4.0, run)


def test_a_sweep_goes_to_the_dask_scheduler_and_downloads_as_one_archive(lab):
    distributed = pytest.importorskip("distributed")
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with distributed.LocalCluster(n_workers=1, processes=False, **options) as cluster:
        lab(dask_scheduler=cluster.scheduler_address)  # whose own pool does nothing
        record = ended(actions.start_sweep("ann", 4.0, SWEEP | {"name": "../a b"}))
    assert (record.state, record.error) == ("finished", "")
    with zipfile.ZipFile(
        io.BytesIO(b"".join(files.kept_file("ann", record.id, "zip")[1]))
    ) as archive:
        assert {"a_b/summary.csv", "a_b/scaling.png"} < set(archive.namelist())
        assert read_results(archive.read("a_b/n1_pe400.h5")).snapshot.progress.phase == "finished"
    assert actions.reopen(record, record.points[0]).finished


@pytest.mark.parametrize(
    ("name", "stem", "cell"),
    [
        ("Läuft, gut", "Läuft,_gut", "Läuft, gut"),
        ("../../.profile", "profile", "../../.profile"),
        ("-2+3", "2+3", "'-2+3"),
        ('\t=A1&"x"\r\n', "=A1_x", '\'=A1&"x"'),
        ("a;=B2", "a_=B2", "a;'=B2"),
        ("NUL", "run_NUL", "NUL"),
        ("\u202e<>", "run_", "<>"),
    ],
)
def test_a_name_stays_text_in_file_names_and_tables(name, stem, cell):
    name = checked_name(name)
    assert files.file_stem(name) == stem
    table = files.named_table(name, ["value"], [{"value": -1}])
    assert list(csv.reader(io.StringIO(table))) == [["value", "name"], ["-1", cell]]
