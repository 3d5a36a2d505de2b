import io

import h5py
import numpy as np
import pytest

from needles.parameters import Parameters
from needles.runs import trial
from needles.runs.run import Run
from needles.runs.runfile import RunFileError, load_run, run_bytes


def test_needles_that_all_touch_are_refused_and_a_real_run_is_not(monkeypatch):
    monkeypatch.setattr(trial, "CPU_SECONDS", 3)
    buffer = io.BytesIO(run_bytes(Run(Parameters(n_star=64, box=1.5, dt=1e-3, replicas=1))))
    trial.try_out(buffer.getvalue(), name="real.h5", max_bytes=10**8)

    with h5py.File(buffer, "r+") as file:
        pose = file["state/0/pose"][()]
        pose[:, 2], pose[:, 5] = 0.3, 0  # all in one plane
        pose[:, 3:] /= np.linalg.norm(pose[:, 3:], axis=1, keepdims=True)
        file["state/0/pose"][...] = pose
    assert not load_run(buffer.getvalue()).finished
    with pytest.raises(RunFileError, match=r"flat\.h5 is damaged: a trial"):
        trial.try_out(buffer.getvalue(), name="flat.h5", max_bytes=10**8)
