"""Figures at a journal's width."""

import re
from itertools import combinations
from pathlib import Path

import matplotlib.style
import numpy as np
import pytest
from matplotlib.text import Text

import needles
from needles.cli import main
from needles.figures import images
from needles.figures.model import Axis, Figure, Map, Trace
from needles.figures.sheet import Sheet

STORED = Path(__file__).parents[1] / "fixtures/release_0.2"


def width_in_mm(pdf):
    return float(re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", pdf)[1]) * 25.4 / 72


def test_the_command_takes_a_width_and_a_font_size(tmp_path):
    words = ["export", str(STORED / "thick.h5"), str(tmp_path / "a.pdf"), "--figure=ocf"]
    assert main([*words, "--width=178", "--font-size=11"]) == 0
    assert width_in_mm((tmp_path / "a.pdf").read_bytes()) == pytest.approx(178)
    run = needles.load(STORED / "thick.h5")
    run.save(tmp_path / "a.pdf", "ocf", width=178, font_size=11)  # the same, so nothing is lost
    with pytest.raises(needles.InputError, match="already exists"):
        run.save(tmp_path / "a.pdf", "ocf", width=178, font_size=9)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.pdf", {"width": 3.4}, "width must be from 51 to 600 mm"),
        ("a.pdf", {"width": 86, "font_size": 20}, "font of 20 points, the width"),
        ("a.png", {"font_size": "small"}, "font size must be from 4 to 24 points"),
        ("a.csv", {"width": 86}, "are for .png"),
        ("a.csv", {"x": "pe"}, "are for .png"),
        ("a.eps", {}, "must end in one of"),
        ("folder", {"font_size": 8}, "are for .png"),
    ],
)
def test_a_size_that_cannot_be_met_is_refused(tmp_path, name, options, message):
    with pytest.raises(needles.InputError, match=message):
        needles.load(STORED / "sweep").save(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("sheet", [Sheet(58, 9), Sheet(178, 8)])
def test_no_text_is_clipped_or_lies_on_another_or_on_the_data(sheet):
    t, words = np.linspace(0, 1, 20), "a text with τ_rot that is too long for one line of a column"
    ticks = [(place, f"{4294967200 + n}") for n, place in enumerate(t)]
    traces = [Trace("symbols", t, t * 0 + y, "ink", words[: 12 + int(47 * y)]) for y in t[::3]]
    full = Figure(words, Axis(words, (0, 1), False, ticks), Axis("y", (0, 1), False), traces, words)
    shaded = full._replace(traces=(), map=Map(t, t, np.outer(t[1:], t[1:]), "F(k, t)"))
    with matplotlib.style.context(images._style(sheet.font_size)):
        canvas = images._canvas([full, shaded, full], sheet)
        drawn, draw = [], Text.draw
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(Text, "draw", lambda text, *on: drawn.append(text) or draw(text, *on))
            canvas.canvas.draw()
        boxes = [
            text.get_window_extent() for text in drawn if text.get_visible() and text.get_text()
        ]
        assert len(boxes) > 40 and all(canvas.bbox.count_contains(b.corners()) == 4 for b in boxes)
        frames = [axes.bbox for axes in canvas.axes]
        assert not any(a.overlaps(b) for a, b in combinations([*boxes, *frames], 2))
