"""The names of a run's files."""

from ..parameters import Parameters, changed
from ..storage.schema import LATER_LABELS


def file_name(n_star: float, pe: float) -> str:
    """Of the point at which all else is at its default, as in the atlas."""
    return f"n{_exact(n_star)}_pe{_exact(pe)}.h5"


def file_name_of(parameters: Parameters) -> str:
    """In a sweep's folder: `n256_pe125.h5`, with each later parameter that is not its default."""
    stem = file_name(parameters.n_star, parameters.pe).removesuffix(".h5")
    for name in changed(parameters, LATER_LABELS):
        value = getattr(parameters, name)
        stem += f"_{name}-{value}" if isinstance(value, str) else f"_{name}{_exact(value)}"
    return f"{stem}.h5"


def download_stem(parameters: Parameters) -> str:
    return f"needles_{file_name_of(parameters).removesuffix('.h5')}_seed{parameters.seed}"


def _exact(value: float) -> str:
    return repr(float(value) + 0).removesuffix(".0")  # adding 0 drops the sign of −0
