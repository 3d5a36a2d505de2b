"""Components and their routes, with a client on loopback in the browser's place."""

import gc
import json
import threading
from types import SimpleNamespace

import pytest
from bokeh.server.auth_provider import NullAuth
from tornado.httpclient import AsyncHTTPClient
from tornado.httpserver import HTTPServer
from tornado.netutil import bind_sockets
from tornado.web import Application

from app.server.errands import rest
from app.server.identity import recognise
from app.server.transfers import File, PageFiles
from app.ui.download import Download, Offer
from app.ui.intake import Intake, sources_of
from needles.errors import InputError

ANN, BOB = "a" * 32, "b" * 32


@pytest.fixture
def site(lab, loop, settle):
    application = Application([(PageFiles.ROUTE, PageFiles)])
    application.auth_provider, application.prefix = NullAuth(), ""
    application.websocket_origins = []
    page = lab(working=True, max_upload_mb=3)("ann")
    page.visitor = recognise(
        SimpleNamespace(application=application, current_user="", get_cookie=lambda *_: ANN)
    )
    (socket,) = bind_sockets(0, "127.0.0.1")
    server = HTTPServer(application)
    loop.call_soon(server.add_socket, socket)

    async def request(address, body, cookie):
        return await AsyncHTTPClient().fetch(
            f"http://127.0.0.1:{socket.getsockname()[1]}/{address}",
            method="GET" if body is None else "PUT",
            body=body,
            headers={"Cookie": f"needles_visitor={cookie}"},
            raise_error=False,
        )

    def fetch(address, body=None, cookie=ANN):
        return loop.run_until_complete(request(address, body, cookie))

    def ask(component, message):
        answers = []
        component.send = answers.append
        component.receive(message)
        settle(lambda: answers)
        return answers[0]

    settle()
    yield SimpleNamespace(page=page, fetch=fetch, ask=ask)
    server.stop()


def offering(make):
    return Download({"It": Offer("", lambda: make)})


def test_a_large_file_arrives_whole_once_and_for_its_owner_only(site):
    contents = bytes(range(256)) * 10_000
    address = site.ask(offering(lambda: File("µ.bin", contents)), {"order": "It"})["address"]
    assert site.fetch(address, cookie=BOB).code == site.fetch(address, cookie="").code == 404
    answer = site.fetch(address)
    assert answer.body == contents and answer.headers["Content-Disposition"].endswith("%C2%B5.bin")
    assert b"start it again" in site.fetch(address).body


def test_a_failure_is_reported_and_a_cancelled_order_stops(site):
    def refuse():
        raise InputError("not yet")

    assert site.ask(offering(refuse), {"order": "It"}) == {"error": "not yet"}
    stopped = threading.Event()

    def endless():
        try:
            while True:
                rest(0.5)
        finally:
            stopped.set()

    button = offering(endless)
    assert site.ask(button, {"order": "It"}) == {"done": 0.5}
    button.receive("cancel")
    assert stopped.wait(60)


@pytest.mark.parametrize("sizes", [[0], [0, 7, 0, 3, 25, 0], [10, 10], [1, 1, 1]])
def test_uploads_are_split_into_their_files_which_go_with_the_page(site, settle, sizes):
    files = [(f"../{size}", bytes(range(at, at + size))) for at, size in enumerate(sizes)]
    whole, received = b"".join(data for _, data in files), []
    offer = site.ask(Intake(received.extend), [[name, len(data)] for name, data in files])
    for at in range(0, len(whole) or 1, 10):
        assert site.fetch(f"{offer['address']}?at={at}", whole[at : at + 10]).code == 200
    settle(lambda: received)
    assert sources_of(received) == files
    site.page.close()
    settle(lambda: not received[0].path.parent.exists())


def test_a_piece_that_is_astray_too_long_or_a_strangers_is_refused(site, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    intake = Intake(pytest.fail)
    address = site.ask(intake, [["a", 5]])["address"]
    for at, piece, cookie, error in [
        (1, b"1234", ANN, "damaged"),
        (0, b"123456", ANN, "damaged"),
        (0, b"12345", BOB, "expired"),
    ]:
        assert error in json.loads(site.fetch(f"{address}?at={at}", piece, cookie).body)["error"]
    assert site.fetch(f"{address}?at=0", b"12").code == 200 and list(tmp_path.glob("needles-*"))
    intake.receive("over")
    gc.collect()
    assert site.fetch(f"{address}?at=2", b"345").code == 409
    assert not list(tmp_path.glob("needles-*"))


@pytest.mark.parametrize(
    ("files", "error"),
    [
        ([["a", 2_000_000], ["b", 1_000_001]], "limit of 3 MB"),
        ([["a", 1]] * 201, "200 files"),
        ([["a", 4_000_000], ["b", -3_000_000]], "refused"),
    ],
)
def test_an_upload_past_the_limits_is_refused_before_it_begins(site, files, error):
    assert error in site.ask(Intake(pytest.fail), files)["error"]
