"""Crowded active needles: simulation and exact theory."""

from .theory.isf import isf
from .theory.spheroidal import spheroidal_modes

__all__ = ["isf", "spheroidal_modes"]
