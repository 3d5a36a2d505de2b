import pytest

from app.wording import number, with_error


@pytest.mark.parametrize(
    ("value", "error", "text"),
    [
        (7.1234, 0.043, "<b>7.12</b> ± 0.04"),
        (7.1234, 0.0123, "<b>7.123</b> ± 0.012"),
        (5678.9, 432, "<b>5700</b> ± 400"),
        (0.0031012, 9e-6, "(<b>3.101</b> ± 0.009)×10<sup>−3</sup>"),
        (2.5, None, "<b>2.5</b>"),
    ],
)
def test_the_error_sets_the_digits(value, error, text):
    assert with_error(value, error) == text


def test_small_numbers_get_a_power_of_ten():
    assert [number(x) for x in (0, 0.01234, 2.5e-5)] == ["0", "0.0123", "2.5×10<sup>−5</sup>"]
