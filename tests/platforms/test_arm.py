"""The engine's vector code, compiled for a 64-bit ARM and run in qemu."""

import json
import shutil
import sys

import pytest

from tests.environments import UV, WORK, build_wheel, own_kernels, run
from tests.platforms import debian

# Short, because collisions amplify a difference in rounding.
RUN = "run --n-star 64 --pe 125 --box 1.25 --dt 0.002 --time 0.2 --json"


@pytest.fixture
def arm_python(tmp_path):
    debian.need("qemu-user-static")
    libraries = "python3,libstdc++6,libgomp1,zlib1g"
    root = debian.unpacked("arm", libraries, "--arch=arm64", "--skip=check/qemu")
    python, site = (root / "usr/bin/python3").resolve(), WORK / "arm-site"
    shutil.rmtree(site, ignore_errors=True)
    target = ("--target", site, "--python-platform", "aarch64-manylinux_2_28")
    version = ("--python-version", python.name.removeprefix("python"))
    run(UV, "pip", "install", *target, *version, "--only-binary=:all:", build_wheel(tmp_path))
    command = ("qemu-aarch64-static", "-cpu", "neoverse-n1", "-L", root, python)
    variables = own_kernels("arm") | {"PYTHONPATH": str(site)}
    return lambda *words: run(*command, *words, env=variables, cwd=tmp_path)


def test_a_crowded_run_on_arm_gives_the_numbers_that_it_gives_here(arm_python):
    assert arm_python("-c", "import platform; print(platform.machine())").strip() == "aarch64"
    there = json.loads(arm_python("-m", "needles", *RUN.split()))
    here = json.loads(run(sys.executable, "-m", "needles", *RUN.split()))
    assert there["collisions_per_move"] == here["collisions_per_move"] > 0
    for name in ("msd", "ocf", "msd_perp"):
        assert len(here["curves"][name]) > 10
        assert there["curves"][name] == pytest.approx(here["curves"][name], rel=1e-8)
