"""The paper's quantitative claims, each beside what a set of runs gives."""

import math
from collections.abc import Callable, Iterable, Sequence
from functools import partial

import numpy as np

from ..figures import laws
from ..figures.model import PlottedRun
from ..theory import limits, moments
from ..theory.finite_tube import finite_tube_isf
from ..theory.isf import isf
from .shipped import LONG_RUNS

DENSEST = 1024
SWIMMERS = (31, 62, 125, 312)
ALL = (0, *SWIMMERS)
FAR, DECAYED = 1e-3, (64, 256, 512, DENSEST)  # the kL and the densities of Fig. 3c


class _Runs:
    """Raises KeyError for a point or an estimate that is not there."""

    def __init__(self, results: Sequence[PlottedRun]) -> None:
        self._results = {(r.parameters.n_star, r.parameters.pe): r for r in results}

    def sample(self, law: laws.Law, n_star: float, pe: float) -> laws.Sample:
        return dict(enumerate(laws.samples(law, [self._results[n_star, pe]])))[0]

    def value(self, law: laws.Law, n_star: float, pe: float, factor: float = 1) -> str:
        sample = self.sample(law, n_star, pe)
        return _rounded(sample.value * factor, sample.error * factor)

    def exponent(self, law: laws.Law, pe: float, over: Sequence[int] = (256, 512, DENSEST)) -> str:
        found = laws.fit([self.sample(law, n_star, pe) for n_star in over])
        return laws.exponent_text(found) if found else "–"

    def ratio(self, law: laws.Law, top: tuple[float, float], bottom: tuple[float, float]) -> str:
        a, b = self.sample(law, *top), self.sample(law, *bottom)
        ratio = a.value / b.value
        return _rounded(ratio, ratio * math.hypot(a.error / a.value, b.error / b.value))

    def gap(self, kl: float, n_star: float, pe: float, theory: str = "tube") -> str:
        """The largest difference between the simulated ISF and a theory, over all lags."""
        result = self._results[n_star, pe]
        curves, motility = result.curves, result.motility
        if curves is None or motility is None:
            raise KeyError(n_star, pe)
        if theory == "sinc":
            expected = limits.ballistic_isf(kl, curves.t, speed=motility.speed)
        elif theory == "finite":
            expected = finite_tube_isf(
                kl, curves.t, curves.msd_perp.value, **motility.without_d_perp()
            )
        else:
            expected = isf(kl, curves.t, **motility)
        largest = np.abs(curves.isf(kl).value - expected).max()
        return f"{largest:.3f}" if largest >= 0.001 else "< 0.001"

    def tail(self) -> str:
        """The slope of ln F against ln t, in the window that the paper names."""
        curves = self._results[DENSEST, 0].curves
        assert curves is not None
        inside = (curves.t >= 0.02) & (curves.t <= 2)
        slope = np.polyfit(np.log(curves.t[inside]), np.log(curves.isf(50).value[inside]), 1)[0]
        return f"{slope:.2f}".replace("-", "−")

    def long(self, n_star: float, pe: float) -> PlottedRun:
        if (found := self._results[n_star, pe].long) is None:
            raise KeyError(n_star, pe)
        return found

    def late_over_early(self, name: str, pe: float, n_star: float) -> str:
        if (late := self.long(n_star, pe).estimates.late) is None:
            raise KeyError(n_star, pe)
        ratio = getattr(late, name)
        return _rounded(ratio.value, ratio.error)

    def halfway_gap(self, theory: str, n_star: float) -> str:
        """The simulated ISF minus a theory, at the lag where plain diffusion is nearest to ½."""
        long = self.long(n_star, 125)
        curves, motility = long.curves, long.motility
        assert curves is not None and motility is not None
        d_eff = moments.effective_diffusivity(**motility)
        simple = limits.diffusive_isf(FAR, curves.t, d_eff=d_eff)
        if simple[-1] > 0.5:
            raise KeyError(n_star)
        expected = isf(FAR, curves.t, **motility) if theory == "tube" else simple
        lag, (value, error) = np.abs(simple - 0.5).argmin(), curves.isf(FAR)
        return _rounded(value[lag] - expected[lag], error[lag]).replace("-", "−")


def _rounded(value: float, error: float) -> str:
    decimals = max(0, -math.floor(math.log10(error / 3))) if error > 0 else 2
    return f"{value:.{decimals}f} ± {error:.{decimals}f}"


def _each(symbol: str, values: Iterable[float], measure: Callable[[float], str]) -> str:
    def attempt(value: float) -> str:
        try:
            return measure(value)
        except KeyError:
            return "–"

    return f"{symbol} = " + "; ".join(f"{value:g}: **{attempt(value)}**" for value in values)


def claims(results: Sequence[PlottedRun]) -> list[tuple[str, str, str]]:
    """Rows of the claim, what was measured, and its values. A value that is missing is a dash."""
    runs = _Runs(results)
    tau, d_eff, diameter = laws.TAU_ROT, laws.D_EFF, laws.DIAMETER
    n, densities, crowded = "n\\*", (64, 128, 256, 512, DENSEST), "n\\* = 256 to 1024"
    densest = f"at {n} = 1024"

    def by_pe(measure: Callable[[float], str], values: Iterable[float] = ALL) -> str:
        return _each("Pe", values, measure)

    def late_rows(claim: str, measure: str, name: str) -> list[tuple[str, str, str]]:
        rows = []
        for pe in (125, 31, 312):
            crowds = [n_star for n_star, at in LONG_RUNS if at == pe and n_star >= 64]
            values = _each(n, crowds, partial(runs.late_over_early, name, pe))
            rows.append(("", f"The same at Pe = {pe}", values))
        return [(claim, f"{measure} in one long run, at Pe = 125", rows[0][2]), *rows[1:]]

    return [
        (f"τ_rot ∝ {n}²", f"Exponent, {crowded}", by_pe(lambda pe: runs.exponent(tau, pe))),
        ("", f"Exponent, {n} = 512 to 1024", by_pe(partial(runs.exponent, tau, over=(512, 1024)))),
        (
            "",
            f"Exponent, {n} = 1024 to 2048",
            by_pe(partial(runs.exponent, tau, over=(1024, 2048)), (0, 125, 312)),
        ),
        (
            f"D_eff/D_eff⁰ ∝ {n}²",
            f"Exponent, {crowded}",
            by_pe(lambda pe: runs.exponent(d_eff, pe), SWIMMERS),
        ),
        (f"d ∝ 1/{n}", f"Exponent, {crowded}", by_pe(lambda pe: runs.exponent(diameter, pe))),
        ("", f"d {n}/L {densest}", by_pe(lambda pe: runs.value(diameter, DENSEST, pe, DENSEST))),
        (
            "Pe = 312 lowers τ_rot about 11-fold",
            f"τ_rot(0)/τ_rot(Pe) {densest}",
            by_pe(lambda pe: runs.ratio(tau, (DENSEST, 0), (DENSEST, pe)), SWIMMERS),
        ),
        (
            "Pe · D_eff/D_eff⁰ collapses for Pe ≳ 50",
            f"Its value over that for Pe = 125, {densest}",
            by_pe(
                lambda pe: runs.ratio(laws.COLLAPSE, (DENSEST, pe), (DENSEST, 125)), (31, 62, 312)
            ),
        ),
        (
            f"D_eff grows more than tenfold for {n} ≳ 100",
            "D_eff/D_eff⁰ at Pe = 125",
            _each(n, densities, lambda n_star: runs.value(d_eff, n_star, 125)),
        ),
        *late_rows("τ_rot alone sets D_eff", "Measured over inferred D_eff", "d_eff"),
        *late_rows("The OCF is exp(−t/τ_rot)", "Late over early τ_rot", "tau_rot"),
        (
            "The tube theory gives the ISF",
            f"Largest gap at kL = 4, {densest}",
            by_pe(lambda pe: runs.gap(4, DENSEST, pe)),
        ),
        ("", "The same at kL = 50", by_pe(lambda pe: runs.gap(50, DENSEST, pe))),
        (
            "",
            "The same at kL = 50, with our finite tube",
            by_pe(lambda pe: runs.gap(50, DENSEST, pe, "finite")),
        ),
        (
            "F = sin(kvt)/(kvt) for Pe ≳ 125",
            f"Largest gap at kL = 4, {densest}",
            by_pe(lambda pe: runs.gap(4, DENSEST, pe, "sinc"), SWIMMERS),
        ),
        (
            "F ∝ 1/√t from t = 0.02 to 2",
            f"Exponent at kL = 50, {densest}",
            by_pe(lambda _: runs.tail(), [0]),
        ),
        (
            f"F = exp(−k² D_eff t) for {n} ≲ 256",
            "Simulated F minus that, at kL = 0.001 and Pe = 125, where it is ½",
            _each(n, DECAYED, partial(runs.halfway_gap, "diffusion")),
        ),
        (
            "",
            "The same, minus the tube theory",
            _each(n, DECAYED, partial(runs.halfway_gap, "tube")),
        ),
    ]


def markdown(results: Sequence[PlottedRun]) -> str:
    rows = [("The paper", "Measure", "The atlas"), ("---",) * 3, *claims(results)]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
