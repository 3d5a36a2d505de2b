"""The wheel, as the Dockerfile installs it, and a git URL: each away from the checkout."""

import json
import os
import pickle
import re
import shutil
import subprocess
import tomllib
from urllib.request import ProxyHandler, build_opener

import pytest
from numba.core.registry import cpu_target

from tests.browser.deploy.image import CHECKOUT, UV, run

TINY_RUN = "run --n-star 64 --pe 125 --box 1.25 --dt 0.002 --time 0.2 --json"


def packaged(environment):
    (record,) = environment.glob("lib/*/site-packages/crowded_needles-*/RECORD")
    return {line.split(",")[0] for line in record.read_text().splitlines()}


def check_contents(environment):
    names = packaged(environment)
    tops = {name.split("/")[0] for name in names if ".dist-info" not in name}
    assert tops == {"needles", ".."}  # the second is the command
    assert {"needles/app/main.py", "needles/assets/scripts/ui/shell.js"} <= names
    assert any(re.fullmatch(r"needles/assets/atlas/.*\.h5", name) for name in names)


@pytest.fixture(scope="module")
def tiny_run(image):
    return json.loads(run("needles", *TINY_RUN.split(), **image.as_container()))


def test_the_wheel_holds_the_whole_dashboard_inside_its_package(image):
    check_contents(image.root / "opt/needles")
    assert "256" in run("needles", "atlas", **image.as_container())


def test_the_image_runs_as_a_user_who_cannot_change_it(image, tiny_run):
    assert tiny_run["needles"] == 125 and tiny_run["collisions_per_move"] > 0
    assert int(run("id", "-u", **image.as_container())) != 0
    touch = ["touch", image.root / "opt/needles/bin/other"]
    assert subprocess.run(touch, capture_output=True, **image.as_container()).returncode


def test_kernels_are_kept_in_the_volume_under_this_cpu_and_not_in_the_image(image, tiny_run):
    assert not list((image.root / "opt").rglob("*.nb[ic]"))
    (index,) = (image.root / "data/kernels").rglob("*measure_until*.nbi")
    machine = cpu_target.target_context.codegen().magic_tuple()
    with index.open("rb") as file:
        pickle.load(file)  # numba's version
        _, compiled = pickle.load(file)
    assert {key[1] for key in compiled} == {machine}
    again = run("needles", *TINY_RUN.split(), **image.as_container(NUMBA_DEBUG_CACHE="1"))
    assert "data loaded" in again and "data saved" not in again


def test_everything_in_the_image_is_pinned(image):
    listing = run(UV, "pip", "freeze", "--python", image.root / "opt/needles")
    installed = {line for line in listing.split() if "==" in line}
    pinned = set((CHECKOUT / "constraints.txt").read_text().split())
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    assert len(installed) > len(project["dependencies"])
    assert not installed - pinned, "run `make constraints`"


def test_a_git_url_installs_runs_and_serves(image, tiny_run, service, tmp_path):
    if not (shutil.which("git") and (CHECKOUT / ".git").exists()):
        pytest.skip("this needs git, and a clone")
    environment = tmp_path / "environment"
    run(UV, "venv", "--quiet", "--python", image.python, environment)
    run(UV, "pip", "install", "--quiet", "--python", environment, f"git+{CHECKOUT.as_uri()}")
    check_contents(environment)

    # The same sources give the same kernels, which spares compiling them again.
    (package,) = environment.glob("lib/*/site-packages/needles")
    for kernels in (image.root / "data/kernels").glob("*_*"):
        shutil.copytree(kernels, package / kernels.name.split("_")[0] / "__pycache__")
    options = {"cwd": tmp_path, "env": {"PATH": os.defpath, "HOME": str(tmp_path)}}
    command = environment / "bin/needles"
    assert json.loads(run(command, *TINY_RUN.split(), **options))["needles"] == 125

    server = service(lambda port: [command, "serve", "--port", str(port)], **options)
    with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{server.port}/") as page:
        assert b"needles/ui/shell.js" in page.read()
    assert server.stop() == 0 and "Traceback" not in server.log.read_text()
