import io
import json
import shutil
import subprocess
import sys
from copy import deepcopy
from dataclasses import replace
from pathlib import Path

import h5py
import pytest

import needles
from needles.errors import InputError
from needles.measure.results import Estimate, LateRatios, Others, Structure
from needles.parameters import Parameters
from needles.runs import runfile
from needles.runs.runfile import RunFileError, load_run, read_results
from needles.runs.stage import Stage
from needles.storage import schema
from needles.storage.hdf import ListOf, Maybe
from needles.storage.plain import as_plain

RELEASE = Path(__file__).parents[1] / "fixtures/release_0.1"

ROWS = """TABLE: dict[str, Parameter] = {
    "frozen": Parameter(Range(0, 1), 0, "Frozen share", "A test.", physics=True, on_page=True),
    "walls": Parameter(("none", "slit"), "none", "Walls", "A test.", physics=True),
"""
FIELDS = """    frozen: float = TABLE["frozen"].default
    walls: str = TABLE["walls"].default

    def __post_init__"""
WITH_NEW_PARAMETERS = """
import argparse, json, sys
from dataclasses import replace
from pathlib import Path

from needles.commands import options, run
from needles.results.run_result import RunResult
from needles.parameters import *
from needles.runs.names import file_name_of
from needles.runs.runfile import read_results, results_bytes

old = read_results(sys.argv[1]).snapshot
parser = argparse.ArgumentParser()
run.add_arguments(parser)
given = options.given_parameters(parser.parse_args(["--frozen", "0.5", "--walls", "slit"]))
new = replace(old, parameters=replace(old.parameters, **given))
Path("old.h5").write_bytes(results_bytes(old))
Path("new.h5").write_bytes(results_bytes(new))
both = [read_results(name).snapshot for name in ("old.h5", "new.h5")]
table = RunResult.of(both[1]).to_bytes(".csv").decode()
print(json.dumps({
    "names": [file_name_of(s.parameters) for s in both],
    "descriptions": [describe(s.parameters) for s in both],
    "json": [s.to_dict()["parameters"]["frozen"] for s in both],
    "csv": [line.split(",")[-3:] for line in table.splitlines()[:2]],
    "differing": differing_physics(*(s.parameters for s in both)),
    "unhandled": [unhandled_physics(s.parameters, ["n_star", "pe"]) for s in both],
    "settings": RUN_SETTINGS[-1],
}))
"""


def test_a_row_and_a_field_are_all_that_a_new_parameter_needs(tmp_path):
    shutil.copytree(
        Path(needles.__file__).parent, tmp_path / "needles", ignore=shutil.ignore_patterns("*.nb?")
    )
    table = tmp_path / "needles/parameters.py"
    source = table.read_text("utf-8").replace(ROWS.splitlines(keepends=True)[0], ROWS)
    table.write_text(source.replace("\n    def __post_init__", FIELDS), "utf-8")
    command = [sys.executable, "-c", WITH_NEW_PARAMETERS, RELEASE / "finished.h5"]
    found = json.loads(subprocess.check_output(command, cwd=tmp_path))

    described = "n* = 16, Pe = 125, seed 3, quick"
    assert found.pop("descriptions") == [described, f"{described}, frozen share 0.5, walls slit"]
    assert [row[1:] for row in found.pop("csv")] == [["frozen", "walls"], ["0.5", "slit"]]
    assert found == {
        "names": ["n16_pe125.h5", "n16_pe125_frozen0.5_walls-slit.h5"],
        "json": [0, 0.5],
        "differing": ["frozen", "walls"],
        "unhandled": [[], ["frozen", "walls"]],
        "settings": "frozen",
    }
    # This version reads what that one writes, unless it would have to ignore new physics.
    assert read_results(tmp_path / "old.h5").snapshot.parameters.seed == 3
    with pytest.raises(RunFileError, match="newer"):
        read_results(tmp_path / "new.h5")


def test_stored_parameters_take_defaults_and_refuse_what_is_unknown():
    asked = Parameters(16, quality="precise", box=2)
    assert schema.parameters_from(json.loads(json.dumps(schema.stored_parameters(asked)))) == asked
    assert schema.parameters_from({"pe": 0}) == Parameters(pe=0)
    with pytest.raises(InputError, match="'stiffness' is from a newer version"):
        schema.parameters_from({"stiffness": 1})

    buffer = io.BytesIO((RELEASE / "finished.h5").read_bytes())
    with h5py.File(buffer, "r+") as file:
        file["parameters"].attrs["stiffness"] = 1.0
    with pytest.raises(RunFileError, match="stiffness") as caught:
        load_run(buffer.getvalue())
    assert caught.value.kind == "newer"


def test_the_layout_has_a_place_for_every_field_of_a_snapshot():
    def compare(plain, kind):
        kind = kind.kind if isinstance(kind, Maybe) else kind
        if isinstance(kind, ListOf):
            compare(plain[0], kind.kind)
        elif isinstance(kind, dict):
            assert set(plain) == set(kind)
            for name in kind:
                compare(plain[name], kind[name])

    snapshot = read_results(RELEASE / "precise.h5").snapshot
    late = LateRatios(Estimate(), Estimate())
    estimates = replace(snapshot.estimates, late=late, speed=Estimate())
    structure = Structure(0.1, Estimate(), Estimate(), settled=True, ordered=False)
    others = Others(snapshot.curves, estimates)
    snapshot = replace(snapshot, estimates=estimates, others=others, structure=structure)
    compare(as_plain(snapshot), schema.layout_of(runfile.FORMAT_VERSION))


def test_an_old_layout_is_migrated_and_a_new_one_is_not(monkeypatch):
    """Pretends that version 1 counted the time left in minutes, and that version 3 is today's."""

    def in_seconds(contents):
        contents["progress"]["cpu_seconds_left"] *= 60
        return contents

    path = RELEASE / "interrupted.h5"
    minutes = read_results(path).snapshot.progress.cpu_seconds_left
    assert minutes > 0
    monkeypatch.setitem(schema.LAYOUTS, 3, deepcopy(schema.LAYOUTS[1]))
    monkeypatch.setitem(schema.MIGRATIONS, 3, in_seconds)
    monkeypatch.setattr(runfile, "FORMAT_VERSION", 3)
    migrated = read_results(path).snapshot
    again = read_results(runfile.results_bytes(migrated)).snapshot
    assert migrated.progress.cpu_seconds_left == again.progress.cpu_seconds_left == 60 * minutes


def test_state_that_an_old_file_lacks_is_that_of_a_new_stage(monkeypatch):
    export, restore, restored = Stage.export_state, Stage.restore_state, []

    def remembering(stage, state):
        restored.append(state["later"].tolist())
        restore(stage, state)

    monkeypatch.setattr(Stage, "export_state", lambda s: export(s) | {"later": export(s)["steps"]})
    monkeypatch.setattr(Stage, "restore_state", remembering)
    assert load_run(RELEASE / "finished.h5").finished
    assert restored == [0]


def test_reading_results_does_not_wait_for_numba():
    script = (
        "import sys; from needles.runs import sweep; from needles.atlas import shipped;"
        "assert shipped.point(256, 125);"
        "assert 'numba' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", script], check=True)
