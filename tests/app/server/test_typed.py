import pytest

from app.server.typed import typed_list, typed_number
from app.session.controls import control
from app.session.state import PageState
from needles.errors import InputError


@pytest.mark.parametrize(
    ("name", "text", "values"),
    [
        ("pe", "0, 5", "0 5"),
        ("pe", "0 5,", "0 5"),
        ("pe", "0,0.5", "0 0.5"),
        ("n_star", "16,64,256", "16 64 256"),
        ("pe", "0,5; 1,5", "0.5 1.5"),
        ("pe", "400,31", "400 31"),  # 400.31 is out of range
        ("time", "0,5", "0.5"),  # and so is a time of 0
        ("thickness", "0, 0,01, 0,1", "0 0.01 0.1"),
        ("seed", "1,2", "1 2"),
        ("crowd", "mixed,frozen", "mixed frozen"),
    ],
)
def test_a_comma_is_read_in_the_one_way_that_makes_sense(name, text, values):
    assert typed_list(name, text) == values.split()


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("pe", "0,5"),
        ("n_star", "16,64, 256"),
        ("n_star", "1,024"),
        ("time", "1,000; 2,000"),
        ("pe", "0,0,05"),
    ],
)
def test_a_comma_that_can_be_read_in_two_ways_is_asked_about(name, text):
    with pytest.raises(InputError, match="one value or several"):
        typed_list(name, text)


def test_a_number_field_takes_a_decimal_comma_and_says_what_it_uses_after_a_refusal():
    state = PageState()
    field = control(state, "n_star")
    for text, value in (("0,5", 0.5), ("1,25e2", 125), ("0,125", 0.125), ("1024,125", 1024.125)):
        field.receive(text)
        assert (state.n_star, field.error) == (value, "")
    for text, words in (("1,024", "as 1024 or as 1.024?"), ("1,2,3", "must be"), ("−1", "must be")):
        field.receive(text)
        assert state.n_star == 1024.125 and words in field.error
        assert field.error.endswith("Still using 1024.125.")
    assert typed_number(" −2,5") == "-2.5"
