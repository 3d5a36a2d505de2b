"""The Paper view's figures: drawn once for everybody, and each failing alone."""

import json
from concurrent.futures import ThreadPoolExecutor

from app.session.state import PageState
from app.ui.plots import pictures
from app.views.paper import view
from needles.atlas import shipped
from needles.atlas.paper import PANELS, Selection
from needles.figures.model import PlottedRun


def test_a_failure_is_shown_on_its_own_figure_and_the_next_is_drawn(lab, settle, monkeypatch):
    first, second, *_ = PANELS
    monkeypatch.setitem(PANELS, first, PANELS[first]._replace(figure=lambda _: 1 / 0))
    view._of_atlas.cache_clear()
    lab(working=True)("ann")
    paper = view.PaperView(PageState(view="paper"))
    for name in (first, second):
        paper.cards[name].objects[0].receive({"in_sight": True})
    settle(lambda: paper.cards[second].objects[0].picture)
    assert "failed unexpectedly" in paper.cards[first].footer
    assert [name for name, card in paper.cards.items() if card.footer] == [first, second]


def test_own_runs_are_added_to_the_one_picture_that_everybody_gets():
    own = [PlottedRun.of(shipped.point(64, 31), own=True)]
    plain = view.drawing_of("fig2c_tau_rot", Selection(), [])
    mine = view.drawing_of("fig2c_tau_rot", Selection(pe=0), own)
    assert mine.picture is plain.picture
    assert "atlas, precomputed" in plain.picture and "n_star=64" in plain.picture
    assert [trace["label"] for trace in mine.feed["traces"]] == ["your runs"]


def test_a_class_that_asks_at_once_gets_one_drawing():
    view._of_atlas.cache_clear()
    with ThreadPoolExecutor(4) as threads:
        drawings = list(
            threads.map(view.drawing_of, ["fig1_d_eff"] * 4, [Selection()] * 4, [[]] * 4)
        )
    assert len({id(drawing) for drawing in drawings}) == 1


def test_no_glyph_is_garbled_while_holoviews_renders_in_another_thread():
    """Without validation, a glyph's field goes out as a value, which the page cannot iterate."""
    figure = view.drawing_of("fig1_msd", Selection(), []).figure
    with ThreadPoolExecutor(1) as thread:
        rendering = thread.submit(lambda: [pictures.picture(figure) for _ in range(3)])
        made = []
        while not rendering.done():
            made.append(pictures.blank.__wrapped__(True, True))
    for picture in made + rendering.result():
        assert '"value": {"type": "field"' not in json.dumps(json.loads(picture))
        assert '"x":{"type":"field","field":"x"}' in picture
