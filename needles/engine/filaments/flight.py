"""A filament's flight: its nodes move on straight lines, and so do its modes.

Two things turn it back: a partner, and its own bending energy. Both are elastic in the metric of a
step's Gaussian, so a passive crowd keeps the Boltzmann distribution at any step.
"""

import math

from ...arrays import Floats
from ..compile import inlined
from ..flight import Flight
from ..state import AXIS, CENTRE, State
from ..vector import Vector, across, add, add_scaled, dot, read, scale, subtract, unit, write
from .contact import Hit
from .modes import FIRST_BEND, SHIFT, TURN, BendingModes
from .state import PLACE, RATE, Filaments, Flying

ROOT_12 = math.sqrt(12)  # |q₁| of a straight line is its length over this


@inlined
def _combined(weights: Floats, row: int, table: Floats, column: int) -> Vector:
    """Σ weights[row, k] table[k]."""
    total = 0.0, 0.0, 0.0
    for k in range(weights.shape[1]):
        total = add_scaled(total, read(table, k, column), weights[row, k])
    return total


@inlined
def follow_modes(flying: Flying, at_nodes: Floats) -> None:
    """Gives the nodes the velocities that the modes now have."""
    for node in range(len(flying.nodes)):
        write(flying.nodes, node, RATE, _combined(at_nodes, node, flying.modes, RATE))


@inlined
def launch(state: State, filaments: Filaments, filament: int) -> None:
    """Draws where a Brownian step would take it, at its proper span, and sets off for there.

    Collisions leave the span a little off. The next flight makes that good, since moving a node in
    any other way could take it through a partner.
    """
    modes, (nodes, flying) = filaments.modes, filaments.flying
    centre, axis = read(state.pose, filament, CENTRE), read(state.pose, filament, AXIS)
    count, swims = filaments.segments + 1, int(filament < state.swimmers)
    for node in range(count):
        place = read(filaments.nodes, filament * count + node, 0)
        write(nodes, node, PLACE, subtract(place, centre))
    for mode in range(count):
        write(flying, mode, PLACE, _combined(modes.weights, mode, nodes, PLACE))

    new_axis = axis
    for mode in range(count):
        change, now = (0.0, 0.0, 0.0), read(flying, mode, PLACE)
        for k in range(count):
            change = add_scaled(change, read(flying, k, PLACE), modes.drift[swims, mode, k])
        for k in range(mode * state.interacting, mode + 1):  # in a crowd the noise is diagonal
            kick = read(state.kicks, filament, 3 * k)
            change = add_scaled(change, kick, modes.noise[swims, mode, k])
        goal = across(add(now, change), axis)
        if mode == SHIFT:
            slide = math.sqrt(modes.sliding) * dot(read(state.kicks, filament, 0), axis)
            goal = add_scaled(goal, axis, slide + swims * state.speed * modes.span * state.dt)
        elif mode == TURN:
            new_axis = unit(add_scaled(goal, axis, modes.span / ROOT_12))
            goal = scale(new_axis, modes.span / ROOT_12)
        else:  # a bend turns with the axis
            tilt = dot(goal, new_axis) / (1 + dot(axis, new_axis))
            goal = add_scaled(goal, add(axis, new_axis), -tilt)
        write(flying, mode, RATE, scale(subtract(goal, now), 1 / state.dt))


@inlined
def fly(flying: Flying, time: float) -> None:
    for table in flying:
        for row in range(len(table)):
            place = add_scaled(read(table, row, PLACE), read(table, row, RATE), time)
            write(table, row, PLACE, place)


@inlined
def segment_flight(nodes: Floats, segment: int) -> Flight:
    """As a needle's, but its axis goes from end to end."""
    tail, head = read(nodes, segment, PLACE), read(nodes, segment + 1, PLACE)
    behind, ahead = read(nodes, segment, RATE), read(nodes, segment + 1, RATE)
    middle, velocity = scale(add(tail, head), 0.5), scale(add(behind, ahead), 0.5)
    return Flight(middle, subtract(head, tail), velocity, subtract(ahead, behind))


@inlined
def bounce(flying: Floats, modes: BendingModes, axis: Vector, hit: Hit) -> None:
    """Reverses the velocity at a contact, along its normal.

    The impulse moves each mode by its covariance with that point. With no bends, it is the paper's.
    """
    _, segment, _, share, normal = hit
    along, sideways = dot(normal, axis), across(normal, axis)
    approach = spread = 0.0
    for mode in range(len(flying)):
        shape = _shape_at(modes.at_nodes, segment, share, mode)
        approach += shape * dot(read(flying, mode, RATE), normal)
        spread += shape * shape * modes.mobility[mode]
    impulse = -2 * approach / (spread * dot(sideways, sideways) + modes.sliding * along * along)
    for mode in range(len(flying)):
        push = impulse * modes.mobility[mode] * _shape_at(modes.at_nodes, segment, share, mode)
        write(flying, mode, RATE, add_scaled(read(flying, mode, RATE), sideways, push))
    slide = impulse * modes.sliding * along
    write(flying, SHIFT, RATE, add_scaled(read(flying, SHIFT, RATE), axis, slide))


@inlined
def _shape_at(at_nodes: Floats, segment: int, share: float, mode: int) -> float:
    return float((1 - share) * at_nodes[segment, mode] + share * at_nodes[segment + 1, mode])


@inlined
def time_to_recoil(flying: Floats, stiffness: Floats, axis: Vector, allowance: float) -> float:
    """When the bending energy will have risen by `allowance`, an exponential random number.

    This is the rejection-free Monte Carlo of Peters and de With, Phys. Rev. E 85, 026703 (2012).
    """
    slope = curvature = 0.0
    for mode in range(FIRST_BEND, len(flying)):
        rate = across(read(flying, mode, RATE), axis)
        slope += stiffness[mode] * dot(rate, read(flying, mode, PLACE))
        curvature += stiffness[mode] * dot(rate, rate)
    return (math.sqrt(max(slope, 0.0) ** 2 + 2 * curvature * allowance) - slope) / curvature


@inlined
def recoil(flying: Floats, modes: BendingModes, axis: Vector) -> None:
    """Bounces off the bending energy, whose gradient takes the place of a contact's normal."""
    approach = spread = 0.0
    for mode in range(FIRST_BEND, len(flying)):
        gradient = scale(across(read(flying, mode, PLACE), axis), modes.stiffness[mode])
        approach += dot(read(flying, mode, RATE), gradient)
        spread += modes.mobility[mode] * dot(gradient, gradient)
    for mode in range(FIRST_BEND, len(flying)):
        gradient = scale(across(read(flying, mode, PLACE), axis), modes.stiffness[mode])
        push = -2 * approach / spread * modes.mobility[mode]
        write(flying, mode, RATE, add_scaled(read(flying, mode, RATE), gradient, push))
