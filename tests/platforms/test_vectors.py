"""The search as it is written for other vector units, compiled for this one."""

import sys

import pytest

from tests.environments import own_kernels, run

SCRIPT = """
import sys, zlib
from unittest.mock import patch
import numpy as np
from numba.core.codegen import JITCPUCodegen

with patch.object(JITCPUCodegen, "magic_tuple", lambda _: ("", "", sys.argv[1])):
    from needles.engine import llvm
from needles.engine.system import NeedleSystem

for needles, thickness in ((2000, 0), (300, 0.02)):
    seed = np.random.SeedSequence(1)
    box = NeedleSystem(needles=needles, box=1.5, speed=7, dt=1e-3, seed=seed, thickness=thickness)
    box.advance(100)
    print(box.collisions, zlib.crc32(box.state.pose.tobytes()))
print(llvm.UNIT)
"""


def trajectory(unit):
    *found, used = run(sys.executable, "-c", SCRIPT, f"+{unit}", env=own_kernels(unit)).split()
    assert used == unit
    return found


def test_every_vector_unit_gives_the_same_trajectory():
    from needles.engine.llvm import UNIT

    plain = trajectory("other")
    assert int(plain[0]) > 100_000
    assert trajectory("avx512f") == plain
    if UNIT == "other":
        pytest.skip("only a processor with AVX2 can run that unit's code")
    assert trajectory("avx2") == plain
