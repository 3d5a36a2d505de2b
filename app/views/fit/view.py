"""The Fit view: take files, show how they were understood, fit, and draw the result."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import param

from needles.errors import InputError
from needles.fit import report
from needles.fit.contents import Source
from needles.fit.crowding import implied_crowding
from needles.fit.fitting import fit
from needles.fit.measurement import Measurement
from needles.fit.models import MODELS
from needles.fit.options import Question, number
from needles.fit.reading import read
from needles.fit.result import FitResult
from needles.tracks.reading import holds_tracks

from ...server.errands import Errand, rest
from ...server.transfers import Upload
from ...session.state import State
from ...ui.controls import Button, Choice
from ...ui.forms import Form
from ...ui.intake import Intake, sources_of
from ...ui.layout import Box, Card, Text
from ...ui.plots.gallery import Gallery
from . import example, forms, markup, plots
from .result_card import ResultCard, reading_card
from .tracks import TrackPanel

_NOT_YET = '<p class="soft">Check the data, choose a model and press Fit.</p>'


class FitView(param.Parameterized):
    model: Any = param.Selector(objects=list(MODELS))

    def __init__(self, state: State) -> None:
        super().__init__()
        self._uploads: list[Upload] = []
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
        self._outcome = ResultCard(state, "fit")
        self._tracks = TrackPanel(state, self._open_as)
        self._start = Button(
            "Fit",
            self._fit,
            kind="primary",
            shown=False,
            hint="Fit the model to all curves in the range at once.",
        )
        self._stop = Button("Cancel", self._cancel, shown=False, hint="Stop the fit.")
        self._welcome = Card(Text(markup.WELCOME, kind="stack tight introduction"), kind="welcome")
        cards = reading_card(self._understood, self._reading), self._outcome.card
        self._plots = Gallery("fit", kind="pair")
        self._results = Box(Box(*cards, kind="pair"), self._plots, kind="stack", shown=False)
        results = Box(self._welcome, self._results, self._tracks.results, kind="stack")
        self.layout = Box(self._sidebar(), results, kind="fit")

        self.param.watch(self._show_fields, "model")
        self._show_fields()

    def _sidebar(self) -> Box:
        intake = Intake(
            self._take,
            formats="CSV, text, xlsx, npy, mat, NetCDF, a run file, GSD, LAMMPS or TrackMate",
        )
        trial = Button(
            "Try a synthetic example",
            self._try_example,
            hint="Load data that were made from the theory, with noise.",
        )
        names = {name: name.capitalize() for name in MODELS}
        self._model = Card(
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
                hint="An ISF, DDM data or g2, over wave numbers and lags; or tracks.",
                kind="settings",
            ),
            self._model,
            self._tracks.settings,
            kind="stack",
        )

    def _show_fields(self, *_: object) -> None:
        model = forms.chosen_model(self.model, self._variant.values)
        self._about_model.html = f"{model.summary[0].upper()}{model.summary[1:]}."
        self._variant.offer(forms.variant_fields(self.model))
        self._variant.shown = self._data is not None
        self._fixed.offer(forms.parameter_fields(model, self._data))
        self._ranges.offer(forms.range_fields(self._data))

    def _take(self, uploads: list[Upload]) -> None:
        self._uploads = uploads
        self._job.start(
            lambda: holds_tracks(uploads[0].path),
            lambda found: self._open_as("tracks" if found else ""),
        )

    def _open_as(self, kind: str) -> None:
        if kind != "tracks":
            self._open(partial(sources_of, self._uploads), {"kind": kind} if kind else {})
            return
        self._job.cancel()
        self._sources = list
        self._set_data(None, "")
        self._welcome.shown = self._results.shown = self._model.shown = False
        self._tracks.open(self._uploads)

    def _try_example(self) -> None:
        self._uploads = []
        self._open(lambda: [example.example()], {})

    def _open(self, sources: Callable[[], list[Source]], answers: dict[str, str]) -> None:
        """Answers about other files must not be applied to these."""
        self._sources = sources
        self._reading.values, self._ranges.values = answers, {}
        self._reading.offer(forms.reading_fields())
        self._tracks.close()
        self._welcome.shown, self._results.shown, self._model.shown = False, True, True
        self._read()

    def _read(self) -> None:
        sources, answers = self._sources, self._reading.values
        if answers.get("kind") == "tracks":
            self._open_as("tracks")
            return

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
        self._outcome.say(markup.progress("Fitting", done))

    def _cancel(self) -> None:
        self._job.cancel()
        self._set_result(self._result)

    def _fail(self, error: InputError) -> None:
        self._set_result(None)
        self._outcome.say(markup.problem(error))

    def _set_result(self, result: FitResult | None) -> None:
        self._result = result
        self._start.shown, self._stop.shown = self._data is not None, False
        self._draw()
        if result is None:
            self._outcome.say(_NOT_YET)
            return
        self._outcome.show(
            report.title(result),
            markup.estimates(result),
            as_csv=partial(report.as_csv, result),
            as_json=partial(report.as_json, result),
        )
        if result.model == "needle":
            crowding = partial(implied_crowding, result.estimates)
            self._outcome.onward.offer(crowding, result.measurement.length_unit)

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
