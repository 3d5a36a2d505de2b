"""Normal random numbers from an explicit state: SFC64 bits, shaped by a ziggurat.

NumPy's generators give the same distribution, but at a call per number they would take a sixth of
a move. The ziggurat follows Marsaglia and Tsang, J. Stat. Softw. 5(8), 2000.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..arrays import Floats
from .compile import inlined, outlined
from .hints import keep_apart, usually

RandomState = NDArray[np.uint64]
Words = tuple[np.uint64, np.uint64, np.uint64, np.uint64]

LAYERS = 256
TAIL_START = 3.6541528853610088  # makes 256 layers of equal area close at the top


def _layer_widths() -> Floats:
    def density(x: float) -> float:
        return math.exp(-x * x / 2)

    tail_area = math.sqrt(math.pi / 2) * math.erfc(TAIL_START / math.sqrt(2))
    area = TAIL_START * density(TAIL_START) + tail_area
    widths = [area / density(TAIL_START), TAIL_START]
    while len(widths) < LAYERS:
        widths.append(math.sqrt(-2 * math.log(area / widths[-1] + density(widths[-1]))))
    return np.array([*widths, 0.0])


WIDTHS = _layer_widths()
HEIGHTS = np.exp(-(WIDTHS**2) / 2)


def random_state(seed: np.random.SeedSequence) -> RandomState:
    return np.array(np.random.SFC64(seed).state["state"]["state"], dtype=np.uint64)


@inlined
def next_bits(words: Words) -> tuple[np.int64, Words]:
    a, b, c, counter = words
    bits = a + b + counter
    rotated = (c << np.uint64(24)) | (c >> np.uint64(40))
    words = (
        b ^ (b >> np.uint64(11)),
        c + (c << np.uint64(3)),
        rotated + bits,
        counter + np.uint64(1),
    )
    return np.int64(bits), words


@inlined
def next_uniform(words: Words) -> tuple[float, Words]:
    """A number in (0, 1]."""
    bits, words = next_bits(words)
    return ((bits & (2**53 - 1)) + 1) * 2.0**-53, words


@inlined
def next_normal(words: Words) -> tuple[float, Words]:
    while True:
        bits, words = next_bits(words)
        layer = bits & (LAYERS - 1)
        x = (bits >> 11) * 2.0**-52 * WIDTHS[layer]
        if usually(abs(x) < WIDTHS[layer + 1]):
            return x, words
        while layer == 0:
            first, words = next_uniform(words)
            second, words = next_uniform(words)
            beyond = -math.log(first) / TAIL_START
            if -2 * math.log(second) > beyond * beyond:
                return math.copysign(TAIL_START + beyond, x), words
        share, words = next_uniform(words)
        if HEIGHTS[layer] + share * (HEIGHTS[layer + 1] - HEIGHTS[layer]) < math.exp(-x * x / 2):
            return x, words


@outlined
def fill_normal(state: RandomState, table: Floats) -> None:
    """Overwrites the two-dimensional `table` and advances `state`."""
    keep_apart()
    words = state[0], state[1], state[2], state[3]
    for entry in range(table.size):
        table.flat[entry], words = next_normal(words)
    state[0], state[1], state[2], state[3] = words
