import json
import subprocess
import sys

import pytest

import needles
from needles.cli import main

SMALL = ["run", "--n-star", "64", "--pe", "125", "--box", "1.5", "--dt", "2e-3", "--seed", "3"]


def test_json_is_the_librarys_result(capsys):
    assert main([*SMALL, "--kl", "4", "--kl", "0.5", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    direct = needles.simulate(64, 125, box=1.5, dt=2e-3, seed=3, kl=[4, 0.5]).to_dict()
    assert printed.pop("moves_per_cpu_second") > 0
    assert printed == {key: direct[key] for key in direct if key != "moves_per_cpu_second"}
    assert printed["needles"] == 216 and printed["parameters"]["dt"] == 2e-3
    assert list(printed["curves"]["isf"]) == ["4", "0.5"]
    assert {len(printed["curves"][name]) for name in ("t", "msd", "ocf", "msd_perp")} == {31}


def test_the_summary_gives_errors_and_marks_what_is_inferred(capsys):
    main(SMALL)
    lines = {line.split()[0]: line for line in capsys.readouterr().out.splitlines() if line}
    assert "±" in lines["τ_rot"] and "step bias" in lines["τ_rot"]
    assert "inferred" in lines["D_eff"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--pe 401", "pe must be a number from 0 to 400"),
        ("--pe -1", "pe must be a number from 0 to 400"),
        ("--pe nan", "pe must be a number from 0 to 400"),
        ("--n-star many", "n_star must be a number from 0 to 2048"),
        ("--kl 0", "kl must be a number from 0.001 to 100"),
        ("--seed 1.5", "seed must be a whole number from 0 to 4294967295"),
        ("--threads 0", "threads must be a whole number from 1"),
        ("--dt 0", "dt must be a number from 1e-08 to 0.02"),
        ("--time inf", "time must be a number from"),
        ("--box 1", "box must be a number from 1.25"),
        ("--box 100", "box 100 holds 256,000,000 needles"),
        ("--box 10 --replicas 4", "replicas must be from 1 to 3"),
        ("--quality best", "quality must be quick or precise"),
    ],
)
def test_a_bad_value_names_the_parameter_and_its_range(capsys, options, message):
    assert main(["run", *options.split()]) == 2
    printed = capsys.readouterr()
    assert message in printed.err and not printed.out


def test_the_library_imports_no_web_framework():
    script = """
import importlib, pkgutil, sys, needles
for module in pkgutil.walk_packages(needles.__path__, "needles."):
    if module.name[8:] not in ("__main__", "commands.serve", "figures.plots", "panel"):
        importlib.import_module(module.name)
assert "needles.engine.step" in sys.modules
assert not {"panel", "bokeh", "holoviews"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True)
