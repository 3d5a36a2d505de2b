"""The Panel parts from an installed wheel, on the oldest and the newest Panel, with no network."""

import json
import shutil
import time

import psutil
import pytest
from playwright.sync_api import expect

from tests.browser.deploy.conftest import service
from tests.browser.test_parts import (
    EXAMPLE,
    check_that_styles_stay_on_their_side,
    check_the_example,
)
from tests.environments import WORK, build_wheel, install, new_environment, own_kernels

__all__ = ["service"]

CELLS = [
    "import needles\nexplorer = needles.panel.Explorer(n_star=64)\nexplorer",
    "explorer.n_star = 128",
    "print('density', explorer.result.parameters.n_star)",
    "needles.panel.Explorer.of(needles.simulate(16, box=2, dt=0.002, time=0.6)).scene",
]


@pytest.fixture(scope="module", params=["3.11", "3.13"])
def python(request, tmp_path_factory):
    made = new_environment(f"parts-{request.param}", request.param)
    install(made, build_wheel(tmp_path_factory.mktemp("wheel")), "jupyterlab")
    return made


def expect_rest(process):
    """Within half a minute it and its children use next to no CPU."""

    def spent():
        family = [psutil.Process(process.pid), *psutil.Process(process.pid).children(True)]
        return sum(sum(member.cpu_times()[:2]) for member in family)

    for _ in range(15):
        before = spent()
        time.sleep(2)
        if spent() - before < 0.1:
            return
    pytest.fail("it goes on working")


def test_a_users_app(python, service, visit, tmp_path):
    shutil.copy(EXAMPLE, tmp_path)
    command = [python, "-m", "panel", "serve", EXAMPLE.name, "--port"]
    server = service(lambda port: [*command, str(port)], cwd=tmp_path, env=own_kernels("parts"))
    page = visit(url=f"http://localhost:{server.port}/panel_app", ready=".viewer")
    check_the_example(page)
    check_that_styles_stay_on_their_side(page)
    page.get_by_role("slider", name="Density").press("End")  # minutes of work
    expect(page.locator(".viewer").last).to_contain_text("6,912")
    page.close()
    expect_rest(server.process)
    assert "Traceback" not in server.log.read_text()


def test_jupyterlab(python, service, visit, tmp_path):
    cell = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    notebook = {"nbformat": 4, "nbformat_minor": 4, "cells": [cell | {"source": c} for c in CELLS]}
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    (tmp_path / "own.ipynb").write_text(json.dumps(notebook | {"metadata": kernel}))
    options = "--no-browser --allow-root --IdentityProvider.token= --LabApp.news_url=None"
    options += " --LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"
    options += " --LabApp.extension_manager=readonly --ServerApp.port_retries=0"
    folders = {f"JUPYTER_{kind}_DIR": str(tmp_path / kind) for kind in ("CONFIG", "DATA")}
    server = service(
        lambda port: [python, "-m", "jupyterlab", *options.split(), f"--port={port}"],
        cwd=tmp_path,
        env=own_kernels("parts") | folders,
    )
    size = {"width": 1440, "height": 2400}
    url = f"http://localhost:{server.port}/lab/tree/own.ipynb"
    page = visit(url=url, ready=".jp-Cell", viewport=size)
    expect(page.get_by_text("| Idle")).to_be_visible()

    def run(index):
        page.locator(".jp-Cell .jp-InputArea-editor").nth(index).click()
        page.keyboard.press("Control+Enter")

    measured = page.locator(".values:not(.predicted) #tau_rot b")
    run(0)
    expect(page.locator(".viewer[data-frame]")).to_contain_text("1,000 in a periodic box")
    expect(measured).to_be_visible()
    expect(page.locator("[data-figure=isf] canvas").first).to_be_visible()
    run(1)
    expect(page.locator(".viewer")).to_contain_text("1,024 in a periodic box")
    expect(measured).to_be_visible()
    run(2)
    expect(page.get_by_text("density 128.0")).to_be_visible()
    run(3)
    expect(page.locator(".viewer[data-frame]").nth(1)).to_contain_text("128 in a periodic box")
    page.get_by_role("textbox", name="Density").fill("2048")  # minutes of work
    page.keyboard.press("Enter")
    expect(page.locator(".viewer").first).to_contain_text("6,912")
    page.screenshot(path=WORK / f"shots/jupyter-{python.parents[1].name}.png")
    page.close()
    expect_rest(server.process)
