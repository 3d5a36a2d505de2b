"""The arrays that the filaments' kernels work on, beside those of `engine.state`."""

from typing import NamedTuple

from ...arrays import Floats
from ..capsules import Capsules, Counts
from ..neighbours import Neighbours
from ..vector import Vector
from .modes import BendingModes

# Columns of both tables of `Flying`.
PLACE, RATE = 0, 3
# Columns of `Shortlists.sleeves`, and of `Shortlists.partners`, whose axes go from end to end.
CENTRE, AXIS, RADIUS, REACH = 0, 3, 6, 7


class Shortlists(NamedTuple):
    """For each segment of the moving filament, the partners that enter its sleeve."""

    widest_sleeve: float
    sleeves: Floats  # [segment, 8]
    size: Counts  # [segment]
    links: Counts  # [segment, slot]
    partners: Floats  # [segment × slots + slot, 6]
    outgrown_by: Floats  # one number: the length of a segment that no capsule could hold


class Flying(NamedTuple):
    """The moving filament. It and its shortlists are seen from where its centre was."""

    nodes: Floats  # [node, 6]
    modes: Floats  # [mode, 6]


class Filaments(NamedTuple):
    segments: int  # in each
    nodes: Floats  # [filament × (segments + 1) + node, 3], unwrapped
    modes: BendingModes
    flying: Flying
    shortlists: Shortlists


class Surroundings(NamedTuple):
    """All that the search needs for one move."""

    capsules: Capsules
    neighbours: Neighbours
    nodes: Floats  # as in `Filaments`
    lists: Shortlists
    first: int  # of the moving filament's segments
    origin: Vector
