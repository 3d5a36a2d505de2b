"""The Dockerfile, built and served by buildah. No image registry or container engine is needed."""

import json
import os
import re
import shutil
import ssl
import subprocess
from types import SimpleNamespace

import psutil
import pytest

from tests.browser.conftest import free_port
from tests.browser.deploy.test_install import check_the_page
from tests.environments import CHECKOUT, WORK, pins, run
from tests.platforms import debian
from tests.platforms.browsers import eventually

# A store of its own, so that the stand-in never passes for the real base in anyone's builds.
STORE = WORK / "images"
BUILDAH = ("buildah", "--root", STORE / "root", "--runroot", STORE / "run")
CHROOT = ("--isolation", "chroot")
BASE = "python3,python3-pip,python3-venv,bash,dash,coreutils,findutils,ca-certificates,base-files"
TINY_RUN = "run --n-star 64 --pe 125 --box 1.25 --dt 0.002 --time 0.2 --json"


def buildah(*words):
    return run(*BUILDAH, *words).strip()


def stand_in_for_the_base():
    """Debian's Python, under the name in the Dockerfile's FROM."""
    (name,) = set(re.findall(r"^FROM (\S+)", (CHECKOUT / "Dockerfile").read_text(), re.M))
    root = debian.unpacked("base", f"{BASE},libc-bin,libstdc++6")
    for marker in root.glob("usr/lib/python3*/EXTERNALLY-MANAGED"):
        marker.unlink()
    if not (root / "usr/bin/python").is_symlink():
        (root / "usr/bin/python").symlink_to("python3")
    (root / "etc/passwd").write_text("root:x:0:0::/root:/bin/sh\n")
    (root / "etc/group").write_text("root:x:0:\n")
    # This machine's authorities, without which a mirror of its own would be refused.
    authorities = "/etc/ssl/certs/ca-certificates.crt"
    shutil.copy(ssl.get_default_verify_paths().cafile or authorities, root / authorities[1:])
    container = buildah("from", "scratch")
    buildah("add", container, root, "/")
    variables = (
        "PATH=/usr/local/bin:/usr/bin:/bin",
        "LANG=C.UTF-8",
        f"SSL_CERT_FILE={authorities}",
    )
    buildah("config", *(f"--env={variable}" for variable in variables), container)
    buildah("commit", "--rm", container, name)


@pytest.fixture(scope="module")
def image():
    debian.need("buildah", "crun")
    assert os.geteuid() == 0, "this part needs root"
    try:
        stand_in_for_the_base()
        options = ("--pull-never", "--format=docker", "--network=host", "--tag=needles")
        buildah("bud", *CHROOT, *options, CHECKOUT)
        for each in json.loads(buildah("images", "--json")):
            print(each["names"], each["size"])
        config = json.loads(buildah("inspect", "--type=image", "needles"))["Docker"]["config"]
        container = buildah("from", "--pull-never", "localhost/needles")
        inside = (*BUILDAH, "run", *CHROOT, container, "--")
        yield SimpleNamespace(config=config, inside=inside)
    finally:
        buildah("rm", "--all")
        buildah("rmi", "--all", "--force")


def test_it_runs_as_a_user_who_cannot_change_it(image):
    assert run(*image.inside, "id", "-u").strip() == "10001"
    assert not run(*image.inside, "find", "/opt/needles", "-writable", "-not", "-type", "l")


def test_everything_in_it_is_pinned(image):
    code = "import importlib.metadata as m\nfor d in m.distributions(): print(d.name, d.version)"
    listing = run(*image.inside, "python", "-c", code).lower().replace("_", "-")
    versions = pins(listing.replace(" ", "=="))
    del versions["crowded-needles"]
    assert versions == pins((CHECKOUT / "constraints.txt").read_text()), "run `make constraints`"


def test_kernels_are_kept_in_the_volume_and_not_in_the_image(image):
    assert not run(*image.inside, "find", "/opt/needles", "-name", "*.nb[ic]")
    assert json.loads(run(*image.inside, "needles", *TINY_RUN.split()))["collisions_per_move"] > 0
    assert "/data" in image.config["Volumes"]
    assert run(*image.inside, "find", "/data/kernels", "-name", "*.nbc")
    again = run(*image.inside, "env", "NUMBA_DEBUG_CACHE=1", "needles", *TINY_RUN.split())
    assert "data loaded" in again and "data saved" not in again


def test_what_is_imported_late_is_there(image):
    """The Dockerfile deletes files from the libraries."""
    late = "distributed, gsd.hoomd, holoviews.plotting.bokeh, matplotlib.figure, openpyxl, scipy.io"
    run(*image.inside, "python", "-c", f"import {late}")


def test_its_command_serves_the_page_and_passes_its_health_check(image, visit, tmp_path):
    port = free_port()

    def on_loopback(words):
        """A container would have a network of its own."""
        moved = (word.replace("5006", str(port)).replace("0.0.0.0", "127.0.0.1") for word in words)
        return [*image.inside, *moved]

    def healthy():
        check = on_loopback(image.config["Healthcheck"]["Test"][1:])
        return subprocess.run(check, capture_output=True).returncode == 0

    assert not healthy()
    log = tmp_path / "log"
    with log.open("w") as output:
        command = on_loopback(image.config["Entrypoint"] + image.config["Cmd"])
        outer = psutil.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=output)
    try:
        eventually(lambda: outer.poll() is not None or healthy(), "the health check")
        assert outer.poll() is None, log.read_text()
        check_the_page(visit("?n_star=8", url=f"http://localhost:{port}/"))
    finally:
        if outer.poll() is None:
            outer.children(recursive=True)[-1].terminate()  # the server, under buildah's helpers
    assert outer.wait(60) == 0 and "Traceback" not in log.read_text(), log.read_text()
