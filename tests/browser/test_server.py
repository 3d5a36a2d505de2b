"""A real server with tight limits and an OAuth login, and visitors that are scripts."""

import asyncio
import json
import os
import threading
from functools import wraps
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import pytest
from bokeh.util.token import generate_jwt_token
from tornado.httpclient import AsyncHTTPClient, HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from benchmarks.visitor import Visitor
from tests.browser.scripted import Tab, play

LIMITS = {"NEEDLES_MAX_VISITORS": "1", "NEEDLES_MAX_PAGES": "3"}


class Provider(BaseHTTPRequestHandler):
    """An OAuth provider that signs in whoever is next."""

    next_name = ""

    def do_GET(self):
        asked = dict(parse_qsl(urlsplit(self.path).query))
        if "redirect_uri" not in asked:
            return self.answer(200, {}, {"email": Provider.next_name})
        back = urlencode({"code": "code", "state": asked["state"]})
        return self.answer(302, {"Location": f"{asked['redirect_uri']}?{back}"}, {})

    def do_POST(self):
        self.rfile.read(int(self.headers["Content-Length"]))
        self.answer(200, {}, {"access_token": "token"})

    def answer(self, status, headers, body):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(json.dumps(body).encode())

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def lab(serve):
    """The server's port, and the cookies of two accounts."""
    with HTTPServer(("127.0.0.1", 0), Provider) as provider:
        threading.Thread(target=provider.serve_forever).start()
        address = f"http://127.0.0.1:{provider.server_port}/"
        oauth = {f"PANEL_OAUTH_{part}_URL": address for part in ("AUTHORIZE", "TOKEN", "USER")}
        options = ["--oauth-provider=generic", "--oauth-key=key", "--oauth-secret=secret"]
        try:
            with serve(*options, "--prefix=lab", env=os.environ | oauth | LIMITS) as url:
                port = urlsplit(url).port
                yield port, sign_in(port, "ann"), sign_in(port, "bob")
        finally:
            provider.shutdown()


def sign_in(port, name):
    Provider.next_name, tab = name, Tab(f"http://127.0.0.1:{port}")
    assert tab.go("/lab/login?next=/lab/health") == 200
    return tab.cookie


@pytest.fixture
def arrive(lab):
    port, *cookies = lab

    async def arrive(who, query=""):
        visitor = Visitor(port, cookies[who == "bob"])
        visitor.address += "/lab"
        await visitor.open(f"n_star=0&playback_speed=step&{query}")
        arrive.visitors.append(visitor)
        return visitor

    arrive.visitors = []
    return arrive


def scripted(test):
    async def with_cleanup(fixtures):
        try:
            await test(**fixtures)
        finally:
            for visitor in fixtures["arrive"].visitors:
                visitor.close()
                # Until the server has hung up, the page counts against the next test's limits.
                while not visitor.closed and await visitor.socket.read_message() is not None:
                    pass

    @wraps(test)
    def run(**fixtures):
        play(with_cleanup(fixtures))

    return run


def progress(visitor):
    return visitor.values(visitor.find("ui/text.js", "progressbar")).get("html", "")


async def shows(visitor, text):
    await visitor.until(lambda: text in progress(visitor), 300)


@pytest.mark.parametrize("root", ["", "/user/ann/proxy/5006"])
def test_the_provider_leads_back_to_the_prefix_and_on_to_the_link(lab, root):
    server, link = f"http://127.0.0.1:{lab[0]}", f"{root}/lab/health?pe=31&n_star=0"
    Provider.next_name, tab = "ann", Tab(server, root)
    assert tab.go(f"{root}/lab/login?{urlencode({'next': link.removeprefix(root)})}") == 200
    asked = dict(parse_qsl(urlsplit(tab.visited[1]).query))
    assert (asked["redirect_uri"], tab.address) == (f"{server}{root}/lab", link)


@scripted
async def test_a_hidden_stalled_or_closed_tab_gives_its_place_to_the_next_in_the_queue(arrive):
    ann = await arrive("ann")
    await shows(ann, "Measuring")
    bob = await arrive("bob", "seed=2")
    await shows(bob, "number 1 in the queue")
    await bob.until(lambda: bob.plot("isf"))  # the prediction is drawn all the same
    ann.in_sight = False
    await shows(bob, "Measuring")
    ann.in_sight = True
    await shows(ann, "number 1 in the queue")
    bob.reading = False  # while it still says that it is in sight
    await shows(ann, "Measuring")
    bob.reading = True
    await shows(bob, "number 1 in the queue")
    ann.close()
    await shows(bob, "Measuring")


@scripted
async def test_a_page_past_the_limit_is_refused_and_a_socket_cannot_make_one(arrive, lab):
    port, cookie, _ = lab
    for _ in range(3):
        await arrive("ann", "view=runs")
    with pytest.raises(HTTPClientError) as refusal:
        await arrive("bob")
    assert refusal.value.code == 503 and b"limit of 3 open pages" in refusal.value.response.body

    request = HTTPRequest(f"ws://127.0.0.1:{port}/lab/ws", headers={"Cookie": cookie})
    socket = await websocket_connect(request, subprotocols=["bokeh", generate_jwt_token("mine")])
    assert await socket.read_message() is None and socket.close_reason == "No such page"
    answer = await AsyncHTTPClient().fetch(
        f"http://127.0.0.1:{port}/lab/", follow_redirects=False, raise_error=False
    )
    assert answer.code == 302


@scripted
async def test_only_its_owner_comes_back_to_a_session(arrive):
    def session(visitor):
        return visitor.session

    first = await arrive("ann", "view=runs&bokeh-session-id=chosen")
    assert session(first) != "chosen"
    link = f"view=runs&bokeh-session-id={session(first)}"
    assert session(await arrive("bob", link)) != session(first)
    assert session(await arrive("ann", link)) == session(first)
    await first.until(lambda: first.closed)


@scripted
async def test_a_closed_tab_is_let_go_of_sooner_than_one_that_has_lost_its_network(arrive):
    closed, cut_off = [await arrive("ann", "view=runs") for _ in range(2)]
    closed.close()
    cut_off.close(code=None)
    await asyncio.sleep(12)
    for visitor, kept in ((cut_off, True), (closed, False)):
        again = await arrive("ann", f"view=runs&bokeh-session-id={visitor.session}")
        assert (again.session == visitor.session) == kept


@scripted
async def test_messages_that_the_page_would_not_send_change_nothing(arrive):
    ann = await arrive("ann")
    await shows(ann, "Measuring")
    density = ann.find("ui/number.js", "Density")
    data = {"id": ann.bridge["attributes"]["data"]["id"]}
    new_root = {"type": "object", "name": "Div", "id": "extra"}
    for event in [
        {"kind": "ModelChanged", "model": data, "attr": "session", "new": "forged"},
        {"kind": "RootAdded", "model": new_root},
    ]:
        ann.send("PATCH-DOC", {"events": [event]})
    ann.tell(density, 1e9)
    await ann.until(lambda: "from 0 to 2048" in ann.values(density).get("error", ""))

    again = await arrive("ann", f"bokeh-session-id={ann.session}")  # which needs a single root
    assert again.session == ann.session and not again.values(density)["value"]
    again.tell(density, "1" * 5 * 2**20)
    await again.until(lambda: again.closed)
