"""Tables long enough for their middle to be parsed in bulk."""

import io

import numpy as np
import openpyxl
import pytest

from needles.errors import InputError
from needles.fit.readers.files import read
from needles.fit.readers.options import ReadOptions
from needles.reading import bulk
from needles.reading.columns import open_columns
from needles.reading.contents import Source
from needles.reading.units import scale_named, split_heading

Q, T = np.linspace(0.1, 3, 30), np.geomspace(0.01, 5, 200)
F = np.exp(-0.6 * np.outer(Q**2, T))
ROWS = [f"gel,{q},{t},{F[i, j]}\n" for i, q in enumerate(Q) for j, t in enumerate(T)]
HEAD = "sample,q (1/um),t (s),ISF\n"
TEXT = HEAD + "".join(ROWS)


@pytest.fixture(autouse=True)
def small_chunks(monkeypatch):
    monkeypatch.setattr(bulk, "_CHUNK_BYTES", 50_000)


def with_row(row, at=4500):
    return HEAD + "".join([*ROWS[:at], row, *ROWS[at:]])


SPELLINGS = {
    "plain": TEXT.encode(),
    "german": TEXT.replace(",", ";").replace(".", ",").replace("\n", "\r\n").encode("cp1252"),
    "utf-16": TEXT.replace(",", "\t").encode("utf-16"),
    "old Mac": TEXT.replace("\n", "\r").encode(),
    "spaces": TEXT.replace(",", "   ").replace("\n", "\n ").encode(),
    "quoted commas": "".join(
        ",".join(f'"{cell}"' for cell in line.split(",")).replace(".", ",") + "\n"
        for line in TEXT.splitlines()
    ).encode(),
    "comment": with_row("# next, 1, 2, 3, 4, 5\n\n").encode(),
    "repeated headings": with_row(HEAD).encode(),
    "two-line cells": TEXT.replace("gel", '"gel,\nnew"').encode(),
    "inches": TEXT.replace("gel", '2" gel').encode(),
    "long preamble": (("# " + "x" * 100 + "\n") * 3000 + TEXT).encode(),
    "notes": (TEXT + "\nExported on Monday\n").encode(),
}


@pytest.mark.parametrize("data", SPELLINGS.values(), ids=SPELLINGS)
def test_a_long_table_is_read_exactly(data, tmp_path):
    measurement = read([Source("long.csv", data)], ReadOptions())
    np.testing.assert_allclose(measurement.values, F, rtol=1e-11)

    (tmp_path / "long.csv").write_bytes(data)
    (table,) = open_columns("long.csv", tmp_path / "long.csv", 20_000)
    assert table.headings == HEAD.strip().split(",")
    values, sample = table.read([3, 0], {0: len})
    np.testing.assert_allclose(values, F.ravel(), rtol=1e-11)
    assert np.unique(sample).size == 1


@pytest.mark.parametrize("at", [0, 1, 4500, 5990])
def test_the_wrong_cell_is_blamed_wherever_it_is(at):
    data = with_row("gel,ca. 0.5,1,0.5\n", at).encode()
    cause = f"line {at + 2}: 'ca. 0.5' is not a number"
    with pytest.raises(InputError, match=cause):
        read([Source("long.csv", data)], ReadOptions())
    with pytest.raises(InputError, match=cause):
        open_columns("long.csv", data, 10_000)[0].read([1, 2], {})


def test_a_row_with_too_many_cells_is_named():
    with pytest.raises(InputError, match="line 4502 has 5 cells"):
        read([Source("long.csv", with_row("gel,0,5,1,0.5\n").encode())], ReadOptions())


@pytest.mark.parametrize("limit", [100, 5999])
def test_too_many_rows_are_refused(limit):
    with pytest.raises(InputError, match=f"limit of {limit:,} rows"):
        open_columns("long.csv", TEXT.encode(), limit)


def test_more_rows_than_points_are_refused_before_they_are_parsed(monkeypatch):
    monkeypatch.delattr(bulk.Bulk, "read")
    data = b"q,t,F\n" + b"1,2,3\n" * 2_250_000
    with pytest.raises(InputError, match="limit of 2,048,000 rows"):
        read([Source("long.csv", data)], ReadOptions())


def test_rows_of_units_and_titles_are_kept_apart_from_the_headings():
    text = "Well 3\nLABEL,TRACK_ID,X,T\nLabel,Track ID,X,T\n,,(micron),(sec)\na,0,1.5,0\nb,,2,1\n"
    (table,) = open_columns("spots.csv", text.encode(), 10)
    assert table.headings == ["LABEL", "TRACK_ID", "X", "T"]
    assert table.subheadings[-1] == ["", "", "(micron)", "(sec)"]
    np.testing.assert_array_equal(table.read([1, 2], {}), [[0, np.nan], [1.5, 2]])


def test_columns_of_a_workbook():
    workbook, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [["id", "x", "y"], ["a", 1, 2], ["b", 3, "4,5"], ["a", 5, 6]]:
        workbook.active.append(row)
    workbook.save(stream)
    names, y = open_columns("book", stream.getvalue(), 10)[0].read([0, 2], {0: ord})
    assert names[0] == names[2] != names[1]
    assert list(y) == [2, 4.5, 6]


@pytest.mark.parametrize(
    ("heading", "axis", "name", "unit", "factor"),
    [
        ("x (µm)", "length", "x", "µm", 1),
        ("Position X [10⁻³ mm]", "length", "Position X", "mm", 1e-3),
        ("x_px", "length", "x", "pixel", 1),
        ("time_ps", "t", "time", "ps", 1),
        ("t / 100 ms", "t", "t", "ms", 100),
        ("k in cycles/um", "q", "k", "1/µm", 2 * np.pi),
        ("q (x10^-3 nm^-1)", "q", "q", "1/nm", 1e-3),
    ],
)
def test_a_heading_gives_its_name_and_its_unit(heading, axis, name, unit, factor):
    found, text = split_heading(heading)
    assert (found, *scale_named(axis, text)[:2]) == (name, unit, pytest.approx(factor))
