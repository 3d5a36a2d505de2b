"""What `needles.analyse` concludes from seeded films of 3 to 300 tracks, against their truth."""

import argparse
import math
import re
import sys
from collections import Counter, defaultdict
from dataclasses import replace

import numpy as np

import needles
from needles.fit.uncertainty import Fitted

from .cells import FRAME_RATE, UNITS, Film

# Each kind of film, with the warnings that name its cause. The first two are clean.
KINDS = {
    "swimmers": (),
    "passive": (),
    "circling": ("circling",),
    "reversing": ("reversals",),
    "speeds differ": ("speeds_differ", "mixture"),
    "some stuck": ("stuck_cells",),
    "some diffuse": ("mixture",),
    "leaving": ("leaving", "speeds_differ", "mixture"),
    "smoothed": ("smoothed",),
    "walls": ("walls",),
    "two turn rates": ("turning_differs",),
}
_TURNS = (*KINDS, "swimmers", "swimmers", "passive", "passive")  # more of the clean ones
_DIAGNOSES = {code for codes in KINDS.values() for code in codes} | {"tube", "tail_first"}


def film_of(kind: str, seed: int) -> Film:
    random = np.random.default_rng([seed, 1])

    def between(low: float, high: float) -> float:
        return math.exp(random.uniform(math.log(low), math.log(high)))

    count, speed, tau = round(between(3, 300)), between(2, 30), between(0.5, 10)
    # In a frame, diffusion moves a cell from a tenth as far as swimming does to just as far.
    jolt = between(0.1, 1) * speed / FRAME_RATE
    film = Film(
        tracks=count,
        frames=round(between(60, 200) * (2 if count < 10 else 1)),
        dimensions=int(random.choice([2, 2, 3])),
        speed=speed,
        tau_rot=tau,
        diffusivity=(diffusivity := jolt**2 * FRAME_RATE / 2),
        noise=jolt * random.choice([0, 0.3, 0.7]),
        ragged=bool(random.random() < 0.4),
        axis=str(random.choice(["", "", "head", "headless"])),
        seed=seed,
    )
    others = np.arange(count) < max(round(random.uniform(0.2, 0.7) * count), 1)
    paces = random.gamma(shape := between(3, 12), 1 / shape, count)
    match kind:
        case "passive":
            return replace(film, speed=0.0)
        case "circling":
            spin = between(0.8, 6) * random.choice([1, random.choice([1, -1])], count)
            return replace(film, dimensions=2, spin=spin, tau_rot=between(3, 30))
        case "reversing":
            return replace(film, reversals=between(0.4, 2), tau_rot=between(3, 30))
        case "speeds differ":
            return replace(film, speed=speed * paces)
        case "some stuck":
            still = {"speed": speed * ~others, "diffusivity": diffusivity * ~others}
            return replace(film, **still, noise=max(film.noise, jolt / 5))  # type: ignore[arg-type]
        case "some diffuse":
            return replace(film, speed=speed * ~others)
        case "leaving":
            side = between(1, 2) * speed * film.frames / FRAME_RATE / 2
            return replace(
                film, speed=speed * paces, field=side, tau_rot=between(3, 30), ragged=False
            )
        case "smoothed":
            width, bell = int(random.integers(3, 10)), bool(random.random() < 0.3)
            return replace(
                film, speed=speed * random.integers(2), smoothing=width, bell=bell, axis=""
            )
        case "walls":
            return replace(film, wall=between(0.1, 0.3) * speed * film.frames / FRAME_RATE)
        case "two turn rates":
            return replace(film, tau_rot=np.where(others, 0.5, 10), axis="head")
    return film


def truth_of(film: Film, rows: np.ndarray) -> dict[str, float]:
    """Where cells differ, it is the mean over the `rows` that each has in the table."""

    def mean(values: object) -> float:
        return float(np.average(np.broadcast_to(values, film.tracks), weights=rows))  # type: ignore[call-overload]

    truth = {"speed": math.sqrt(mean(np.square(film.speed))), "diffusivity": mean(film.diffusivity)}
    if truth["speed"] or film.axis:
        truth["tau_rot"] = 1 / mean(1 / film.tau_rot)
    if np.any(film.spin):
        truth["circling_rate"] = mean(np.abs(film.spin))
    if film.reversals:
        truth["reversal_rate"] = film.reversals
    return truth


def is_right(found: Fitted, true: float) -> bool:
    """Within two errors, or within its limit. What has neither a value nor a limit is not."""
    if found.value is not None and found.error is not None:
        return abs(found.value - true) <= 2 * found.error
    if not (limit := re.search(r"(below|above) about (\S+)", found.note or "")):
        return False
    plain = limit[2].replace("×10", "e").translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789"))
    return (true < float(plain)) == (limit[1] == "below")


def score(kind: str, seed: int, verbose: bool) -> Counter[str]:
    table = (film := film_of(kind, seed)).table()
    result = needles.analyse(table, k=None, **UNITS)
    truth = truth_of(film, np.bincount(table.particle, minlength=film.tracks))
    codes = {str(warning.code) for warning in result.warnings}
    named = bool(codes & set(KINDS[kind]))
    missed = [name for name, true in truth.items() if not is_right(result.estimates[name], true)]
    speed, error = result.estimates.speed[:2]
    swims = bool(speed and error and speed > 2 * error) or result.population.counts()["swimming"]
    counts = Counter(
        films=1,
        values=len(truth),
        right=len(truth) - len(missed),
        covered=len(truth) - len(missed) * (not named),
        named=named,
        warned=bool(codes),
        misnamed=bool(codes & _DIAGNOSES - set(KINDS[kind])),
        passive=not truth["speed"],
        called_passive=bool(truth["speed"] and speed == 0),
        called_swimming=bool(not truth["speed"] and swims),
    )
    faults = [name for name in ("misnamed", "called_passive", "called_swimming") if counts[name]]
    if verbose and (faults or (not named if KINDS[kind] else missed or codes)):
        values = [(name, round(truth[name], 3), result.estimates[name][:2]) for name in missed]
        print(kind, seed, f"{film.tracks} tracks", film.axis, *faults, *sorted(codes), *values)
    return counts


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--films", type=int, default=450)
    parser.add_argument("--seed", type=int, default=300_000, help="of the first film")
    parser.add_argument("--kinds", nargs="+", choices=KINDS, default=KINDS)
    parser.add_argument("--verbose", action="store_true", help="lists each film with a fault")
    arguments = parser.parse_args()
    rows: dict[str, Counter[str]] = defaultdict(Counter)
    for index in range(arguments.films):
        if (kind := _TURNS[index % len(_TURNS)]) in arguments.kinds:
            rows[kind] += score(kind, arguments.seed + index, arguments.verbose)
    clean, total = rows["swimmers"] + rows["passive"], sum(rows.values(), Counter[str]())
    print(f"{'':15} films  named  misnamed  warned  within two errors  or named")
    for kind, row in (*rows.items(), ("all", total)):
        right, covered = (row[name] / max(row["values"], 1) for name in ("right", "covered"))
        films = f"{row['films']:5} {row['named']:6} {row['misnamed']:9} {row['warned']:7}"
        print(f"{kind:15} {films} {right:18.0%} {covered:9.0%}")
    swimming = total["films"] - total["passive"]
    print(f"Called passive: {total['called_passive']} of {swimming} films of swimmers")
    print(f"Called swimming: {total['called_swimming']} of {total['passive']} passive films")
    print(f"Warned: {clean['warned']} of {clean['films']} clean films")
    met = (
        not total["called_passive"],
        total["called_swimming"] <= 0.05 * total["passive"],  # two errors are exceeded so often
        total["covered"] >= 0.9 * total["values"],
        clean["warned"] < clean["films"] / 20,
    )
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
