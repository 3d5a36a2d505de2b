"""The same small data set, as people really save it."""

import numpy as np
import pytest

from needles.errors import InputError
from needles.fit.readers.files import read
from needles.fit.readers.labels import read_label
from needles.fit.readers.options import ReadOptions
from needles.reading.contents import Source
from needles.reading.options import Question

Q, T = np.array([0.5, 1.25, 2.0]), np.array([0.01, 0.05, 0.25, 1.5, 4.0])
F = np.exp(-0.6 * np.outer(Q**2, T)).round(5)


def lines(rows, separator=","):
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


BY_LAG = [[t, *column] for t, column in zip(T, F.T, strict=True)]
BY_Q = [[q, *row] for q, row in zip(Q, F, strict=True)]
POINTS = [[q, t, F[i, j]] for i, q in enumerate(Q) for j, t in enumerate(T)]
WIDE = lines([["t (s)", *(f"q={q} 1/µm" for q in Q)], *BY_LAG])
LONG = lines([["q (1/µm)", "t (s)", "ISF"], *POINTS])
GERMAN = WIDE.replace(",", ";").replace(".", ",")
MICRONS = {"q_unit": "1/um"}


def reading(*contents, **options):
    named = [c if isinstance(c, tuple) else ("data.csv", c) for c in contents]
    sources = [Source(name, c.encode() if isinstance(c, str) else c) for name, c in named]
    return read(sources, ReadOptions(**options))


def assert_is_the_data(measurement):
    np.testing.assert_allclose(measurement.q, Q)
    np.testing.assert_allclose(measurement.t, T)
    np.testing.assert_allclose(measurement.values, F)
    assert (measurement.kind, measurement.length_unit, measurement.time_unit) == ("isf", "µm", "s")


@pytest.mark.parametrize("text", [WIDE, LONG, GERMAN], ids=["wide", "long", "german"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252", "cp1251"]
)
def test_encodings(text, encoding):
    assert_is_the_data(reading(text.replace("\n", "\r\n").encode(encoding)))


SPELLINGS = {
    "capitals": LONG.replace("µ", "u").upper(),
    "titles": "Beads in water\nTemperature,25\n\n" + WIDE + "\nExported on Monday\n",
    "comments": "# sample 3, 20 mM\n" + LONG.replace("\n1.25,", "\n# next\n1.25,", 1),
    "numpy header": "# " + LONG.replace(",", " "),
    "empty rows and columns": lines(
        [["", *x.split(","), ""] for x in WIDE.replace("\n", "\n\n").split("\n")]
    ),
    "quoted decimal commas": lines([[f'"{c}"' for c in x.split(";")] for x in GERMAN.splitlines()]),
    "pasted": GERMAN.replace(";", "\t").rstrip(),
    "aligned with spaces": WIDE.replace(" 1/µm", "/µm").replace(",", "    "),
    "sep line": "sep=;\n" + GERMAN,
    "columns reversed": lines([line.split(",")[::-1] for line in WIDE.splitlines()]),
    "full-width digits": LONG.replace("0.01,", "０．０１,"),
    "old Mac": WIDE.replace("\n", "\r"),
    "unsorted": lines([["q [um^-1]", "lag time [s]", "F(q,t)"], *POINTS[::-1]]),
    "q down the rows": lines([["q (µm⁻¹) \\ t (s)", *T], *BY_Q]),
    "labels down the rows": lines([["t (s)", *T], *([f"q = {q} 1/um", *r] for q, *r in BY_Q)]),
    "row of units": lines([["q", "tau", "value"], ["1/um", "s", "-"], *POINTS]),
    "units in the title": "# q in 1/nm, lags in ms\n"
    + lines([["q", "t", "F"], *([q / 1000, t * 1000, f] for q, t, f in POINTS)]),
    "q only once": lines(
        [["q (1/um)", "lagtime", "value"], *([q if t == T[0] else "", t, f] for q, t, f in POINTS)]
    ),
    "index and name": lines(
        [["", "sample", "q_per_um", "t_s", "isf"], *([i, "a", *p] for i, p in enumerate(POINTS))]
    ),
    "totals": lines(
        [["name", "q (1/um)", "t (s)", "F"], *(["a", *p] for p in POINTS), ["Total", 19, 17, 9]]
    ),
    "unit above labels": lines([["q (1/um)", *T], *([f"q = {q}", *r] for q, *r in BY_Q)]),
    "thousands": lines(
        [["q (1/um)", "t (ms)", "F"], *([q, f'"{t * 1000:,.0f}"', f] for q, t, f in POINTS)]
    ),
}


@pytest.mark.parametrize("text", SPELLINGS.values(), ids=SPELLINGS)
def test_spellings(text):
    assert_is_the_data(reading(text))


def test_what_cannot_be_fitted_is_dropped_with_a_notice():
    measurement = reading(LONG + "0,1,1\n0.5,0,1\n0.5,9,NaN\n2.0,9,\n")
    assert_is_the_data(measurement)
    notices = " ".join(measurement.notices)
    assert all(x in notices for x in ("1 value at lag 0", "1 value at q = 0", "2 values that are"))


def test_errors_in_a_column_beside_each_curve_or_in_a_file():
    headings = [name for q in Q for name in (f"q={q}", "error")]
    beside = lines(
        [["t", *headings], *([t, *(x for f in r for x in (f, 0.02))] for t, *r in BY_LAG)]
    )
    apart = lines([["t", *Q], *([t, 0.02, 0.02, 0.02] for t in T)])
    for contents in ([beside], [WIDE, ("errors.csv", apart)]):
        measurement = reading(*contents, **MICRONS)
        assert_is_the_data(measurement)
        np.testing.assert_allclose(measurement.errors, 0.02)


def test_a_bare_matrix_takes_its_axes_from_files_of_their_own():
    matrix = lines([[np.nan] * T.size, *F])
    q, t = ("qs.txt", lines([[0, *Q]], " ")), ("dts.txt", lines([[x] for x in T]).replace(".", ","))
    assert_is_the_data(reading(t, matrix, q, **MICRONS))


def test_several_files_are_merged():
    head, *rows = LONG.splitlines(keepends=True)
    assert_is_the_data(reading(head + "".join(rows[:7]), head + "".join(rows[7:])))


FRAMES = lines([["q (1/um)", "lag", "F"], *([q, round(t * 100), f] for q, t, f in POINTS)])
DOUBTS = {
    "no unit": ([lines([["t", *Q], *BY_LAG])], "q_unit", MICRONS),
    "garbled unit": ([LONG.encode("cp850")], "q_unit", MICRONS),
    "unknown unit": ([LONG.replace("(s)", "(beats)")], "t_unit", {"t_unit": "s"}),
    "two units": (
        [lines([["q (1/um)", "t (ms)", "F"], *([q, f"{t} s", f] for q, t, f in POINTS)])],
        "t_unit", {"t_unit": "s"},
    ),
    "blank corner": ([lines([["", *T], *BY_Q])], "rows", {"rows": "q", **MICRONS}),
    "no corner": ([lines([Q, *BY_LAG], " ")], "rows", {"rows": "t", **MICRONS}),
    "long without headings": ([lines(POINTS)], "rows", {"rows": "q", **MICRONS}),
    "lags only": ([lines(BY_LAG, " ")], "q_values", {"q_values": Q, **MICRONS}),
    "counted columns": (
        [lines([["t", "q1", "q2", "q3"], *BY_LAG])], "q_values", {"q_values": Q, **MICRONS},
    ),
    "whole lags": ([FRAMES], "t_unit", {"frame_rate": 100}),
    "frames": ([FRAMES.replace("lag", "lag (frames)")], "frame_rate", {"frame_rate": 100}),
    "two data columns": (
        [lines([["q (1/um)", "t", "a", "b"], *([q, t, 7, f] for q, t, f in POINTS)])],
        "values_from", {"values_from": "B"},
    ),
    "unnamed lists": (
        [lines(F), ("a.txt", lines([Q])), ("b.txt", lines([T]))],
        "t_from", {"t_from": "b.txt", **MICRONS},
    ),
}  # fmt: skip


@pytest.mark.parametrize(("contents", "option", "answer"), DOUBTS.values(), ids=DOUBTS)
def test_a_doubt_is_asked_about_and_the_answer_settles_it(contents, option, answer):
    with pytest.raises(Question) as raised:
        reading(*contents)
    assert raised.value.option == option
    assert_is_the_data(reading(*contents, **answer))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("\ufeff \n", "empty"),
        ("Dear colleague,\nthe data follow tomorrow.\n", "no table of numbers"),
        ("q,t,F\n", "no table of numbers"),
        (WIDE[:-18], "truncated"),
        (WIDE.encode("utf-16")[:-3], "truncated"),
        (LONG.replace("1.25,0.05", "1.25,o.05"), "line 8: 'o.05' is not a number"),
        (LONG.replace("0.5,0.01", "0.5,o.01"), "line 2: 'o.01' is not a number"),
        (WIDE.replace("0.01,", "about 0.01,", 1), "line 2: 'about 0.01' is not a number"),
        (LONG.replace(",0.01,", ",-0.01,"), "negative"),
        ("".join(WIDE.splitlines(keepends=True)[:3]), "4 or more lags"),
        (b"\x89PNG\r\n\x1a\n", "an image"),
        (bytes(range(256)), "binary data"),
        ("1," * 9_000_000, "limit"),
    ],
    ids=lambda value: value[:20] if isinstance(value, str) else "bytes",
)
def test_a_bad_file_is_refused_with_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        reading(content)


@pytest.mark.parametrize(
    ("heading", "unit"),
    [("q (nm-1)", "1/nm"), ("q/Å⁻¹", "1/Å"), ("μm$^{-1}$", "1/µm"), ("Q [1/M]", "1/m"),
     ("q (rad/mm)", "1/mm"), ("q (?m-1)", None), ("q (æm-1)", None), ("q (µm)", None)],
)  # fmt: skip
def test_units_of_q(heading, unit):
    assert read_label(heading).q.unit == unit
