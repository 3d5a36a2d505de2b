import numpy as np
import pytest
from numba import njit

from needles.engine import keys
from needles.engine.llvm import UNIT, WIDTH


# Only the table needs its own processor. tests/platforms/test_vectors.py tries the other width.
@pytest.mark.parametrize("unit", sorted({"avx512f", "other", UNIT}))
def test_every_choice_of_lanes_is_packed_in_order(unit, monkeypatch):
    monkeypatch.setattr(keys, "UNIT", unit)

    @njit
    def pack_all(values, packed, counts):
        for bits in range(len(counts)):
            counts[bits] = keys.pack(values, (0,), bits - 2**WIDTH, 1000, packed, (bits, 1))

    values, counts = np.arange(WIDTH, dtype=np.int32) * 7, np.zeros(2**WIDTH, int)
    packed = np.full((2**WIDTH, WIDTH + 2), -1, np.int32)
    pack_all(values, packed, counts)

    chosen = (np.arange(2**WIDTH)[:, None] >> np.arange(WIDTH) & 1).astype(bool)
    assert np.array_equal(counts, chosen.sum(axis=1))
    written = packed[:, 1:-1][np.arange(WIDTH) < counts[:, None]]
    assert np.array_equal(written, 1000 + values[np.nonzero(chosen)[1]])
    assert (packed[:, [0, -1]] == -1).all()
