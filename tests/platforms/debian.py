"""Debian's packages, from the mirror that this machine uses."""

import os
import platform
import shutil
import subprocess

from tests.environments import WORK, run


def need(*packages):
    assert shutil.which("apt-get"), f"this part needs Debian, for {', '.join(packages)}"
    query = ["dpkg-query", "--show", "--showformat=${db:Status-Status} ", *packages]
    states = subprocess.run(query, capture_output=True, text=True).stdout.split()
    if states == ["installed"] * len(packages):
        return
    assert os.geteuid() == 0, f"as root: apt-get install {' '.join(packages)}"
    run("apt-get", "update")
    quietly = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    run("apt-get", "install", "--yes", "--no-install-recommends", *packages, env=quietly)


def _source(release):
    query = ("apt-get", "indextargets", "--format", "$(REPO_URI)", f"Release: {release}")
    if not run(*query).strip():
        run("apt-get", "update")
    return f"deb {run(*query, 'Origin: Debian').split()[0]} {release} main"


def unpacked(name, packages, *options):
    """A folder with these packages and all that they need, unpacked but not configured."""
    need("mmdebstrap")
    root, partial = WORK / name, WORK / f"{name}.partial"
    if not root.exists():
        shutil.rmtree(partial, ignore_errors=True)
        WORK.mkdir(parents=True, exist_ok=True)
        release = platform.freedesktop_os_release()["VERSION_CODENAME"]
        chosen = ("--variant=extract", f"--include={packages}", *options)
        run("mmdebstrap", *chosen, release, partial, _source(release))
        partial.rename(root)
    return root
