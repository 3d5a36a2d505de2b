import pytest

from app.server.transfers import Upload
from app.views.live.files import read_upload
from needles.errors import InputError
from needles.parameters import Parameters
from needles.runs.run import Run
from needles.runs.runfile import results_bytes


def test_a_run_too_large_for_the_page_is_refused_before_its_state_is_read(lab, tmp_path):
    lab()
    run = Run(Parameters(n_star=256, box=5, dt=1e-3, replicas=1))
    (path := tmp_path / "0").write_bytes(results_bytes(run.snapshot()))
    with pytest.raises(InputError, match="too large for the dashboard"):
        read_upload([Upload("big.h5", path, None)])
