"""The time and memory of `needles analyse` on ten million rows, and of its refusal of too many."""

import argparse
import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from needles.arrays import Floats
from needles.tracks.options import MAX_ROWS

FORMATS = ("csv", "dump")
TRACKS, STEP = 5000, 0.05
TRUTH = {"speed": 5.0, "tau_rot": 2.0, "d_parallel": 0.5, "d_perp": 0.5}
MOST_SECONDS, MOST_GIGABYTES = 60, 2
_DUMP_HEAD = (
    "ITEM: TIMESTEP\n{}\nITEM: NUMBER OF ATOMS\n{}\nITEM: BOX BOUNDS pp pp pp\n"
    "0 50\n0 50\n0 50\nITEM: ATOMS id x y z mux muy muz\n"
)


def frames(count: int) -> Iterator[Floats]:
    """Of swimmers in space: [track, (number, position, axis)]."""
    random = np.random.default_rng(1)
    position, axis = random.normal(size=(2, TRACKS, 3))
    for _ in range(count):
        axis /= np.linalg.norm(axis, axis=1, keepdims=True)
        yield np.column_stack([np.arange(TRACKS), position, axis])
        kick, turn = random.normal(size=(2, TRACKS, 3)) * np.sqrt(2 * STEP)
        turned = axis + turn / np.sqrt(2 * TRUTH["tau_rot"])
        position += TRUTH["speed"] * STEP * (axis + turned) / 2 + np.sqrt(TRUTH["d_perp"]) * kick
        axis = turned


def write(path: Path, count: int) -> None:
    is_dump = path.suffix == ".dump"
    with path.open("w", encoding="ascii") as file:
        file.write("" if is_dump else "frame,particle,x,y,z,ux,uy,uz\n")
        for index, rows in enumerate(frames(count)):
            line = f"{index},%d" + ",%.4f" * 6 + "\n"
            if is_dump:
                file.write(_DUMP_HEAD.format(index, TRACKS))
                line, rows[:, 1:4] = "%d" + " %.4f" * 6 + "\n", rows[:, 1:4] % 50
            file.write(line * TRACKS % tuple(rows.ravel().tolist()))


def analyse(path: Path, what: str) -> tuple[str, bool]:
    """What the command printed, and whether it kept within the targets."""
    command = [sys.executable, "-m", "needles", "analyse", str(path), "--frame-rate=20", "--json"]
    began = time.perf_counter()
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        assert process.stdout
        printed = process.stdout.read().decode()
        usage = os.wait4(process.pid, 0)[2]
    seconds, cpu = time.perf_counter() - began, usage.ru_utime + usage.ru_stime
    gigabytes = usage.ru_maxrss / (1e9 if sys.platform == "darwin" else 1e9 / 1024)
    print(f"{what}: {seconds:.1f} s, {cpu:.1f} s of CPU, {gigabytes:.2f} GB", flush=True)
    return printed, seconds < MOST_SECONDS and gigabytes < MOST_GIGABYTES


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=10_000_000)
    parser.add_argument("--formats", nargs="+", choices=FORMATS, default=FORMATS)
    arguments, passed = parser.parse_args(), True
    rows = arguments.rows
    with TemporaryDirectory() as folder:
        for ending in arguments.formats:
            write(path := Path(folder, f"tracks.{ending}"), rows // TRACKS)
            printed, within = analyse(
                path, f"{rows:,} rows, {path.stat().st_size // 10**6} MB of {ending}"
            )
            found = {name: json.loads(printed)["estimates"][name]["value"] for name in TRUTH}
            passed &= within and all(abs(found[x] / TRUTH[x] - 1) < 0.1 for x in TRUTH)
            with path.open("r+b") as file:
                filler = file.read(10**6).rpartition(b"\n")[0].partition(b"\n")[2] + b"\n"
                file.seek(0, os.SEEK_END)
                for _ in range((MAX_ROWS - rows) // filler.count(b"\n") + 2):
                    file.write(filler)
            printed, within = analyse(path, f"  refusing more than {MAX_ROWS:,}")
            passed &= within and not printed
            path.unlink()
    return 0 if passed else 1


if __name__ == "__main__":
    sys.exit(main())
