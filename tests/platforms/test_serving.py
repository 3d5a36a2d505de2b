"""The server among others, on the oldest Panel and the newest: Jupyter's proxy, `--dev`, a part."""

import os
import shutil
import sys

import pytest
from playwright.sync_api import expect

from needles.locations import APP
from tests.browser.conftest import free_port
from tests.browser.deploy.conftest import Service
from tests.browser.deploy.test_lab import sign_in
from tests.browser.scripted import Tab
from tests.environments import CHECKOUT, install, new_environment, own_kernels, run

OTHER = """
import panel as pn
from needles.panel import Explorer

said = pn.pane.Str("not yet")
button = pn.widgets.Button(name="Mine", on_click=lambda _: setattr(said, "object", "clicked"))
pn.Column(button, said, Explorer(n_star=8)).servable()
"""


@pytest.fixture(scope="module")
def newest():
    python = new_environment("newest", "3.13")
    install(python, "--editable", f"{CHECKOUT}[dev]", "jupyter-server-proxy")
    return python


@pytest.fixture(params=["oldest", "newest"])
def how(request, newest):
    if request.param == "oldest":
        return {"launcher": (sys.executable, "-m"), "env": dict(os.environ)}
    return {"launcher": (newest, "-m"), "env": own_kernels("newest")}


@pytest.fixture(scope="module")
def jupyter(newest, tmp_path_factory):
    port, home = free_port(), tmp_path_factory.mktemp("jupyter")
    options = f"--ip=127.0.0.1 --port={port} --allow-root --no-browser --IdentityProvider.token="
    command = [newest, "-m", "jupyter_server", *options.split(), "--ServerApp.base_url=/user/ann/"]
    server = Service(command, port, home / "log", cwd=home, env=os.environ | {"HOME": str(home)})
    server.start()
    yield f"http://localhost:{port}/user/ann/proxy"
    server.stop()


def test_the_servers_tests_on_the_newest_panel(newest):
    tests = [f"tests/browser/test_{name}.py" for name in ("login", "beside", "server")]
    run(newest, "-m", "pytest", "-q", *tests, cwd=CHECKOUT, env=own_kernels("newest"))


def test_a_root_path_that_repeats_the_prefix_is_not_added_twice(how, serve):
    with serve("--basic-auth=Secret", "--prefix=lab", "--root-path=/lab/", **how) as url:
        tab = Tab(url)
        tab.go("/lab/login")
        assert (tab.sign_in("Secret"), tab.address) == (200, "/lab/")


@pytest.mark.parametrize("options", [["--use-xheaders"], ["--prefix=lab"]], ids=str)
def test_signing_in_and_out_behind_jupyter(options, how, jupyter, serve, browser):
    with serve("--basic-auth=Secret", *options, **how) as url, browser.new_context() as context:
        port, prefix = url.split(":")[2], "lab/" if "--prefix=lab" in options else ""
        page, other = context.new_page(), context.new_page()
        page.goto(f"{jupyter}/{port}{prefix}?pe=31&view=theory")
        sign_in(page, "ann", "Secret")
        page.locator(".shell").wait_for(timeout=300_000)
        assert "pe=31" in page.url
        other.goto(page.url)
        other.get_by_role("link", name="Sign out").click()
        page.get_by_role("link", name="Sign in again").click()
        sign_in(page, "ann", "Secret")
        page.locator(".shell").wait_for()
        assert page.url.startswith(jupyter) and "pe=31" in page.url


def test_dev_shows_an_edit_and_an_app_with_our_parts_works_beside(how, serve, browser, tmp_path):
    shutil.copytree(APP, tmp_path / "app")
    (tmp_path / "other.py").write_text(OTHER)
    command = "panel", "serve", str(tmp_path / "app"), str(tmp_path / "other.py")
    with (
        serve("--dev", "--address=127.0.0.1", command=command, **how) as url,
        browser.new_context() as context,
    ):
        page, other = context.new_page(), context.new_page()
        page.goto(f"{url}app?n_star=8")
        other.goto(f"{url}other")
        other.get_by_role("button", name="Mine").click()
        expect(other.get_by_text("clicked")).to_be_visible()
        for tab in (other, page):
            expect(tab.get_by_text("Measuring").first).to_be_visible()
        source = tmp_path / "app/views/shell.py"
        source.write_text(source.read_text().replace("view.title]", "view.title.upper()]"))
        expect(page.get_by_role("button", name="THEORY", exact=True)).to_be_visible()
