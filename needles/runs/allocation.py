"""How long to measure at each time step, so that τ_rot at dt = 0 is known for the least CPU time.

Fine steps are dear, and coarse ones leave more to the curvature in √dt. The cheapest answer puts
all further work into one pair of steps, and for each pair it has a closed form.
"""

import math
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import combinations

from ..measure import step_laws
from ..measure.transport import fit_window

Durations = dict[float, float]  # by step


@dataclass(frozen=True)
class Allocator:
    laws: step_laws.Laws
    speed: float
    needles: int  # that are measured, in all the boxes of one step
    step_seconds: Callable[[float], float]  # only ratios count
    steps: Sequence[float]  # to choose from
    held: Mapping[float, float]  # the durations that are already planned
    not_close: Collection[float] = ()  # steps of a quick or precise run, which have more noise
    noisiness: float = 1.0  # the variance that has been seen, over that which is expected

    def for_error(self, error: float) -> Durations | None:
        """The cheapest durations with this relative error, or None if no step is fine enough."""
        return min(self._choices(error), key=self.seconds, default=None)

    def for_seconds(self, seconds: float, fixed: float) -> Durations:
        """Those with the least error for this much more CPU time, with none at the step `fixed`."""
        best, reached, missed = dict(self.held), 0.2, 1e-3
        most, longest = self.seconds(self.held) + seconds, self.held[fixed] * (1 + 1e-9)
        for _ in range(8):
            error = math.sqrt(reached * missed)
            choices = (one for one in self._choices(error) if one[fixed] <= longest)
            cheapest = min(choices, key=self.seconds, default=None)
            if cheapest and self.seconds(cheapest) <= most:
                best, reached = cheapest, error
            else:
                missed = error
        return best

    def seconds(self, durations: Mapping[float, float]) -> float:
        return sum(self._price(dt) * duration for dt, duration in durations.items())

    def _price(self, dt: float) -> float:
        return self.step_seconds(dt) / dt

    def _choices(self, error: float) -> Iterator[Durations]:
        spread = self.laws.bend.spread
        for coarse, fine in combinations(sorted(self.steps, reverse=True), 2):
            if (variance := error**2 - spread**2 * coarse * fine) > 0:
                yield {**self.held, **self._pair(coarse, fine, variance)}

    def _pair(self, coarse: float, fine: float, variance: float) -> Durations:
        """A step adds `load` / (its duration − `lost`) to the variance."""
        start, gap = fit_window(self.speed)[0], math.sqrt(coarse) - math.sqrt(fine)
        load, lost, least = {}, {}, {}
        for dt, other in ((coarse, fine), (fine, coarse)):
            noise = step_laws.noise(dt not in self.not_close)
            weight = math.sqrt(other) / gap * (1 + self.laws.excess(dt))
            load[dt] = weight**2 * self.noisiness * noise.scale * start / self.needles
            lost[dt] = noise.lost * start
            least[dt] = max(self.held.get(dt, 0), noise.shortest * start) - lost[dt]

        total = sum(math.sqrt(load[dt] * self._price(dt)) for dt in load)
        useful = {dt: math.sqrt(load[dt] / self._price(dt)) * total / variance for dt in load}
        for dt, other in ((coarse, fine), (fine, coarse)):
            if useful[dt] < least[dt]:  # it has more than its share, so the other needs less
                useful[dt] = least[dt]
                useful[other] = max(least[other], load[other] / (variance - load[dt] / least[dt]))
        return {dt: useful[dt] + lost[dt] for dt in useful}
