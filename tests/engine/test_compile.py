"""numba's cache and settings, as users come to have them."""

import errno
import os
import subprocess
import sys

import numba
import pytest
from numba.core.caching import IndexDataCacheFile

from needles.engine.compile import entry_point
from tests.environments import CHECKOUT


@pytest.fixture
def new_kernel(monkeypatch, tmp_path):
    """Gives the same kernel as each new process would get it."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))

    def new_kernel():
        @entry_point
        def doubled(number):
            return 2 * number

        return doubled

    return new_kernel


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("part", [0, 0.5])
def test_a_half_written_cache_is_made_anew(suffix, part, new_kernel, tmp_path, caplog):
    new_kernel()(1)
    (path,) = tmp_path.rglob(f"*.{suffix}")
    os.truncate(path, int(part * path.stat().st_size))
    assert new_kernel()(2) == 4
    assert f"{path.parent} are damaged" in caplog.text
    kernel = new_kernel()
    assert kernel(3) == 6 and kernel.stats.cache_hits


def test_kernels_run_on_a_full_disk_which_is_named_once(new_kernel, monkeypatch, caplog):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(IndexDataCacheFile, "_open_for_write", full)
    assert (new_kernel()(2), new_kernel()(0.25)) == (4, 0.5)
    (warning,) = caplog.messages
    assert "No space left on device" in warning and "NUMBA_CACHE_DIR" in warning


def test_a_run_without_the_compiler_names_the_setting():
    done = subprocess.run(
        [sys.executable, "-m", "needles", "run", "--n-star", "16", "--pe", "10"],
        env=os.environ | {"NUMBA_DISABLE_JIT": "1"},
        cwd=CHECKOUT,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 2 and "Traceback" not in done.stderr
    assert "needles run: NUMBA_DISABLE_JIT is set" in done.stderr
