import numpy as np
import pytest
from numba import njit

from needles.engine import keys


@pytest.mark.parametrize("at_once", [True, False], ids=["as with AVX-512", "as without"])
def test_every_choice_of_lanes_is_packed_in_order(at_once, monkeypatch):
    monkeypatch.setattr(keys, "can_compress", lambda context: at_once)

    @njit
    def pack_all(values, packed, counts):
        for bits in range(len(counts)):
            counts[bits] = keys.pack(values, (0,), bits - 2**16, 1000, packed, (bits, 1))

    values, counts = np.arange(16, dtype=np.int32) * 7, np.zeros(2**16, int)
    packed = np.full((2**16, 18), -1, np.int32)
    pack_all(values, packed, counts)

    chosen = (np.arange(2**16)[:, None] >> np.arange(16) & 1).astype(bool)
    assert np.array_equal(counts, chosen.sum(axis=1))
    written = packed[:, 1:17][np.arange(16) < counts[:, None]]
    assert np.array_equal(written, 1000 + values[np.nonzero(chosen)[1]])
    assert (packed[:, [0, 17]] == -1).all()
