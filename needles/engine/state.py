"""The arrays that the kernels work on."""

from typing import TYPE_CHECKING, NamedTuple

from ..arrays import Floats, Integers, Singles

if TYPE_CHECKING:  # these bring in numba, which checking a stored state does not need
    from .capsules import Capsules, Counts
    from .filaments.state import Filaments
    from .neighbours import Neighbours
    from .noise import RandomState

# Columns of `State.pose`. The centre is unwrapped.
CENTRE, AXIS = 0, 3
# Columns of `State.comoving`: each step's displacement across and along the axis, summed.
SIDEWAYS, FORWARD = 0, 3
# Columns of `State.kicks`.
VELOCITY, TURNING = 0, 3
# Entries of `State.tally`. NEXT_NEEDLE is −1 between steps.
STEPS, COLLISIONS, RELINKS, NEXT_NEEDLE, LOGGED = range(5)
# Columns of `FlightLog.rows`: the flight as it began, and how it ended.
LOG_FLIGHT, LOG_NEEDLE, LOG_STEP, LOG_DURATION, LOG_PARTNER, LOG_LEVER_ARM = 0, 12, 13, 14, 15, 16
LOG_COLUMNS = 17
# A filament's row goes on with each node's position and velocity. It may also turn back by itself.
NO_PARTNER, OWN_STIFFNESS = -1, -2


class FlightLog(NamedTuple):
    """A ring of the latest flights of the needles from `first` up to, but without, `stop`."""

    first: int
    stop: int
    rows: Floats


class Rods(NamedTuple):
    thickness: float
    virial: Floats  # one running sum


class Shortlist(NamedTuple):
    """Explained in `shortlist.py`."""

    widest_sleeve: float  # in a tight tube, a needle seldom gets as far as its energy allows
    sleeves: Singles  # [needle, (radius, reach, how far ahead it is centred)]
    # One of each for even needles and one for odd ones. The size is negative until it is sifted.
    size: "Counts"
    links: "Counts"
    partners: Singles  # the moving needle's


class State(NamedTuple):
    speed: float
    swimmers: int  # the first so many have that speed, and the others none
    dt: float
    interacting: bool
    rods: Rods | None  # None for needles, which have no thickness
    pose: Floats  # [needle, 6]
    comoving: Floats  # [needle, 4]
    random: "RandomState"
    tally: Integers
    log: FlightLog
    # The rest can be rebuilt from the above, and leaves no trace in a trajectory.
    kicks: Floats  # [needle, 6]: how each sets off in this step. Frozen needles have no row.
    capsules: "Capsules"
    neighbours: "Neighbours"
    shortlist: Shortlist
    filaments: "Filaments | None" = None  # with them, the tables above hold segments
