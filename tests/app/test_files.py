import base64
import threading
import time

import pytest

from app.files.card import read_upload
from app.files.charts import figure_of
from app.files.download import Download, File, Offer
from app.live.inputs import Inputs
from app.live.precomputed import with_atlas
from app.live.view import CHARTS
from needles.errors import InputError
from needles.fit.contents import Source
from needles.parameters import Parameters
from needles.runs import atlas
from needles.runs.run import Run
from needles.runs.runfile import results_bytes

ALL_CHARTS = {chart.name: with_atlas(chart) for card in CHARTS for chart in card}


def asking(make):
    """Stands in for the browser: sends a message, and returns the answer."""
    button, answers = Download({"It": Offer("", lambda: make)}), []
    button._send_msg = answers.append
    return lambda message: button._handle_msg(message) or answers[-1]


def news_until_the_end(ask):
    news = [ask({"order": "It"})]
    while not news[-1].keys() & {"name", "error"}:
        time.sleep(0.005)
        news.append(ask("next"))
    return news


def test_a_large_file_arrives_whole_in_pieces():
    contents = bytes(range(256)) * 10_000
    news = news_until_the_end(asking(lambda _: File("big.bin", contents)))
    pieces = [base64.b64decode(item["piece"]) for item in news if "piece" in item]
    assert (len(pieces), b"".join(pieces), news[-1]["name"]) == (3, contents, "big.bin")


def test_a_failure_is_reported_and_a_cancelled_order_stops():
    def refuse(_):
        raise InputError("not yet")

    assert news_until_the_end(asking(refuse))[-1] == {"error": "not yet"}
    begun, stopped = threading.Event(), threading.Event()

    def endless(order):
        begun.set()
        try:
            while True:
                order.rest()
        finally:
            stopped.set()

    ask = asking(endless)
    ask({"order": "It"})
    assert begun.wait(60)
    assert "error" in ask("cancel")
    assert stopped.wait(60)


def test_a_run_too_large_for_the_page_is_refused_before_its_state_is_read():
    contents = results_bytes(Run(Parameters(n_star=256, box=5, dt=1e-3, replicas=1)).snapshot())
    with pytest.raises(InputError, match="too large for the dashboard"):
        read_upload([Source("big.h5", contents)])


def test_the_atlas_shows_on_its_points_only():
    def layers(n_star):
        return ALL_CHARTS["msd"].draw(Inputs(312, 4, "quick", None, {}, n_star)).layers

    assert list(layers(8)["atlas"]["y"]) == list(atlas.point(8, 312).curves.msd.value)
    assert "atlas" not in layers(9)


@pytest.mark.parametrize("name", ALL_CHARTS)
def test_every_chart_becomes_a_figure_with_its_curves_and_no_markup(name):
    chart, inputs = ALL_CHARTS[name], Inputs(312, 4, "precise", atlas.point(8, 312), {}, 8)
    figure = figure_of(chart, inputs)
    labels = [trace.label for trace in figure.traces if trace.label]
    assert len(labels) >= len(chart.draw(inputs).layers) > 0
    assert "<" not in "".join([figure.title, figure.note, *labels])
