"""Fits matplotlib's plots into an exact width. Texts wrap, and the height is what they need.

The canvas has 72 dots to the inch, so every length here is in points.
"""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from ..notation import as_mathtext
from .model import Figure

SMALL = 0.85  # of the font size: legends and notes
_ASPECT = 0.72  # of a plot's frame
_PAD = 0.6  # around each plot, in units of the font size
# A line ends after a word, but not inside `n* = 64` or `2.0 ± 0.1`.
_BREAK = re.compile(r"(?<![=±]) (?![=±])")


def arrange(canvas: Any, plots: Sequence[tuple[Figure, Any]], columns: int, em: float) -> None:
    """Gives each figure's axes their title, legend and note, and their place on the canvas."""
    cell, pad = canvas.bbox.width / columns, _PAD * em
    frame = cell - 7 * em  # a first guess, by which to measure the margins
    for _, axes in plots:
        _move(axes, 0, 0, frame, _ASPECT * frame)
        _fill(axes.xaxis.label, axes.get_xlabel(), frame)
        _fill(axes.yaxis.label, axes.get_ylabel(), _ASPECT * frame)
    margins = [_margins(axes) for _, axes in plots]
    left = pad + max(margin[0] for margin in margins)
    widths = [cell - left - pad - max(margin[1], em) for margin in margins]
    height = _ASPECT * max(widths)
    for (figure, axes), width in zip(plots, widths, strict=True):
        _move(axes, 0, 0, width, height)
        _thin_out_ticks(axes, em)
        title = axes.set_title("", loc="left", weight="bold", fontsize=em)
        _fill(title, as_mathtext(figure.title), cell - left - pad)
        _add_legend_and_note(axes, figure.note.replace("**", ""), left - pad, cell - 2 * pad, em)

    margins, bottom, bottoms = [_margins(axes) for _, axes in plots], 0.0, []
    for first in range(0, len(plots), columns):
        row = margins[first : first + columns]
        bottom += pad + max(margin[2] for margin in row) + height
        bottoms.append(bottom)
        bottom += max(margin[3] for margin in row) + pad
    canvas.set_figheight(bottom / 72)
    for index, ((_, axes), width) in enumerate(zip(plots, widths, strict=True)):
        line, column = divmod(index, columns)
        _move(axes, column * cell + left, bottom - bottoms[line], width, height)


def _move(axes: Any, x: float, y: float, width: float, height: float) -> None:
    across, up = axes.figure.bbox.size
    axes.set_position((x / across, y / up, width / across, height / up))


def _margins(axes: Any) -> tuple[float, float, float, float]:
    """What stands out to the left, to the right, above and below."""
    whole, frame = axes.get_tightbbox(), axes.bbox
    return frame.x0 - whole.x0, whole.x1 - frame.x1, whole.y1 - frame.y1, frame.y0 - whole.y0


def _thin_out_ticks(axes: Any, em: float) -> None:
    low, high = axes.get_xlim()
    ticks = [
        (place, label.get_text(), label.get_window_extent())
        for place, label in zip(axes.get_xticks(), axes.get_xticklabels(), strict=True)
        if low <= place <= high
    ]
    step = 1
    while any(a[2].x1 + 0.4 * em > b[2].x0 for a, b in pairwise(ticks[::step])):
        step += 1
    if step > 1:
        texts = ["" if index % step else tick[1] for index, tick in enumerate(ticks)]
        axes.set_xticks([tick[0] for tick in ticks], texts)


def _fill(artist: Any, text: str, width: float) -> None:
    def too_wide(line: str) -> bool:
        artist.set_text(line)
        return bool(max(artist.get_window_extent().size) > width)

    lines = [text]
    if too_wide(text):
        lines = []
        for word in _BREAK.split(text):
            if lines and not too_wide(f"{lines[-1]} {word}"):
                lines[-1] += f" {word}"
            else:
                lines.append(word)
    artist.set_text("\n".join(lines))


def _add_legend_and_note(axes: Any, note: str, indent: float, width: float, em: float) -> None:
    """Below the plot they have this `width`, which begins `indent` to the left of its frame."""
    depth = axes.bbox.y0 - axes.xaxis.get_tightbbox().y0 + 0.5 * em
    entries = len(axes.get_legend_handles_labels()[0])
    if entries and _covers_something(legend := axes.legend(), axes, em):
        corner = -indent / axes.bbox.width, -depth / axes.bbox.height
        below = {"loc": "upper left", "bbox_to_anchor": corner, "borderaxespad": 0, "borderpad": 0}
        fitting = int(width / (legend.get_window_extent().width + 0.5 * em))
        legend = axes.legend(**below, ncols=min(max(fitting, 1), entries))
        for text in legend.get_texts():
            _fill(text, text.get_text(), width - 2 * em)
        depth += legend.get_window_extent().height + 0.5 * em
    if note:
        where = {"xycoords": "axes fraction", "textcoords": "offset points", "va": "top"}
        text = axes.annotate("", (0, 0), (-indent, -depth), **where, fontsize=SMALL * em, alpha=0.7)
        _fill(text, as_mathtext(note), width)


def _covers_something(legend: Any, axes: Any, em: float) -> bool:
    box = legend.get_window_extent()
    if axes.bbox.count_contains(box.corners()) < 4:
        return True
    for line in axes.lines:
        x, y = line.get_transform().transform(line.get_xydata()).T
        if line.get_linestyle() != "None":  # points all along it, with gaps where it has them
            x, y = (np.linspace(values[:-1], values[1:], 30).ravel() for values in (x, y))
        if box.padded(0.3 * em).count_contains(np.column_stack([x, y])):
            return True
    return any(box.overlaps(text.get_window_extent()) for text in axes.texts)
