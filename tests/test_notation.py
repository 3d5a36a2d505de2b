import pytest

from needles.notation import as_html, as_mathtext, number, on_canvas, with_error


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
    assert with_error(value, error, bold=True) == text


def test_small_numbers_get_a_power_of_ten():
    assert [number(x) for x in (0, 0.01234, 2.5e-5)] == ["0", "0.0123", "2.5×10⁻⁵"]


def test_one_text_is_written_for_each_medium():
    text = "D_⊥ / (L² / τ_rot⁰)"
    assert as_html(text) == (
        "<i>D</i><sub>⊥</sub> / (<i>L</i><sup>2</sup> / <i>τ</i><sub>rot</sub><sup>0</sup>)"
    )
    assert on_canvas(text) == "D⊥ / (L² / τᵣₒₜ⁰)"
    assert as_mathtext(text) == r"D$_{\perp}$ / (L² / τ$_{\mathrm{rot}}^0$)"


def test_other_text_stays_text():
    assert as_html("<b>my_rot.csv & don’t</b>") == "&lt;b&gt;my_rot.csv &amp; don’t&lt;/b&gt;"
    assert as_mathtext("$x_1$") == r"\$x_1\$"
