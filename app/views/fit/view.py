"""The Fit view: take files, show how they were understood, fit, and draw the result."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import param

from needles.errors import InputError
from needles.fit.contents import Source
from needles.fit.fitting import fit
from needles.fit.measurement import Measurement
from needles.fit.models import MODELS
from needles.fit.options import Question, number
from needles.fit.reading import read
from needles.fit.result import FitResult

from ...server.errands import Errand, rest
from ...session.state import State
from ...ui.controls import Button, Choice
from ...ui.forms import Form
from ...ui.intake import Intake, sources_of
from ...ui.layout import Box, Card, Text
from ...ui.plots.gallery import Gallery
from . import example, forms, markup, plots
from .result_card import ResultCard


class FitView(param.Parameterized):
    model: Any = param.Selector(objects=list(MODELS))

    def __init__(self, state: State) -> None:
        super().__init__()
        self._state = state
        self._sources: Callable[[], list[Source]] = list
        self._data: Measurement | None = None
        self._result: FitResult | None = None
        self._job = Errand(long=True, on_progress=self._show_progress)

        self._reading = Form(forms.reading_fields(), self._read, kind="four")
        self._ranges = Form([], self._on_range)
        self._variant = Form([], self._show_fields)
        self._fixed = Form([])
        self._about_model = Text(kind="soft model-summary")
        self._understood = Text(kind="stack tight")
        self._outcome = ResultCard(state)
        self._start = Button(
            "Fit",
            self._fit,
            kind="primary",
            shown=False,
            hint="Fit the model to all curves in the range at once.",
        )
        self._stop = Button("Cancel", self._cancel, shown=False, hint="Stop the fit.")
        self._welcome = Card(Text(markup.WELCOME, kind="stack tight introduction"), kind="welcome")
        self._cards = Box(
            Card(
                self._understood,
                self._reading,
                heading="What was understood",
                hint="How the file was read; correct it here if it is wrong.",
            ),
            self._outcome.card,
            kind="pair",
            shown=False,
        )
        self._plots = Gallery("fit", kind="pair")
        results = Box(self._welcome, self._cards, self._plots, kind="stack")
        self.layout = Box(self._sidebar(), results, kind="fit")

        self.param.watch(self._show_fields, "model")
        self._show_fields()

    def _sidebar(self) -> Box:
        intake = Intake(
            lambda uploads: self._open(partial(sources_of, uploads)),
            formats="CSV, text, xlsx, npy, mat, NetCDF or a run file",
        )
        trial = Button(
            "Try a synthetic example",
            lambda: self._open(lambda: [example.example()]),
            hint="Load data that were made from the theory, with noise.",
        )
        names = {name: name.capitalize() for name in MODELS}
        model = Card(
            Choice(
                self,
                "model",
                names,
                label="Model",
                hint="The kind of motion to fit.",
                kind="unlabelled",
            ),
            self._about_model,
            self._variant,
            Text("Type a value to fix it", kind="eyebrow"),
            self._fixed,
            Text("Range", kind="eyebrow"),
            self._ranges,
            self._start,
            self._stop,
            heading="Model",
            hint="What is fitted, and to which part of the data.",
            kind="settings",
        )
        return Box(
            Card(
                intake,
                trial,
                heading="Data",
                hint="An ISF, a DDM structure function or g2, over wave numbers and lags.",
                kind="settings",
            ),
            model,
            kind="stack",
        )

    def _show_fields(self, *_: object) -> None:
        model = forms.chosen_model(self.model, self._variant.values)
        self._about_model.html = f"{model.summary[0].upper()}{model.summary[1:]}."
        self._variant.offer(forms.variant_fields(self.model))
        self._variant.shown = self._data is not None
        self._fixed.offer(forms.parameter_fields(model, self._data))
        self._ranges.offer(forms.range_fields(self._data))

    def _open(self, sources: Callable[[], list[Source]]) -> None:
        """Answers about other files must not be applied to these."""
        self._sources = sources
        self._reading.values, self._ranges.values = {}, {}
        self._reading.offer(forms.reading_fields())
        self._welcome.shown, self._cards.shown = False, True
        self._read()

    def _read(self) -> None:
        sources, answers = self._sources, self._reading.values

        def work() -> Measurement:
            files = sources()
            data = read(files, forms.read_options(answers))
            synthetic = files[0].name == example.NAME
            return replace(data, understood=(example.NOTE, *data.understood)) if synthetic else data

        self._set_data(None, markup.progress("Reading", 0))
        self._job.start(work, lambda data: self._set_data(data, markup.understood(data)), self._ask)

    def _ask(self, error: InputError) -> None:
        self._set_data(None, markup.problem(error))
        if isinstance(error, Question):
            self._reading.offer(forms.reading_fields(error))
            self._reading.asked = error.option

    def _set_data(self, data: Measurement | None, description: str) -> None:
        self._data = data
        self._understood.html = description
        self._reading.asked = ""
        self._show_fields()
        self._set_result(None)

    def _fit(self) -> None:
        if (data := self._data) is None:
            return
        model = forms.chosen_model(self.model, self._variant.values)
        options = forms.fit_options(model, data, self._ranges.values, self._fixed.values)
        self._start.shown, self._stop.shown = False, True
        self._show_progress(0)
        self._job.start(partial(fit, data, options, rest), self._set_result, self._fail)

    def _show_progress(self, done: float) -> None:
        self._outcome.show(None, markup.progress("Fitting", done))

    def _cancel(self) -> None:
        self._job.cancel()
        self._set_result(self._result)

    def _fail(self, error: InputError) -> None:
        self._set_result(None)
        self._outcome.show(None, markup.problem(error))

    def _set_result(self, result: FitResult | None) -> None:
        self._result = result
        self._start.shown, self._stop.shown = self._data is not None, False
        self._outcome.show(result)
        self._draw()

    def _on_range(self) -> None:
        if self._result is None:
            self._draw()

    def _draw(self) -> None:
        data, result, limits = self._data, self._result, self._ranges.values
        q_range = number(limits.get("q_min", 0)), number(limits.get("q_max", math.inf))
        self._plots.draw(
            lambda: plots.of_fit(result) if result else plots.of_data(data, q_range) if data else []
        )


def build(state: State) -> Box:
    return FitView(state).layout
