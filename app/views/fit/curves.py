"""What the Fit view does with an ISF, DDM data or g2: the model's card, and the fit."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from needles.figures.model import Figure
from needles.fit import figures
from needles.fit.crowding import implied_crowding
from needles.fit.fitting import FitOptions, fit
from needles.fit.measurement import Measurement
from needles.fit.models import MODELS
from needles.fit.readers.files import read
from needles.fit.readers.options import ReadOptions
from needles.fit.result import FitResult
from needles.reading.contents import Source
from needles.reading.options import number

from ...server.errands import rest
from ...ui.controls import Button, Choice
from ...ui.forms import Form
from ...ui.layout import Card, Text
from . import example, forms, markup
from .result_cards import ResultCards


class CurveFit:
    def __init__(self, cards: ResultCards) -> None:
        self._cards = cards
        self._data: Measurement | None = None
        self._result: FitResult | None = None
        self._fitted: FitOptions | None = None  # the options behind the result
        names, hint = {name: name.capitalize() for name in MODELS}, "The kind of motion to fit."
        self._model = Choice(names, self._show_fields, label="Model", hint=hint, kind="unlabelled")
        self._about_model = Text(kind="soft model-summary")
        self._variant, self._fixed = Form([], self._show_fields), Form([], self._mark_outdated)
        self._ranges = Form([], self._on_range)
        hint = "Fit the model to all curves in the range at once."
        self._start = Button("Fit", self._fit, kind="primary", shown=False, hint=hint)
        self._stop = Button("Cancel", self._cancel, shown=False, hint="Stop the fit.")
        self.card = Card(
            self._model,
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
        self._show_fields()

    def read(self, sources: Callable[[], list[Source]], answers: dict[str, Any]) -> None:
        def work() -> Measurement:
            files = sources()
            data = read(files, ReadOptions(**answers))
            synthetic = files[0].name == example.NAME
            return replace(data, understood=(example.NOTE, *data.understood)) if synthetic else data

        self.set_data(None)
        self._cards.read(work, self.set_data)

    def forget(self) -> None:
        """What was set for one file must not be applied to the next."""
        self._variant.values, self._fixed.values, self._ranges.values = {}, {}, {}
        self.set_data(None)

    def set_data(self, data: Measurement | None) -> None:
        self._data = data
        self._cards.understood.html = markup.understood(data) if data else ""
        self._show_fields()
        self._set_result(None)

    def _show_fields(self, *_: object) -> None:
        model = forms.chosen_model(self._model.value, self._variant.values)
        self._about_model.html = f"{model.summary[0].upper()}{model.summary[1:]}."
        self._variant.offer(forms.variant_fields(self._model.value))
        self._variant.shown = self._data is not None
        self._fixed.offer(forms.parameter_fields(model, self._data))
        self._ranges.offer(forms.range_fields(self._data))
        self._mark_outdated()

    def _options(self, data: Measurement) -> FitOptions:
        model = forms.chosen_model(self._model.value, self._variant.values)
        return forms.fit_options(model, data, self._ranges.values, self._fixed.values)

    def _mark_outdated(self) -> None:
        if self._data and self._result and not self._stop.shown:
            self._cards.mark_outdated(self._options(self._data) != self._fitted)

    def _fit(self) -> None:
        if (data := self._data) is None:
            return
        options = self._options(data)

        def done(result: FitResult | None) -> None:
            self._fitted = options
            self._set_result(result)

        self._start.shown, self._stop.shown = False, True
        self._cards.work_out("Fitting", partial(fit, data, options, rest), done)

    def _cancel(self) -> None:
        self._cards.cancel()
        self._set_result(self._result)

    def _set_result(self, result: FitResult | None) -> None:
        self._result = result
        self._start.shown, self._stop.shown = self._data is not None, False
        self._draw()
        if result is None:
            self._cards.say('<p class="soft">Check the data, choose a model and press Fit.</p>')
            return
        self._cards.show(markup.title(result), markup.estimates(result), result)
        if result.model == "needle":
            crowding = partial(implied_crowding, result.estimates)
            self._cards.simulation.offer(crowding, result.measurement.length_unit)
        self._mark_outdated()

    def _on_range(self) -> None:
        self._mark_outdated()
        if self._result is None:
            self._draw()

    def _draw(self) -> None:
        data, result, limits = self._data, self._result, self._ranges.values
        q_range = number(limits.get("q_min", 0)), number(limits.get("q_max", math.inf))

        def drawn() -> list[Figure]:
            if result is not None:
                named = figures.of_fit(result.measurement, result.curves)
                return [figure for group in named.values() for figure in group]
            return figures.of_data(data, q_range) if data else []

        self._cards.plots.draw(drawn)
