"""A heading is understood wholly, or asked about."""

import numpy as np
import pytest

from needles.errors import InputError
from needles.fit.readers.files import read
from needles.fit.readers.options import ReadOptions
from needles.reading.contents import Source
from needles.reading.options import Question

Q, T = np.array([0.6, 1.1, 1.7, 2.3]), np.geomspace(0.02, 20, 14)
F = np.exp(-0.5 * np.outer(Q**2, T))
CYCLES = Q / (2 * np.pi)


def long(q=("q (1/um)", Q), t=("t (s)", T), values=("ISF", F)):
    cells = np.column_stack([np.repeat(q[1], T.size), np.tile(t[1], Q.size), values[1].ravel()])
    return table([q[0], t[0], values[0]], cells)


def wide(top, q):
    return table(["t (s)", *map(top.format, q)], np.column_stack([T, F.T]))


def table(headings, cells):
    return "".join(";".join(map(str, row)) + "\n" for row in [headings, *cells])


def reading(text, name="data.csv", **options):
    return read([Source(name, text.encode())], ReadOptions(**options))


def assert_axes(measurement):
    np.testing.assert_allclose(measurement.q, Q)
    np.testing.assert_allclose(measurement.t, T)


def asked(text, **options):
    with pytest.raises(Question) as raised:
        reading(text, **options)
    return raised.value.option


Q_HEADINGS = {
    "k (cycles/um)": CYCLES, "k (lp/mm)": 1e3 * CYCLES, "k/2π (1/µm)": CYCLES,
    "q_cycles_per_um": CYCLES, "q (x10^-3 nm^-1)": Q, "q (×10⁻³ nm⁻¹)": Q, "q/10^7 m^-1": Q / 10,
    "q^2 (1/um^2)": Q**2, "q² [10^12 m^-2]": Q**2, "q2 (um-2)": Q**2, "ln(q/um^-1)": np.log(Q),
}  # fmt: skip
T_HEADINGS = {
    "lag (10^-3 s)": 1e3 * T, "time_ps": 1e12 * T, "t (fs)": 1e15 * T, "delayTimeMs": 1e3 * T,
    "log10 t": np.log10(T), "log10(t/ms)": np.log10(1e3 * T), "Zeit (ms)": 1e3 * T,
}  # fmt: skip
UNDERSTOOD = {
    **{name: long(q=(name, q)) for name, q in Q_HEADINGS.items()},
    **{name: long(t=(name, t)) for name, t in T_HEADINGS.items()},
    "cycles across": wide("q={} cycles/um", CYCLES),
    "squares across": wide("q^2={} um^-2", Q**2),
    "p for a point": wide("q{}_per_um", ["0p6", "1p1", "1p7", "2p3"]),
    "glued unit": long(t=("taums", 1e3 * T)),
    "q above": "q (1/um);0.6;1.1;1.7;2.3\n" + wide("F", Q),
    "title above the corner": "q in 1/um\n" + table(["t (s)", *map(str, Q)], np.c_[T, F.T]),
    "q below": wide("F", Q).replace("\n", "\nq (1/um);0.6;1.1;1.7;2.3\n", 1),
    "lags beside each curve": table(
        [x for q in Q for x in ("t (s)", f"F(q={q} 1/um)")],
        np.column_stack([x for i, f in enumerate(F) for x in (np.roll(T, i), np.roll(f, i))]),
    ),
    "title": "# q in cycles/um; t in units of 20 ms\n" + long(("q", CYCLES), ("t", 50 * T)),
    "list of units": "# units: 1/um, ms\n" + long(("q", Q), ("t", 1e3 * T)),
}


@pytest.mark.parametrize("text", UNDERSTOOD.values(), ids=UNDERSTOOD)
def test_what_headings_and_titles_say_is_applied(text):
    assert_axes(measurement := reading(text))
    np.testing.assert_allclose(measurement.values, F)
    assert not measurement.warnings


@pytest.mark.parametrize(
    "heading",
    ["q x 10^3 (nm^-1)", "q^2 (1/um)", "log q (1/um)", "spatial frequency (1/um)", "2pi/q (um)"],
)
def test_a_q_that_could_mean_two_things_is_asked_about(heading):
    assert asked(long(q=(heading, Q))) == "q_unit"


@pytest.mark.parametrize("heading", ["log t", "t (1/30 s)", "t/τ_B", "sqrt(t)", "t (мс)", "2t (s)"])
def test_a_lag_that_is_half_understood_is_asked_about(heading):
    assert asked(long(t=(heading, T))) == "t_unit"


def test_an_unknown_heading_is_never_passed_over():
    text = long(t=("Verzug", 1e3 * T))
    assert asked(text) == "t_from"
    assert asked(text, t_from="Verzug") == asked(text, rows="q") == "t_unit"
    assert_axes(reading(text, t_from="Verzug", t_unit="ms"))
    assert_axes(reading(text, rows="q", t_unit="ms"))


def test_a_single_curve_takes_its_q_from_its_title_or_from_the_list():
    curves = [table(["t (s)", "F", "error"], np.column_stack([T, f, 0 * f + 0.1])) for f in F]
    titled = [f"# q = {q} 1/um\n{curve}" for q, curve in zip(Q, curves, strict=True)]
    assert_axes(read([Source("a.csv", text.encode()) for text in titled], ReadOptions()))
    one = reading(curves[0], q_values=[0.6], q_unit="1/um")
    assert (list(one.q), one.errors[0, 0]) == ([0.6], pytest.approx(0.1))


ANGLES = 2 * np.arcsin(Q * 5 / (4 * np.pi * 1.33))


@pytest.mark.parametrize(
    "text",
    [
        wide("{} deg", np.degrees(ANGLES)),
        wide("θ={}°", np.degrees(ANGLES)),
        wide("{} rad", ANGLES),
        long(q=("angle", np.degrees(ANGLES))),
    ],
    ids=["deg", "theta", "rad", "column"],
)
def test_angles_become_q_only_through_the_wavelength(text):
    assert asked(text, q_unit="1/um") == "wavelength"
    assert_axes(reading(text, wavelength=5000, refractive_index=1.33))


def test_round_numbers_that_may_be_angles_are_pointed_out():
    text = wide("{}", [30, 60, 90, 120])
    assert "scattering angles" in reading(text, q_unit="1/um").warnings[0]
    assert reading(text, wavelength=500, refractive_index=1).q[1] == pytest.approx(4 * np.pi)


@pytest.mark.parametrize("top", ["ring {}", "ROI {}", "bin{}", "q_index={}"])
def test_ring_numbers_become_q_only_through_the_size_of_the_image(top):
    text = wide(top, [6, 11, 17, 23])
    assert asked(text, q_unit="1/um") == "image_width"
    assert_axes(reading(text, image_width=100, pixel_size=0.2 * np.pi))


def test_a_q_that_counts_from_one_is_a_ring_number():
    text = long(q=("q", [1, 2, 3, 4]))
    assert asked(text, q_unit="1/pixel", pixel_size=0.25) == "image_width"
    np.testing.assert_allclose(reading(text, image_width=8, pixel_size=np.pi).q[0], 0.25)


@pytest.mark.parametrize(
    ("text", "options", "warning"),
    [
        (long(), {"q_values": [1, 2, 3, 4]}, "replaces the file's own q"),
        (long(), {"q_unit": "1/nm"}, "the file says 1/µm"),
        (long(), {"t_unit": "ms"}, "the file says s"),
        (long(), {"kind": "g2"}, "the file says ISF"),
        (long(("q", [0.5, 1, 1.5, 2])), {"image_width": 64, "pixel_size": 1}, "replace the file's"),
        (wide("{} mM", Q), {"q_unit": "1/um"}, "for '0.6 mM'"),
    ],
    ids=["list", "q", "t", "kind", "image", "words"],
)
def test_an_option_that_overrides_the_file_says_so(text, options, warning):
    assert warning in reading(text, **options).warnings[0]


KINDS = [
    *((name, 1 + 0.3 * F**2, "g2") for name in ("g2", "g^(2)(τ)", "<I(0)I(t)>/<I>^2", "value")),
    *((name, F**2, "g2") for name in ("g₂ − 1", "g2m1", "|F(q,t)|²", "g1_sq", "Intensity ACF")),
    *((name, F, "isf") for name in ("g1", "sqrt((g2-1)/beta)", "(g2-1)^0.5", "Fs(q,t)")),
]


@pytest.mark.parametrize(("heading", "values", "kind"), KINDS, ids=[case[0] for case in KINDS])
def test_intensity_and_field_correlations_are_told_apart(heading, values, kind):
    assert reading(long(values=(heading, values))).kind == kind


@pytest.mark.parametrize("heading", ["correlation", "ACF", "F2"])
def test_a_correlation_of_either_kind_is_asked_about(heading):
    assert asked(long(values=(heading, F**2))) == "kind"


def test_without_a_heading_the_name_tells_g2_and_a_guess_is_pointed_out():
    text = long(values=("value", 0.8 * F**2))
    assert reading(text, "gel_g2.csv").kind == "g2"
    assert "set the kind to g2" in reading(text).warnings[0]
    assert "Only a name" in reading(long(values=("value", F)), "well_G2.csv").warnings[0]


@pytest.mark.parametrize("heading", ["ln(g2-1)", "log F", "sqrt(g2)", "g2^2"])
def test_a_function_of_the_data_is_refused(heading):
    with pytest.raises(InputError, match="names a function of the data"):
        reading(long(values=(heading, F)))
