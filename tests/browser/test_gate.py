"""Who gets in, under both commands, and a page in another site's frame."""

import json
import os
import re
import subprocess
import sys
import time
from http.client import HTTPConnection
from urllib.parse import urlencode, urlsplit

import pytest
from playwright.sync_api import expect

from needles.locations import APP

BARE = ("panel", "serve", str(APP), "--address", "127.0.0.1")


def ask(url, path, host=None, form=None):
    connection = HTTPConnection("127.0.0.1", urlsplit(url).port, timeout=120)
    headers = {"Host": host or "localhost", "Content-Type": "application/x-www-form-urlencoded"}
    connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
    answer = connection.getresponse()
    answer.text = answer.read().decode()
    connection.close()
    return answer


@pytest.mark.parametrize(("command", "root"), [(("needles", "serve"), ""), (BARE, "/app")])
def test_unknown_names_and_wrong_passwords_do_not_get_in(serve, tmp_path, command, root):
    accounts = tmp_path / "Accounts.json"
    accounts.write_text(json.dumps({"ann": "One"}))
    variables = {"PANEL_BASIC_AUTH": str(accounts), "PANEL_COOKIE_SECRET": "secret"}
    option = "--allow-websocket-origin=lab.example.org"

    def signs_in(password):
        answer = ask(url, "/login", form={"username": "ann", "password": password})
        return "user=" in str(answer.headers)

    with serve(option, command=command, env=os.environ | variables) as url:
        for path in ("/login", f"{root}/", f"{root}/ws", f"{root}/runs/{'0' * 16}.h5"):
            answer = ask(url, path, "other.example.org:81")
            assert answer.status == 403
            assert "--allow-websocket-origin other.example.org:81" in answer.text
        assert ask(url, f"{root}/health", "other.example.org").status == 200
        for host in ("lab.example.org", "lab.example.org:443", "192.0.2.7:5006"):
            assert ask(url, "/login", host).status == 200

        assert signs_in("One")
        began = time.monotonic()
        assert not any(signs_in(str(guess)) for guess in [*range(5), str(accounts).lower(), "one"])
        assert time.monotonic() - began > 3.9
        accounts.unlink()
        assert not signs_in(str(accounts))


def test_a_bare_panel_serve_does_not_start_without_its_file_of_accounts():
    command = [sys.executable, "-m", *BARE, "--port=0", "--basic-auth=gone.json"]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)
    assert ended.returncode == 1 and "accounts gone.json does not exist" in ended.stderr
    assert "Traceback" not in ended.stderr


def test_in_another_sites_frame_nothing_is_kept_and_the_page_comes_back(browser, server):
    """To a browser, 127.0.0.1 and localhost are two sites."""
    course = server.replace("localhost", "127.0.0.1") + "health"
    with browser.new_context(viewport={"width": 1440, "height": 1000}) as context:
        context.set_default_timeout(300_000)
        context.add_init_script(
            "window.WebSocket = class extends WebSocket {"
            " constructor(...rest) { super(...rest); window.line = this; } }"
        )
        page = context.new_page()
        page.goto(course)
        source = f"{server}?n_star=0&playback_speed=step"
        page.evaluate(
            "src => document.body.append("
            "Object.assign(document.createElement('iframe'), { src, width: 1400, height: 950 }))",
            source,
        )
        frame = page.frame_locator("iframe")
        expect(frame.locator(".phase")).to_contain_text(re.compile("Measuring|Finished"))
        frame.get_by_role("heading", name="Keep").click()
        frame.get_by_role("button", name="Keep running").click()
        refusal = frame.get_by_text("Nothing can be kept from here")
        expect(refusal).to_be_visible()

        with page.frames[1].expect_navigation():
            page.frames[1].evaluate("line.close()")
        expect(frame.locator(".shell:not([inert])")).to_be_visible()
        expect(refusal).to_be_attached()  # so it has its own session again
        frame.get_by_role("heading", name="Files").click()
        with page.expect_download() as event:
            frame.get_by_role("button", name="CSV", exact=True).click()
        assert event.value.path().read_text().startswith("n_star,pe")
