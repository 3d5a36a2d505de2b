"""Crowded active needles: simulation and exact theory."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .theory.isf import isf
from .theory.spheroidal import spheroidal_modes
from .version import __version__

if TYPE_CHECKING:
    from .fit.api import fit_files, fit_isf
    from .runs.prediction import predict
    from .runs.simulate import simulate

__all__ = [
    "InputError",
    "__version__",
    "fit_files",
    "fit_isf",
    "isf",
    "predict",
    "simulate",
    "spheroidal_modes",
]

# numba takes a second to import, which those who only want the theory need not wait for.
_IMPORTED_ON_USE = {
    "analyse": ".tracks.api",
    "fit_files": ".fit.api",
    "fit_isf": ".fit.api",
    "predict": ".runs.prediction",
    "simulate": ".runs.simulate",
}


def __getattr__(name: str) -> Any:
    if name not in _IMPORTED_ON_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_IMPORTED_ON_USE[name], __name__), name)
