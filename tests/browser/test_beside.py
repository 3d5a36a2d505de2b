"""A bare `panel serve`, with `--dev` and another app."""

import asyncio
import os

import pytest

from benchmarks.visitor import Connection
from needles.locations import APP
from tests.browser.scripted import Tab, play

OTHER = """
import gc
import panel as pn

button = pn.widgets.Button()
said = pn.pane.Str("not yet")
button.on_click(lambda _: setattr(said, "object", f"clicked, {gc.get_threshold()[2]} rounds"))
pn.Column(button, said).servable()
"""


@pytest.fixture(scope="module")
def url(serve, tmp_path_factory):
    (other := tmp_path_factory.mktemp("apps") / "other.py").write_text(OTHER)
    command = "panel", "serve", str(APP), str(other)
    options = "--dev", "--address=127.0.0.1", "--index=app", "--basic-auth=pw", "--cookie-secret=s"
    with serve(*options, command=command, env=os.environ | {"NEEDLES_MAX_PAGES": "3"}) as url:
        yield url


@pytest.fixture
def tab(url):
    tab = Tab(url)
    tab.go("/login?next=/other")
    assert "Crowded needles" not in tab.text
    assert tab.sign_in("pw") == 200
    return tab


def test_the_other_app_keeps_its_routes_and_has_none_of_our_limits(tab):
    assert [tab.go("/other") for _ in range(4)] == [200] * 4
    assert [tab.go(path) for path in ("/other/metadata", "/other/health")] == [200, 404]
    assert [tab.go(path) for path in ("/app/metadata", "/app/health")] == [404, 200]


def test_the_other_apps_widgets_work(tab):
    async def click():
        page = Connection(tab.port, tab.cookie)
        roots = {
            root["name"].split(".")[-1]: root
            for root in (await page.connect(path="/other"))["roots"]
        }
        assert "BrowserInfo" in roots
        button = roots["Column"]["attributes"]["children"][0]
        page.event("button_click", {"model": {"id": button["id"]}})
        async with asyncio.timeout(30):
            while "clicked" not in (answer := str(await page.receive())):
                pass
        page.socket.close()
        return answer

    assert "100 rounds" not in play(click())  # its closed pages are still collected


def test_a_last_slash_is_taken_off_our_address(tab):
    assert tab.go("/app/?view=runs") == 200 and tab.address == "/app?view=runs"


@pytest.mark.parametrize("path", ["/app", ""])
def test_ours_loads_at_each_of_its_addresses(tab, path):
    async def load():
        visitor = await tab.open(path)
        visitor.close()
        return visitor

    assert play(load()).find("kept/list.js")
