import base64
import threading
import time

import pytest

from app.ui.download import Download, File, Offer
from app.views.live.files import read_upload
from needles.errors import InputError
from needles.fit.contents import Source
from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.runfile import results_bytes


@pytest.fixture(autouse=True)
def page(lab):
    return lab(working=True)("ann")


def asking(make):
    """Stands in for the browser: sends a message, and returns the answer."""
    button, answers = Download({"It": Offer("", lambda: make)}), []
    button.send = answers.append
    return lambda message: button.receive(message) or answers[-1]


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
