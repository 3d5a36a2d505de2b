"""`needles analyse`, and what a result shows and saves."""

import json
import pickle
from dataclasses import replace

import pandas as pd
import pytest

import needles
from needles.cli import main
from tests.tracks.swimmers import TRUTH, UNITS, swim, table

RODS = table(*swim())
FLAGS = ["--frame-rate", "20", "--pixel-size", "1"]


@pytest.fixture
def path(tmp_path):
    RODS.to_csv(tmp_path / "rods.csv", index=False)
    return str(tmp_path / "rods.csv")


def test_the_json_stands_alone_and_is_the_librarys(path, capsys):
    assert main(["analyse", path, *FLAGS, "--json", "--k", "0.5,2"]) == 0
    out, err = capsys.readouterr()
    found = json.loads(out)
    assert {name: found["estimates"][name]["value"] for name in TRUTH} == pytest.approx(TRUTH, 0.1)
    assert list(found["curves"]["isf"]) == ["0.5", "2"]
    assert found == needles.analyse(path, k=[0.5, 2], **UNITS).to_dict()
    assert "60 tracks in a plane" in err


def test_show_computes_nothing(path, capsys):
    assert main(["analyse", path, "--show"]) == 0
    out = capsys.readouterr().out
    assert "'particle'" in out and "Give the frame rate" in out and "±" not in out


def test_a_length_gives_the_run_that_simulates_them(path, capsys):
    assert main(["analyse", path, *FLAGS, "--length", "2"]) == 0
    assert "needles run --n-star" in capsys.readouterr().out


def test_questions_name_the_flag(tmp_path, capsys):
    (tmp_path / "bare.csv").write_text(RODS.to_csv(header=False))
    assert main(["analyse", str(tmp_path / "bare.csv")]) == 2
    assert "--columns" in capsys.readouterr().err


def test_the_fit_command_points_here(path, capsys):
    assert main(["fit", path]) == 2
    assert "needles analyse" in capsys.readouterr().err


def test_the_input_is_never_overwritten(path):
    assert main(["analyse", path, "-o", path, "--force"]) == 2
    assert len(pd.read_csv(path)) == len(RODS)


def test_a_result_saves_plots_and_shows_itself(tmp_path):
    result = needles.analyse(RODS.rename(columns={"x": "<b>"}), columns={"x": "<b>"}, **UNITS)
    result.save(tmp_path / "curves.csv")
    saved, frame = pd.read_csv(tmp_path / "curves.csv"), result.to_dataframe()
    pd.testing.assert_series_equal(saved.value, frame.value)
    assert list(frame[frame.quantity == "msd"].value) == list(result.to_dataframe(wide=True).msd)
    with pytest.raises(needles.InputError, match="overwrite=True"):
        replace(result, warnings=(), k=(9.0,)).save(tmp_path / "curves.csv")
    result.save(tmp_path / "curves.svg")
    assert "<svg" in (tmp_path / "curves.svg").read_text("utf-8")
    assert len(result.plot()) == 4
    assert "rotation time" in repr(result)
    assert "&lt;b&gt;" in result._repr_html_()
    assert pickle.loads(pickle.dumps(result)).to_dict() == result.to_dict()


def test_several_files_are_one_set_with_a_row_for_each_track(tmp_path, capsys):
    paths = [tmp_path / f"{name}.csv" for name in ("=1+1", "other")]
    for path, part in zip(
        paths, (RODS[RODS.particle < 20], RODS[RODS.particle >= 20]), strict=True
    ):
        part.assign(particle=part.particle % 40).to_csv(path, index=False)
    each, whole = tmp_path / "each.csv", tmp_path / "whole.csv"
    flags = ["--per-track", str(each), "-o", str(whole), "--t-max", "1", "--length", "2", "--json"]
    assert main(["analyse", *map(str, paths), *FLAGS, *flags]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found | {"simulation": None} == needles.analyse(paths, t_max=1, **UNITS).to_dict()
    assert sum(map(sum, found["speed_distribution"]["counts"].values())) == found["tracks"] == 60

    table, rows = pd.read_csv(each), pd.read_csv(whole, low_memory=False).set_index("quantity")
    assert table.track[0].startswith("'=1+1") and table.track.is_unique
    assert list(table.straightness) == pytest.approx(found["per_track"]["straightness"])
    assert list(rows.track["track_straightness"]) == list(table.track)
    assert rows.value["pe"] == pytest.approx(found["simulation"]["pe"])
    assert "Fits keep to the lags from 0.05 to 1 s." in list(rows.note["understood"])
    assert main(["analyse", str(paths[0]), "--per-track", str(paths[0]), "--force"]) == 2
