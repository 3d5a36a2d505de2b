import io
import sys
from pathlib import Path

import pytest

from needles.cli import COMMANDS, main
from needles.console import spelled

TINY = ["--n-star", "16", "--pe", "125", "--box", "1.25", "--dt", "0.002", "--time", "0.6"]


def stream(encoding):
    return io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)


def printed_by(monkeypatch, *words):
    output = stream("cp1252")
    monkeypatch.setattr(sys, "stdout", output)
    monkeypatch.setattr(sys, "stderr", output)
    try:
        status = main(list(map(str, words)))
    except SystemExit as stop:
        status = stop.code
    return status, output.buffer.getvalue().decode("cp1252")


@pytest.mark.parametrize(
    ("encoding", "expected"),
    [
        ("utf-8", "D_⊥ = (3 ± 1)×10⁻³ L²/τ_rot⁰, D∥, 10¹⁰ Δr, Péclet 針"),
        ("cp1252", "D_perp = (3 ± 1)×10^-3 L²/tau_rot^0, D_par, 10^10 Deltar, Péclet \\u91dd"),
        ("ascii", "D_perp = (3 +/- 1)x10^-3 L^2/tau_rot^0, D_par, 10^10 Deltar, Peclet \\u91dd"),
    ],
)
def test_only_what_a_stream_lacks_is_spelled(encoding, expected):
    text = "D_⊥ = (3 ± 1)×10⁻³ L²/τ_rot⁰, D∥, 10¹⁰ Δr, Péclet 針"
    assert spelled(text, stream(encoding)) == expected


def test_the_papers_claims_print_in_cp1252(monkeypatch):
    status, text = printed_by(monkeypatch, "atlas", "claims")
    assert status == 0 and "Pe >~ 125" in text and "\\u" not in text


def test_every_help_prints_in_cp1252(monkeypatch):
    present = {path.stem for path in (Path(__file__).parents[1] / "needles/commands").iterdir()}
    for command in COMMANDS.keys() & present:
        status, text = printed_by(monkeypatch, command, "--help")
        assert status == 0 and "usage:" in text and "\\u" not in text


def test_results_and_errors_print_in_cp1252(monkeypatch, tmp_path):
    for words in (["run", *TINY], ["sweep", *TINY, "-o", tmp_path / "τ"], ["atlas"]):
        status, text = printed_by(monkeypatch, *words)
        assert status == 0 and "tau_rot" in text and "±" in text and "\\u" not in text
    headings, first = text.splitlines()[:2]
    assert first[headings.index("D_eff") - 1 :][:2].strip().isdigit()  # still in columns
    assert printed_by(monkeypatch, "resume", tmp_path / "針.h5")[0] == 2


def test_a_sweep_is_saved_before_its_table_is_printed(monkeypatch, tmp_path):
    closed = stream("utf-8")
    closed.close()
    monkeypatch.setattr(sys, "stdout", closed)
    with pytest.raises(ValueError, match="closed file"):
        main(["sweep", *TINY, "-o", str(tmp_path)])
    assert {"summary.csv", "scaling.png", "scaling.svg"} < {p.name for p in tmp_path.iterdir()}
