"""`help` of every public name gives each argument, and an example that works."""

import doctest
import inspect
import re
from dataclasses import fields

import numpy as np
import pandas as pd
import pytest

import needles
from needles.fit.fitting import FitOptions
from needles.fit.readers.options import ReadOptions
from needles.parameters import ON_PAGE, PHYSICS, Parameters
from needles.runs.runfile import read_results
from needles.theory.planar import planar_isf, planar_msd
from needles.tracks.choices import Choices
from needles.tracks.options import TrackOptions

PUBLIC = {name: getattr(needles, name) for name in needles.__all__ if name != "__version__"}
PUBLIC |= {function.__name__: function for function in (read_results, planar_isf, planar_msd)}
PUBLIC["Explorer"] = needles.panel.Explorer
OPTIONS = {
    "simulate": [Parameters],
    "sweep": [Parameters],
    "fit_files": [FitOptions, ReadOptions],
    "analyse": [Choices, TrackOptions],
}


@pytest.mark.parametrize("name", [name for name in PUBLIC if name != "InputError"])
def test_every_argument_is_listed_with_its_default(name):
    listed = PUBLIC[name].__doc__.partition("Arguments:\n")[2].partition(">>>")[0]
    entries = dict(re.findall(r"^    (\w+): (.*(?:\n {8}.*)*)", listed, re.MULTILINE))
    arguments = inspect.signature(PUBLIC[name]).parameters.values()
    optional = {one.name: True for options in OPTIONS.get(name, ()) for one in fields(options)}
    optional |= dict.fromkeys((*PHYSICS, "segments") if name == "Simulation" else (), True)
    optional |= dict.fromkeys((*ON_PAGE, "paused") if name == "Explorer" else (), True)
    optional |= {a.name: a.default is not a.empty for a in arguments if a.kind != a.VAR_KEYWORD}
    assert {key: "default" in entry.lower() for key, entry in entries.items()} == optional


@pytest.mark.parametrize("name", PUBLIC)
def test_the_example_works(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    known = {"needles": needles, "np": np, "pd": pd, name: PUBLIC[name]}
    example = doctest.DocTestParser().get_doctest(inspect.getdoc(PUBLIC[name]), known, name, "", 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(example)
    assert attempted and not failed
