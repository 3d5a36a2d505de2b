"""The flying filament's next contact.

Each segment has a capsule and links, as a needle has, and for one move a sleeve and a shortlist.
A segment that leaves either gets new ones, but its flight is not cut. So trajectories do not
depend on them.
"""

import math

from ...arrays import Floats
from ...errors import JamError
from .. import keys, lanes
from ..capsules import HOME, Capsules, capsule_of, rounding_margin, wrapped
from ..compile import inlined
from ..cylinders import Cylinder, clearance, holds, pair
from ..flight import Flight
from ..hints import seldom, usually
from ..lookahead import IN_CAPSULE, IN_SLEEVE, TABLES_FULL
from ..neighbours import Neighbours, linked_needle, publish, relink
from ..shortlist import gather
from ..state import State
from ..vector import Vector, add, add_scaled, dot, read, scale, subtract, write
from .contact import Hit, no_hit, sooner_hit
from .flight import segment_flight
from .state import AXIS, CENTRE, RADIUS, REACH, Filaments, Shortlists, Surroundings

ROUGH_REACH = 6  # the column of `Neighbours.rough_pose`
SLEEVE = 1.3  # its radius, over how far the first flight would take the segment


@inlined
def _at_rest(nodes: Floats, segment: int, segments: int) -> tuple[Vector, Vector]:
    """The centre and the end-to-end vector of a segment, numbered through all filaments."""
    node = segment + segment // segments
    tail, head = read(nodes, node, 0), read(nodes, node + 1, 0)
    return scale(add(tail, head), 0.5), subtract(head, tail)


@inlined
def _direction_and_reach(span: Vector) -> tuple[Vector, float]:
    length = math.sqrt(dot(span, span))
    return scale(span, 1 / length), length / 2


@inlined
def publish_segment(
    capsules: Capsules, neighbours: Neighbours, nodes: Floats, segment: int, segments: int
) -> None:
    centre, span = _at_rest(nodes, segment, segments)
    axis, reach = _direction_and_reach(span)
    publish(capsules, neighbours, segment, centre, axis)
    neighbours.rough_pose[segment, ROUGH_REACH] = reach


@inlined
def _fits(capsules: Capsules, lists: Shortlists, reach: float) -> bool:
    """Whether a new capsule would hold so long a segment, with room to spare."""
    if usually(reach + capsules.lead < capsules.reach + capsules.radius / 2):
        return True
    lists.outgrown_by[0] = 2 * reach
    return False


@inlined
def link_segments(state: State, filaments: Filaments) -> bool:
    """Fills empty neighbour tables. False if they are too small."""
    capsules, neighbours = state.capsules, state.neighbours
    for segment in range(len(capsules.pose) - 1, -1, -1):  # any that are frozen come first
        centre, span = _at_rest(filaments.nodes, segment, filaments.segments)
        axis, reach = _direction_and_reach(span)
        fits = _fits(capsules, filaments.shortlists, reach)
        if not (fits and relink(capsules, neighbours, segment, centre, axis)):
            return False
        publish_segment(capsules, neighbours, filaments.nodes, segment, filaments.segments)
    return True


@inlined
def _sleeve_of(sleeves: Floats, own: int) -> Cylinder:
    centre, axis = read(sleeves, own, CENTRE), read(sleeves, own, AXIS)
    return Cylinder(centre, axis, sleeves[own, RADIUS], sleeves[own, REACH])


@inlined
def begin_search(around: Surroundings, flying: Floats, dt: float) -> None:
    """Puts a sleeve around each segment, and shortlists the partners that enter it."""
    sleeves, widest = around.lists.sleeves, around.lists.widest_sleeve
    for own in range(len(sleeves)):
        centre, span, velocity, turning = segment_flight(flying, own)
        axis, reach = _direction_and_reach(span)
        lead = 0.5 * dt * dot(velocity, axis)
        travel = dt * math.sqrt(dot(velocity, velocity) + dot(turning, turning) / 4)
        write(sleeves, own, CENTRE, add_scaled(centre, axis, lead))
        write(sleeves, own, AXIS, axis)
        sleeves[own, RADIUS] = min(SLEEVE * travel, widest) + 1e-5
        sleeves[own, REACH] = reach + abs(lead)
        _draw_up(around, own)


@inlined
def _draw_up(around: Surroundings, own: int) -> None:
    capsules, (size, links, rough_pose, _, _, _), nodes, lists, first, origin = around
    segment, segments, box = first + own, len(lists.size), capsules.box
    centre, axis, radius, reach = _sleeve_of(lists.sleeves, own)
    corner = add(wrapped(capsules, segment, add(origin, centre)), (3 * box, 3 * box, 3 * box))
    radius += 10 * rounding_margin(capsules)
    sifted = 0
    for block in range(lanes.blocks(size[segment])):
        at = segment, block * lanes.WIDTH
        offsets, axes, reaches = gather(links, at, rough_pose, corner, box)
        near = lanes.at_most(clearance(axis, reach, offsets, axes, reaches, radius), 0.0)
        near &= lanes.first(size[segment] - at[1])
        sifted += keys.pack(links, at, near, 0, lists.links, (own, sifted))

    home, kept = subtract(read(capsules.pose, segment, HOME), (3.0, 3.0, 3.0)), 0
    for slot in range(sifted):
        link = lists.links[own, kept] = lists.links[own, slot]
        partner, row = linked_needle(link), own * lists.links.shape[1] + kept
        image = float(link & 7), float(link >> 3 & 7), float(link >> 6 & 7)
        boxes = add(subtract(home, read(capsules.pose, partner, HOME)), image)
        middle, span = _at_rest(nodes, partner, segments)
        write(lists.partners, row, CENTRE, add_scaled(subtract(middle, origin), boxes, box))
        write(lists.partners, row, AXIS, span)
        kept += (partner < first) | (partner >= first + segments)  # it is too stiff to meet itself
    lists.size[own] = kept


@inlined
def _shortlisted_hit(lists: Shortlists, flight: Flight, own: int, last: Hit, earliest: Hit) -> Hit:
    for slot in range(lists.size[own]):
        partner, row = linked_needle(lists.links[own, slot]), own * lists.links.shape[1] + slot
        offset = subtract(read(lists.partners, row, CENTRE), flight.centre)
        axis = read(lists.partners, row, AXIS)
        just_hit = (partner == last.partner) & (own == last.segment)
        earliest = sooner_hit(flight, offset, axis, (own, partner), just_hit, earliest)
    return earliest


@inlined
def _held(bounds: Cylinder, flight: Flight, start: float, end: float) -> int:
    """As `holds`, all the way from one time to another."""
    here = 0.0, 0.0, 0.0
    return holds(bounds, here, flight, start, 1.0) & holds(bounds, here, flight, end, 1.0)


@inlined
def _bounds_of(around: Surroundings, own: int) -> Cylinder:
    capsule = capsule_of(around.capsules, around.first + own, around.origin)
    return pair(_sleeve_of(around.lists.sleeves, own), capsule)


@inlined
def next_hit(around: Surroundings, flying: Floats, last: Hit, horizon: float) -> Hit:
    """The flight's first contact before `horizon`. Its partner is TABLES_FULL if they are."""
    earliest, lists = no_hit(horizon), around.lists
    for own in range(len(lists.size)):
        earliest = _shortlisted_hit(lists, segment_flight(flying, own), own, last, earliest)
    for own in range(len(lists.size)):
        earliest = _look_further(around, segment_flight(flying, own), own, last, earliest)
        if seldom(earliest.partner == TABLES_FULL):
            break
    return earliest


@inlined
def _look_further(around: Surroundings, flight: Flight, own: int, last: Hit, earliest: Hit) -> Hit:
    """If a segment leaves its bounds before the contact, follows it with new ones."""
    capsules, lists, clear_until, fresh = around.capsules, around.lists, 0.0, False
    while True:
        bounds = _bounds_of(around, own)
        held = _held(bounds, flight, clear_until, earliest.time)
        if usually(held == IN_SLEEVE | IN_CAPSULE):
            return earliest
        if ~held & IN_SLEEVE:
            if not math.isfinite(lists.sleeves[own, RADIUS]):  # the flight is not a number
                raise JamError
            lists.sleeves[own, RADIUS] *= 1.6
        else:
            if fresh:
                ahead = (earliest.time - clear_until) / 2
                while ~_held(bounds, flight, clear_until, clear_until + ahead) & IN_CAPSULE:
                    ahead /= 2
                clear_until += ahead
            centre = add(around.origin, add_scaled(flight.centre, flight.velocity, clear_until))
            axis, reach = _direction_and_reach(add_scaled(flight.axis, flight.turning, clear_until))
            segment, fresh = around.first + own, _fits(capsules, lists, reach)
            if not (fresh and relink(capsules, around.neighbours, segment, centre, axis)):
                return Hit(earliest.time, own, TABLES_FULL, 0.0, earliest.normal)
        _draw_up(around, own)
        earliest = _shortlisted_hit(lists, flight, own, last, earliest)
