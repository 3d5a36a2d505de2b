"""The project as users install it: a wheel, in an environment of its own, away from the sources."""

import os
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
# Kept between runs, so that little is fetched or compiled twice.
WORK = CHECKOUT / "build/platforms"
UV = Path(sys.executable).parent / "uv"


def run(*command, timeout=3600, **options):
    """What the command printed. It must succeed."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, timeout=timeout, **options)
    assert done.returncode == 0, f"{' '.join(words)}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def build_wheel(folder):
    run(UV, "build", "--quiet", "--wheel", "--out-dir", folder, CHECKOUT)
    (wheel,) = folder.glob("*.whl")
    return wheel


def finding_pythons():
    """Variables with which uv takes a Python from pyenv or from PATH before it fetches one."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"))
    folders = map(str, pyenv.glob("versions/3.1[1-9]*/bin"))
    return os.environ | {"PATH": os.pathsep.join([*folders, os.environ["PATH"]])}


def new_environment(name, python):
    """Returns its interpreter."""
    options = ("--quiet", "--clear", "--no-project", "--python", python)
    run(UV, "venv", *options, WORK / name, env=finding_pythons())
    return WORK / name / "bin/python"


def install(python, *requirements):
    run(UV, "pip", "install", "--quiet", "--python", python, *requirements)


def pins(text):
    return dict(line.split("==") for line in text.split() if "==" in line)


def installed(python):
    return pins(run(UV, "pip", "freeze", "--python", python))


def own_kernels(name):
    """Variables that keep an environment's compiled kernels apart, and for its next run."""
    return os.environ | {"NUMBA_CACHE_DIR": str(WORK / f"{name}-kernels")}
