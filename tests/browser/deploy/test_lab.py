"""A day on a lab server: a login, behind nginx under a prefix."""

import csv
import json
import os
import re
import sys
import time
from pathlib import Path
from urllib.parse import urljoin, urlsplit

import pytest
from playwright.sync_api import expect

from needles.runs.runfile import read_results

NAME = '=1+1 <img src=x onerror="alert(1)"> ../é'
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


@pytest.fixture
def lab(service, nginx, browser, tmp_path):
    class Lab:
        port, elsewhere = service.free_port(), []
        url = f"http://localhost:{port}/needles/"
        data = tmp_path / "data"

    accounts = tmp_path / "Accounts.json"
    accounts.write_text(json.dumps({"ann": "One", "bob": "Two"}))
    options = f"--prefix /needles --use-xheaders --allow-websocket-origin localhost:{Lab.port}"
    command = [sys.executable, "-m", "needles", "serve", *options.split(), "--port"]
    login = {"PANEL_BASIC_AUTH": str(accounts), "PANEL_COOKIE_SECRET": "a secret"}
    variables = os.environ | login | {"NEEDLES_DATA": str(Lab.data)}
    Lab.server = service(lambda port: [*command, str(port)], env=variables)
    Lab.proxy, contexts = nginx(Lab.port, Lab.server.port), []

    def new_page():
        context = browser.new_context(viewport={"width": 1440, "height": 900})
        context.set_default_timeout(300_000)
        context.route(
            lambda url: urlsplit(url).netloc not in ("", f"localhost:{Lab.port}"),
            lambda route: (Lab.elsewhere.append(route.request.url), route.abort()),
        )
        contexts.append(context)
        return context.new_page()

    Lab.new_page = new_page
    yield Lab
    for context in contexts:
        context.close()
    assert not Lab.elsewhere
    assert "Traceback" not in Lab.server.log.read_text(), Lab.server.log.read_text()


def sign_in(page, name, password):
    page.get_by_label("Name").fill(name)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def wait_until_ready(page):
    page.locator(".shell:not([inert])").wait_for()


def saved_time(path):
    return read_results(path).snapshot.progress.simulated_time


def wait_for_checkpoint(path, after):
    deadline = time.monotonic() + 300
    while (reached := saved_time(path)) <= after:
        assert time.monotonic() < deadline
        time.sleep(0.3)
    return reached


def check_that_strangers_reach_nothing(lab, link):
    stranger = lab.new_page().request
    assert stranger.get(f"{lab.url}health").json() == {"status": "ok"}
    for path in ("", "?view=runs", link):
        answer = stranger.get(urljoin(lab.url, path), max_redirects=0)
        assert answer.status == 302 and "login" in answer.headers["location"]
    for path in ("autoload.js?bokeh-autoload-element=1", "metadata"):
        assert stranger.get(urljoin(lab.url, path)).status == 404
    assert stranger.get(f"{lab.url}ws", headers=UPGRADE).status == 403


def check_that_another_account_sees_nothing(lab, link):
    page = lab.new_page()
    page.goto(f"{lab.url}login")
    sign_in(page, "bob", "One")
    expect(page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
    page.request.post(f"{lab.url}login", form={"username": "bob", "password": "Two"})
    page.goto(f"{lab.url}?view=runs")
    expect(page.get_by_text("Nothing is kept yet")).to_be_visible()
    assert page.request.get(urljoin(lab.url, link)).status == 404
    other = page.context.new_page()
    other.goto(f"{lab.url}?view=theory")
    page.get_by_role("link", name="Sign out").wait_for()
    other.get_by_role("link", name="Sign out").click()
    for tab in (other, page):
        expect(tab.get_by_role("heading", level=1)).to_have_text("Signed out")
    assert page.request.get(lab.url, max_redirects=0).status == 302
    page.get_by_role("link", name="Sign in again").click()
    sign_in(page, "bob", "Two")
    expect(page.get_by_text("Nothing is kept yet")).to_be_visible()


def check_the_downloads(page, card):
    files = {}
    for label in ("Run file", "CSV"):
        with page.expect_download() as started:
            card.get_by_role("link", name=label).click()
        files[started.value.suggested_filename] = Path(started.value.path())
    stem = "=1+1_img_src=x_onerror=_alert_1_é"
    assert list(files) == [f"{stem}.h5", f"{stem}.csv"]
    assert read_results(files[f"{stem}.h5"]).snapshot.plan.time == 90_000
    rows = csv.DictReader(files[f"{stem}.csv"].read_text().splitlines())
    assert {row["name"] for row in rows} == {f"'{NAME}"}

    cookies = page.context.cookies()
    page.context.clear_cookies()  # as when the login expires
    card.get_by_role("link", name="CSV").click()
    expect(card.get_by_role("alert")).to_contain_text("your sign-in has expired")
    page.context.add_cookies(cookies)


def test_a_kept_run_outlives_its_tab_a_network_drop_a_kill_and_a_restart(lab):
    page = lab.new_page()
    page.goto(f"{lab.url}?n_star=0&pe=31&playback_speed=step")
    sign_in(page, "ann", "One")
    wait_until_ready(page)
    assert "pe=31" in page.url
    health = f"http://127.0.0.1:{lab.server.port}/health"  # a container asks without the prefix
    assert lab.new_page().request.get(health).json() == {"status": "ok"}

    keep = page.locator(".card.keep")
    keep.get_by_role("heading").click()
    keep.get_by_label("Name").fill(NAME)
    keep.get_by_label("Total time").fill("90000")
    keep.get_by_role("button", name="Keep running").click()
    expect(keep).to_contain_text(f"Kept as {NAME}")
    (path,) = (lab.data / "runs").glob("*/*/*.h5")
    first = saved_time(path)

    # A new session would have the link's run, and not this longer one.
    with page.expect_event("load"):
        lab.proxy.stop()
        expect(page.locator(".notice")).to_contain_text("Reconnecting")
        lab.proxy.start()
    wait_until_ready(page)
    expect(page.locator(".card.run")).to_contain_text(re.compile("Measuring.*of 90000"))
    assert "session" not in page.url

    page.get_by_role("button", name="Runs", exact=True).click()
    card = page.locator(".card.kept")
    expect(card.get_by_role("heading")).to_have_text(NAME)
    link = card.get_by_role("link", name="Run file").get_attribute("href")
    check_the_downloads(page, card)
    page.goto("about:blank")
    check_that_strangers_reach_nothing(lab, link)
    check_that_another_account_sees_nothing(lab, link)

    second = wait_for_checkpoint(path, first)
    lab.server.process.kill()
    lab.server.process.wait()
    lab.server.start()
    page.goto(f"{lab.url}?view=runs")
    expect(card).to_contain_text(re.compile("Running.*left", re.S))

    with page.expect_event("load"):  # the open page comes back by itself
        assert lab.server.stop() == 0
        assert saved_time(path) > second
        lab.server.start()
    wait_until_ready(page)
    card.get_by_role("button", name="Open").click()
    expect(page.locator(".card.run")).to_contain_text("of 90000")

    page.get_by_role("button", name="Runs", exact=True).click()
    card.get_by_role("button", name="Delete").click()
    card.get_by_role("button", name="Yes, delete").click()
    expect(page.get_by_text("Nothing is kept yet")).to_be_visible()
    assert lab.server.stop() == 0 and not path.parent.exists()
