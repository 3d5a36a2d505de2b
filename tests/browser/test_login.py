"""Signing in and out under a prefix, also behind a proxy that takes its own path off."""

import os
import time

import pytest

from tests.browser.scripted import Tab, play

ROOTS = ["", "/user/ann/proxy/5006"]


@pytest.fixture(scope="module")
def url(serve):
    variables = os.environ | {"PANEL_BASIC_AUTH": "Secret"}
    with serve("--prefix", "needles", "--use-xheaders", env=variables) as url:
        yield url


def signed_in(url):
    tab = Tab(url)
    tab.go("/needles/")
    assert tab.sign_in("Secret") == 200
    return tab


@pytest.mark.parametrize("root", ROOTS)
@pytest.mark.parametrize("link", ["/needles/login", "/needles", "/needles/"])
def test_signing_in_leads_to_the_dashboard(url, root, link):
    tab = Tab(url, root)
    assert tab.go(root + link) == 200
    assert "Use any name" in tab.text
    assert tab.sign_in("Secret") == 200
    assert tab.address == f"{root}/needles/"


@pytest.mark.parametrize("root", ROOTS)
def test_a_link_outlasts_a_wrong_password_and_another_tab(url, root):
    link = f"{root}/needles/?pe=31.5&n_star=0&view=theory"
    tab = Tab(url, root)
    tab.go(link)
    tab.sign_in("wrong")
    assert "password is wrong" in tab.text
    Tab(url, root, tab.cookies).go(f"{root}/needles/?pe=7")
    assert tab.sign_in("Secret") == 200
    assert tab.address == link


@pytest.mark.parametrize("elsewhere", ["//localhost:1/", "http://localhost:1/", "///localhost:1"])
def test_a_link_cannot_lead_from_the_login_to_another_site(url, elsewhere):
    form = {"username": "ann", "password": "Secret"}
    assert Tab(url).go(f"/needles/login?next={elsewhere}", form) == 400


def test_a_header_that_the_proxy_passes_on_buys_no_more_guesses(url):
    tab = Tab(url)
    tab.go("/needles/login")
    began = time.monotonic()
    for number in range(6):
        headers = {"X-Forwarded-For": "192.0.2.7", "X-Real-IP": f"198.51.100.{number}"}
        tab.sign_in("wrong", headers=headers)
    assert time.monotonic() - began > 1.9  # the sixth has waited for its turn


def test_signing_out_ends_that_browsers_pages_and_no_others(url):
    async def sign_out():
        here, elsewhere = signed_in(url), signed_in(url)
        ended, kept = await here.open("/needles"), await elsewhere.open("/needles")
        here.go(ended.values(ended.find("ui/shell.js"))["logout"])
        assert "Signed out" in here.text
        await ended.until(lambda: ended.closed, 20)
        shell = kept.find("ui/shell.js")
        kept.tell(shell, {"view": "theory"})
        await kept.until(lambda: kept.values(shell)["current"] == "theory")
        here.go("/needles/")
        here.sign_in("Secret")
        again = await here.open("/needles", f"view=runs&bokeh-session-id={ended.session}")
        assert again.session != ended.session
        for visitor in (ended, kept, again):
            visitor.close()

    play(sign_out())
