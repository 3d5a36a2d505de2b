"""Carries out the Dockerfile's steps without Docker, with a folder in the place of each stage."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[3]
UV = Path(sys.executable).parent / "uv"
IMAGE_USER = "10001"
AS_ROOT = os.geteuid() == 0
USER = int(IMAGE_USER) if AS_ROOT else os.getuid()
_AS_USER = {"user": USER, "group": USER, "extra_groups": []} if AS_ROOT else {}


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, timeout=900, **options)
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def _python_for_anyone():
    """The tests' own may lie in root's home."""
    for python in (os.path.realpath(sys.executable), "/usr/bin/python3"):
        try:
            subprocess.run([python, "-c", "import tomllib"], check=True, cwd="/", **_AS_USER)
        except (OSError, subprocess.CalledProcessError):
            continue
        return python
    raise RuntimeError("no Python 3.11 or later that a user other than root can run")


class Image:
    """Stages share their paths here, so `COPY --from` only checks that there is something."""

    def __init__(self, root):
        self.root, self.settings, self.workdir = root, {}, root
        self.python = _python_for_anyone()
        run(UV, "venv", "--quiet", "--seed", "--python", self.python, root / "base")
        self.environment = {"PATH": f"{root}/base/bin:/usr/bin:/bin"}
        text = re.sub(r"^#.*|\\\n", "", (CHECKOUT / "Dockerfile").read_text(), flags=re.M)
        for line in filter(str.strip, text.splitlines()):
            self._carry_out(*self._moved(line).split(maxsplit=1))
        shutil.rmtree(root / "src")  # which the last stage does not have
        self.set_writable(False)

    def _moved(self, line):
        line = line.replace(IMAGE_USER, str(USER))
        return re.sub(r"(?<=[ =])/(src|opt|data)\b", rf"{self.root}/\1", line)

    def _carry_out(self, instruction, text):
        match instruction, text.split():
            case "RUN", _:
                environment = os.environ | self.environment | {"VIRTUAL_ENV": ""}
                run("sh", "-ec", text, cwd=self.workdir, env=environment, umask=0o022)
            case "COPY", ["--from=build", source, target]:
                assert source == target and Path(source).is_dir()
            case "COPY", [*sources, target]:
                for source in sources:
                    self._copy(source, self.workdir / target)
            case "WORKDIR", [folder]:
                self.workdir = Path(folder)
                self.workdir.mkdir(exist_ok=True)
            case "ENV", pairs:
                for name, value in (pair.split("=") for pair in pairs):
                    self.environment[name] = value.replace("$PATH", "/usr/bin:/bin")
            case (("CMD" | "ENTRYPOINT" | "HEALTHCHECK"), _):
                self.settings[instruction] = json.loads(text[text.index("[") :])
            case (("FROM" | "USER" | "VOLUME" | "EXPOSE"), _):
                self.settings[instruction] = text
            case _:
                raise NotImplementedError(f"{instruction} {text}")

    def _copy(self, source, target):
        assert f"!{source}" in (CHECKOUT / ".dockerignore").read_text().split()
        if (CHECKOUT / source).is_dir():
            shutil.copytree(CHECKOUT / source, target, ignore=shutil.ignore_patterns("__pycache__"))
        else:
            shutil.copy(CHECKOUT / source, target)

    def set_writable(self, writable):
        """Folders only: the files are hard links into uv's cache."""
        for folder, _, _ in os.walk(self.root / "opt"):
            Path(folder).chmod(0o755 if writable else 0o555)

    def as_container(self, **variables):
        """Options for `subprocess`."""
        assert self.settings["USER"] == f"{USER}:{USER}"
        return {"cwd": self.workdir, "env": self.environment | variables, **_AS_USER}

    def command(self, name, port):
        """On a free port of loopback, where a container has its own network."""
        words = self.settings[name]
        return [word.replace("5006", str(port)).replace("0.0.0.0", "127.0.0.1") for word in words]
