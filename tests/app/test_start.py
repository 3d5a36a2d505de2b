import subprocess
import sys
from pathlib import Path

SLOW = {"numba", "scipy", "holoviews", "pandas", "h5py", "matplotlib"}


def test_no_slow_library_is_imported_before_the_server_listens():
    script = (
        "import sys, needles.cli, needles.commands.serve, panel.command.serve, app.app_hooks;"
        "print(*sys.modules)"
    )
    root = Path(__file__).parents[2]
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=root, text=True).split()
    assert "app.page" in loaded and not SLOW.intersection(loaded)
