import json
from pathlib import Path

import nbformat
from nbclient import NotebookClient

import needles

EXAMPLE = Path(__file__).parents[2] / "docs/fig2c.ipynb"
INTERRUPTED = """
import os, signal, threading
threading.Timer(2.5, os.kill, [os.getpid(), signal.SIGINT]).start()
needles.simulate(16, box=1.25, time=1e5)
"""


def test_the_example_runs_in_jupyter_on_a_smaller_grid_and_survives_an_interrupt(tmp_path):
    notebook = nbformat.read(EXAMPLE, as_version=4)
    assert not any(cell.get("outputs") for cell in notebook.cells)
    (grid,) = (cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ()))
    grid.source = "densities, peclets = [32, 128], [312]"
    notebook.cells.append(nbformat.v4.new_code_cell(INTERRUPTED))
    NotebookClient(notebook, timeout=600, resources={"metadata": {"path": tmp_path}}).execute()

    def shown(source):
        (cell,) = (cell for cell in notebook.cells if source in cell.source and "outputs" in cell)
        return json.dumps(cell.outputs, ensure_ascii=False)

    assert "<i>τ</i><sub>rot</sub>" in shown("simulate(n_star=128")
    assert "tube theory" in shown("run.plot")
    assert "predicted slope 2" in shown("runs.plot")
    sparse, dense = (run.estimates.tau_rot.value for run in needles.load(tmp_path / "fig2c"))
    assert dense > 1.2 * sparse

    last = shown("SIGINT")
    assert "%|" in last and "Interrupted" in last and "Unfinished" in last
