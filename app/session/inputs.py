"""What the plots and the estimates are drawn from: the run, and until then the prediction."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from needles.atlas.prediction import Prediction, prediction_for
from needles.measure.results import Curves, Estimates, Method, Others
from needles.parameters import TABLE, Parameters
from needles.runs.snapshot import Snapshot
from needles.theory.motility import Motility

from .pins import Pin
from .state import PageState

# What `Inputs.of` reads. A new run always brings a new `playback`.
WATCHED = ["snapshot", "playback", "dragged", "kl", "pins", "lesson", "guessing", "secret"]


class Inputs(NamedTuple):
    """An immutable copy of the state, which another thread may read."""

    asked: Parameters  # where the sliders are, even while one is held
    kl: float = TABLE["kl"].default
    snapshot: Snapshot | None = None  # only ever of a run with those settings
    results: Mapping[Parameters, Estimates] = {}
    pins: Sequence[Pin] = ()
    withheld: bool = False  # a student is guessing, so nothing may be shown ahead of the run
    veiled: bool = False  # nor the run, which would answer the question

    @classmethod
    def of(cls, state: PageState) -> "Inputs":
        settings = state.settings()
        dragged = settings | state.dragged
        return cls(
            Parameters(**dragged),
            state.kl,
            state.snapshot if dragged == settings and not state.veiled else None,
            {} if state.asking else state.results,
            () if state.asking else state.pins,
            state.asking,
            state.veiled,
        )

    @property
    def curves(self) -> Curves | None:
        return self.snapshot.curves if self.snapshot and len(self.snapshot.curves.t) else None

    @property
    def others(self) -> Others | None:
        """The needles of a mixed crowd that do not swim, once they have curves."""
        others = self.snapshot.others if self.snapshot else None
        return others if others and len(others.curves.t) else None

    @property
    def void(self) -> str:
        """A sentence on why the tube theory does not apply, if it does not."""
        reason = self.snapshot and self.snapshot.outside_theory
        return f"{reason.clause.capitalize()}." if reason else ""

    @property
    def measured(self) -> Motility | None:
        """The run's own motility, as the theory takes it."""
        return self.snapshot.motility if self.snapshot else None

    @property
    def method(self) -> Method:
        """How `motility` was got: "predicted", or else as the run's τ_rot was."""
        run = self.snapshot
        return run.estimates.tau_rot.method if run and run.motility else Method.PREDICTED

    @property
    def prediction(self) -> Prediction | None:
        return None if self.withheld else prediction_for(self.asked)

    @property
    def estimates(self) -> Estimates | None:
        """The run's, or the prediction until it has its own. None of rods that still settle."""
        run = self.snapshot
        if run and run.settling:
            return None
        return (None if self.measured else self.prediction) or (run.estimates if run else None)

    @property
    def motility(self) -> Motility | None:
        """Predicted, unless it is `measured`."""
        return self.measured or (self.prediction.motility if self.prediction else None)
