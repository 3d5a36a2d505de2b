"""Crowded active needles: simulation and exact theory."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .errors import InputError
from .theory.isf import isf
from .theory.spheroidal import spheroidal_modes
from .version import __version__

if TYPE_CHECKING:
    from .api import load, simulate, sweep
    from .atlas.prediction import predict
    from .fit.api import fit_files, fit_isf
    from .simulation import Simulation
    from .tracks.api import analyse

__all__ = [
    "InputError",
    "Simulation",
    "__version__",
    "analyse",
    "fit_files",
    "fit_isf",
    "isf",
    "load",
    "predict",
    "simulate",
    "spheroidal_modes",
    "sweep",
]

# These take a second to import, which those who only want the theory need not wait for.
_IMPORTED_ON_USE = {
    "Simulation": ".simulation",
    "analyse": ".tracks.api",
    "fit_files": ".fit.api",
    "fit_isf": ".fit.api",
    "load": ".api",
    "predict": ".atlas.prediction",
    "simulate": ".api",
    "sweep": ".api",
}


def __getattr__(name: str) -> Any:
    if name == "panel":
        return import_module(".panel", __name__)
    if name not in _IMPORTED_ON_USE:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_IMPORTED_ON_USE[name], __name__), name)


def __dir__() -> list[str]:
    """So that a notebook completes the names that have not been imported yet."""
    return sorted({*globals(), *__all__})
