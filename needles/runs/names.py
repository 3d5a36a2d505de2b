"""The names of a run's files."""

from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

from ..parameters import TABLE, Parameters, changed, differences
from ..storage.schema import LATER_LABELS
from .grid import varied
from .runfile import RunFileError, read_results

_ALWAYS_TOLD = ("n_star", "pe", *LATER_LABELS)


def file_name(n_star: float, pe: float) -> str:
    """Of the point at which all else is at its default, as in the atlas."""
    return f"n{_exact(n_star)}_pe{_exact(pe)}.h5"


def file_name_of(parameters: Parameters) -> str:
    """`n256_pe125.h5`, with each later parameter that is not its default."""
    plain = file_name(parameters.n_star, parameters.pe)
    return _adding(plain, parameters, changed(parameters, LATER_LABELS))


def file_names(points: Sequence[Parameters]) -> list[str]:
    """In a new folder: each point's own name, with whatever else varies, as in `…_seed2.h5`."""
    further = [name for name in varied(points) if name not in _ALWAYS_TOLD]
    return [_adding(file_name_of(point), point, further) for point in points]


def names_in(folder: Path, points: Sequence[Parameters], wanted: Sequence[str] = ()) -> list[str]:
    """The file that holds each point already, or else its `wanted` name, kept clear of other runs.

    Files go by their contents, since a name tells only what varied when it was given.
    """
    present, swept = sorted(path.name for path in folder.glob("*.h5")), set(varied(points))

    @cache
    def held(name: str) -> Parameters | None:
        try:
            return read_results(folder / name).snapshot.parameters
        except RunFileError:
            return None

    def holding(point: Parameters, own: str) -> str | None:
        stem = file_name_of(point).removesuffix(".h5")
        near = [own, *(n for n in present if n != own and n.startswith((f"{stem}.", f"{stem}_")))]
        alike = {n: run for n in near if (run := held(n)) and not differences(run, point)}
        for name, run in alike.items():
            further = varied([run, point])
            # A run is taken further only if it is not one point of a series over time or error.
            in_series = len(alike) > 1 or any(n in swept or f"_{n}" in name for n in further)
            if name not in names and not (further and in_series):
                return name
        return None

    def free(point: Parameters, name: str) -> str:
        while other := names.get(name) or held(name):
            name = _adding(name, point, varied([other, point]) or ["seed"])
        return name

    names: dict[str, Parameters] = {}
    for point, own in zip(points, wanted or file_names(points), strict=True):
        names[holding(point, own) or free(point, own)] = point
    return list(names)


def download_stem(parameters: Parameters) -> str:
    return f"needles_{file_name_of(parameters).removesuffix('.h5')}_seed{parameters.seed}"


def _adding(file: str, parameters: Parameters, names: Iterable[str]) -> str:
    stem = file.removesuffix(".h5")
    for name in names:
        value = getattr(parameters, name)
        numeric = isinstance(value, int | float)
        stem += f"_{name}{_exact(value)}" if numeric else f"_{name}-{value or TABLE[name].unset}"
    return f"{stem}.h5"


def _exact(value: float) -> str:
    return repr(float(value) + 0).removesuffix(".0")  # adding 0 drops the sign of −0
