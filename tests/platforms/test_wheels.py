"""What an installer picks on each system has a wheel there, so nobody needs a compiler."""

import sys

import pytest

from tests.environments import CHECKOUT, UV, pins, run

SYSTEMS = {
    "windows-x64": "x86_64-pc-windows-msvc",
    "windows-arm": "aarch64-pc-windows-msvc",
    "mac-intel": "x86_64-apple-darwin",
    "mac-arm": "aarch64-apple-darwin",
    "linux-x64": "x86_64-manylinux_2_28",
    "linux-arm": "aarch64-manylinux_2_28",
}
# The gaps in the table of docs/platforms.md.
WITHOUT_NUMBA = {("windows-arm", "3.11"), ("mac-intel", "3.14")}


@pytest.mark.parametrize("python", ["3.11", "3.12", "3.13", "3.14"])
@pytest.mark.parametrize("system", SYSTEMS)
def test_every_dependency_has_a_wheel(system, python):
    target = ("--python-platform", SYSTEMS[system], "--python-version", python)
    resolve = (UV, "pip", "compile", "--python", sys.executable, "--no-annotate", *target)
    # Installers prefer a newer source release to an older wheel, so they first choose freely.
    chosen = run(*resolve, CHECKOUT / "pyproject.toml", "--extra=dask", "--extra=oauth")
    assert ("gsd" in pins(chosen)) == (system != "windows-arm")
    from_wheels = (*resolve, "--no-deps", "--only-binary=:all:", "-")
    if (system, python) in WITHOUT_NUMBA:
        with pytest.raises(AssertionError, match=r"(numba|llvmlite)\S* has no usable wheels"):
            run(*from_wheels, input=chosen)
    else:
        assert pins(run(*from_wheels, input=chosen)) == pins(chosen)
