import pytest

from needles.errors import InputError
from needles.parameters import (
    ON_PAGE,
    PHYSICS,
    RUN_SETTINGS,
    TABLE,
    Parameters,
    checked,
    describe,
    differing_physics,
    unhandled_physics,
)


@pytest.mark.parametrize("name", TABLE)
def test_a_row_allows_its_own_default_stops_and_presets(name):
    row = TABLE[name]
    assert (row.default is None) == bool(row.automatic)
    for value in (*row.stops, *row.presets, *([] if row.default is None else [row.default])):
        assert checked(name, str(value)) == value
    assert set(row.presets) <= set(row.stops or row.presets)


def test_links_keep_their_order():
    released = ["pe", "n_star", "kl", "seed", "quality"]
    assert [name for name in ON_PAGE if name in released] == released
    assert set(ON_PAGE) - set(RUN_SETTINGS) == {"kl"}


@pytest.mark.parametrize("value", ["best", None, 1, ["quick"]])
def test_a_wrong_choice_names_the_right_ones(value):
    with pytest.raises(InputError, match="quality must be quick or precise"):
        Parameters(quality=value)


def test_a_description():
    assert describe(Parameters()) == "n* = 256, Pe = 125, seed 1, quick"
    assert describe(Parameters(seed=2**32 - 1), ["seed"]) == "seed 4294967295"
    assert describe(Parameters(n_star=0.5, box=20), PHYSICS) == "n* = 0.5, Pe = 125"


def test_physics_is_told_from_how_well_it_is_measured():
    other = Parameters(pe=0, seed=2, quality="precise", box=3)
    assert differing_physics(Parameters(), other) == ("pe",)
    assert unhandled_physics(other, ["n_star"]) == ("pe",)
    assert unhandled_physics(other, ["pe"]) == ()
