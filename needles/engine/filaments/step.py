"""A Brownian step of filaments: as in `engine.step`, one after another among frozen partners."""

import math

from ...arrays import Integers
from ...errors import JamError
from ..compile import inlined, outlined
from ..flight import Flight
from ..hints import keep_apart, seldom, usually
from ..lookahead import TABLES_FULL
from ..noise import fill_normal, next_uniform
from ..records import is_logged, record_move, write_row
from ..shortlist import NOBODY
from ..state import (
    AXIS,
    CENTRE,
    COLLISIONS,
    LOG_COLUMNS,
    LOGGED,
    NEXT_NEEDLE,
    OWN_STIFFNESS,
    STEPS,
    FlightLog,
    State,
)
from ..step import COLLISIONS_PER_MOVE, SPARE_COLLISIONS
from ..vector import Vector, add, dot, read, scale, unit, write
from .contact import Hit, no_hit
from .flight import bounce, fly, follow_modes, launch, recoil, time_to_recoil
from .modes import SHIFT, TURN
from .search import begin_search, next_hit, publish_segment
from .state import PLACE, RATE, Filaments, Flying, Surroundings


@inlined
def _move(state: State, filaments: Filaments, filament: int, allowed: int) -> bool:
    """One filament's step. False, with nothing changed, if the neighbour tables are full."""
    segments, nodes, modes, flying, lists = filaments
    capsules, neighbours = state.capsules, state.neighbours
    origin, axis = read(state.pose, filament, CENTRE), read(state.pose, filament, AXIS)
    around = Surroundings(capsules, neighbours, nodes, lists, filament * segments, origin)
    random, logged, watched = state.random, state.tally[LOGGED], is_logged(state, filament)
    words = random[0], random[1], random[2], random[3]
    left, hit, collisions = state.dt, no_hit(state.dt), 0
    launch(state, filaments, filament)
    for flights in range(allowed):
        follow_modes(flying, modes.at_nodes)
        if usually(state.interacting):
            if not flights:
                begin_search(around, flying.nodes, state.dt)
            uniform, words = next_uniform(words)
            recoils_at = time_to_recoil(flying.modes, modes.stiffness, axis, -math.log(uniform))
            hit = next_hit(around, flying.nodes, hit, min(left, recoils_at))
        if seldom(hit.partner == TABLES_FULL):
            state.tally[LOGGED] = logged
            return False
        if seldom(watched):
            _log(state.log, state.tally, flying, filament, origin, hit, hit.time == left)
        fly(flying, hit.time)
        if hit.time == left:
            random[0], random[1], random[2], random[3] = words
            state.tally[COLLISIONS] += collisions
            return True
        left -= hit.time
        if hit.partner == NOBODY:
            recoil(flying.modes, modes, axis)
        else:
            bounce(flying.modes, modes, axis, hit)
            collisions += 1
    raise JamError


@inlined
def _land(state: State, filaments: Filaments, filament: int) -> None:
    segments, nodes, _, flying, _ = filaments
    origin = read(state.pose, filament, CENTRE)
    for node in range(segments + 1):
        place = add(origin, read(flying.nodes, node, PLACE))
        write(nodes, filament * (segments + 1) + node, 0, place)
    for own in range(segments * state.interacting):
        publish_segment(
            state.capsules, state.neighbours, nodes, filament * segments + own, segments
        )
    centre = add(origin, read(flying.modes, SHIFT, PLACE))
    record_move(state, filament, centre, unit(read(flying.modes, TURN, PLACE)))


@outlined
def step_filaments(state: State, filaments: Filaments) -> bool:
    """Moves all but frozen filaments. False if the tables filled on the way."""
    keep_apart()
    if state.tally[NEXT_NEEDLE] < 0:
        fill_normal(state.random, state.kicks)
    most = state.tally[COLLISIONS] + SPARE_COLLISIONS
    for filament in range(max(state.tally[NEXT_NEEDLE], 0), len(state.kicks)):
        most += COLLISIONS_PER_MOVE
        if not _move(state, filaments, filament, most - state.tally[COLLISIONS]):
            state.tally[NEXT_NEEDLE] = filament
            return False
        _land(state, filaments, filament)
    state.tally[NEXT_NEEDLE] = -1
    state.tally[STEPS] += 1
    return True


@outlined
def _log(
    log: FlightLog,
    tally: Integers,
    flying: Flying,
    filament: int,
    origin: Vector,
    hit: Hit,
    last: bool,
) -> None:
    """The flight of its centre and axis, as for a needle, and then that of each node."""
    keep_apart()
    (nodes, modes), segments = flying, len(flying.nodes) - 1
    axis = read(modes, TURN, PLACE)
    shrink = 1 / math.sqrt(dot(axis, axis))
    centre, turning = add(origin, read(modes, SHIFT, PLACE)), scale(read(modes, TURN, RATE), shrink)
    flight = Flight(centre, scale(axis, shrink), read(modes, SHIFT, RATE), turning)
    partner = hit.partner // segments if hit.partner != NOBODY or last else OWN_STIFFNESS
    lever_arm = (hit.segment + hit.share) / segments - 0.5
    row = write_row(log, tally, filament, flight, hit.time, partner, lever_arm)
    for node in range(len(nodes)):
        column = LOG_COLUMNS + 6 * node
        write(log.rows, row, column + PLACE, add(origin, read(nodes, node, PLACE)))
        write(log.rows, row, column + RATE, read(nodes, node, RATE))
