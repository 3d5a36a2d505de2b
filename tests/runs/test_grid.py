"""The points of a sweep over any parameter, and their files."""

import shutil
from dataclasses import replace
from pathlib import Path

import pytest

from needles.errors import InputError
from needles.parameters import OF_A_RUN, Parameters
from needles.runs.grid import grid, identifying_names, label, varied
from needles.runs.names import file_names, names_in
from needles.runs.runfile import read_results

STORED = Path(__file__).parents[1] / "fixtures/release_0.1/sweep/n16_pe125.h5"
TWO = {
    "n_star": [0, 16], "pe": [0, 125], "seed": [1, 2], "quality": ["quick", "auto"],
    "box": [None, 2], "dt": ["default", 1e-3], "burn_in": [None, 0], "time": [1, 1.0000001],
    "replicas": [1, 2], "error": [0.01, 0.02], "crowd": ["swimming", "frozen"],
    "swimmer_share": [0.25, 0.5], "thickness": [0, 0.01], "persistence_length": ["rigid", 10],
    "segments": [None, 8],
}  # fmt: skip


@pytest.mark.parametrize("name", OF_A_RUN)
def test_any_parameter_takes_a_list_and_is_named(name):
    bending = {"persistence_length": 10} if name == "segments" else {}
    points = grid(**{"n_star": 16, "pe": 125, "crowd": "mixed", **bending, name: TWO[name]})
    assert varied(points) == (name,)
    assert (
        len(set(file_names(points)))
        == len({label(p, identifying_names(points)) for p in points})
        == 2
    )


def test_what_one_choice_alone_can_use_goes_to_that_one():
    crowds = grid(16, 125, crowd=["frozen", "mixed"], swimmer_share=[0.1, 0.5])
    assert [label(point, ["crowd", "swimmer_share"]) for point in crowds] == [
        "crowd frozen",
        "crowd mixed, swimmer share 0.1",
        "crowd mixed, swimmer share 0.5",
    ]
    assert varied(crowds[:2]) == ("crowd",)
    qualities = grid(16, 125, quality=["quick", "precise", "auto"], error=0.02)
    assert [point.error for point in qualities] == [None, None, 0.02]
    with pytest.raises(InputError, match="for the crowd mixed"):
        grid(16, 125, crowd=["swimming", "frozen"], swimmer_share=[0.1, 0.5])
    with pytest.raises(InputError, match="at least one seed"):
        grid(16, 125, seed=[])


def test_a_file_is_found_by_what_it_holds(tmp_path):
    old = read_results(shutil.copy(STORED, tmp_path)).snapshot.parameters

    def names(*changes):
        found = names_in(tmp_path, [replace(old, **change) for change in changes])
        return [name.removeprefix("n16_pe125").removesuffix(".h5") for name in found]

    assert names({"seed": 7}, {}) == ["_seed7", ""]
    assert names({"dt": None}) == ["_dt-default"]
    assert names({"time": 9}) == [""]
    assert names({"time": 9}, {"time": 0.1}, {}) == ["_time9", "_time0.1", ""]
    (tmp_path / STORED.name).rename(tmp_path / "n16_pe125_time0.6.h5")
    assert (names({}), names({"time": 9})) == (["_time0.6"], [""])
    assert names_in(tmp_path, [Parameters(16, 12)]) == ["n16_pe12.h5"]
