"""The filament converter, the marks on the curves, pinned runs and the eigenvalues."""

import math
from dataclasses import replace

import numpy as np
import pytest

import needles
from app.session.inputs import Inputs
from app.session.pins import COLOURS, caught_up, pinned
from app.views.live.curve_charts import ISF
from app.views.live.filament import Filament, convert
from app.views.theory.charts import Trial
from app.views.theory.view import CHARTS
from needles.atlas import shipped
from needles.errors import InputError
from needles.figures.regimes import isf_labels, msd_labels
from needles.parameters import Parameters
from needles.theory import moments
from needles.theory.motility import Motility
from needles.theory.spectrum import merging_wavenumber

MICROTUBULE = Filament(
    5, 25, speed=2, concentration=1, viscosity=1, temperature=20, persistence_length=5200
)


def test_a_microtubule_against_the_textbook_rod():
    drag = math.pi * 1e-3 * 5e-6 / (1.380649e-23 * 293.15 * math.log(200))
    d_mean, d_rot = 1 / (3 * drag), 3 / (drag * 5e-6**2)
    found = convert(MICROTUBULE)
    assert found[:3] == pytest.approx((2e-6 * 5e-6 / d_mean, 125, 1 / (2 * d_rot)))
    rigid = {"pe": 22, "n_star": 125, "thickness": 0.005, "persistence_length": None}
    assert found.settings == rigid and not found.warnings


@pytest.mark.parametrize(
    ("change", "warning"),
    [
        ({"diameter": 1000, "concentration": 0}, "At L/d = 5 the friction"),
        ({"diameter": 2000, "concentration": 0}, "ends at b/L = 0.2"),
        ({"diameter": 1000, "concentration": 0.12}, "ends at n* = 12.6"),
        ({"concentration": 8}, "n L² d = 5 the rods line up"),
        ({"speed": 50}, "ends at Pe = 400"),
    ],
)
def test_a_filament_outside_the_model_gets_a_warning(change, warning):
    found = convert(MICROTUBULE._replace(**change))
    assert warning in found.warnings[0]
    assert Parameters(**found.settings).thickness > 0  # a run that is not refused


def test_a_disc_is_refused():
    with pytest.raises(InputError, match="longer than it is thick"):
        convert(MICROTUBULE._replace(diameter=5000))


def test_the_marks_stand_where_the_curves_change():
    motility = Motility(**Motility.free(312) | {"tau_rot": 50})
    start, end = (mark.x for mark in msd_labels(motility, (1e-5, 1e5)) if mark.line)
    for crossover in (start, end):
        slope = np.diff(np.log(moments.msd([crossover, 1.01 * crossover], **motility))) / 0.00995
        assert slope[0] == pytest.approx(1.6, abs=0.15)
    assert needles.isf(4, [isf_labels(motility, 4)[0].x], **motility)[0] == pytest.approx(
        0, abs=0.01
    )
    assert [mark.text for mark in msd_labels(Motility.free(0), (1e-5, 1e5))] == ["diffuses"]


def test_a_pin_follows_the_wavenumber_and_never_shrinks():
    run = shipped.point(16, 62)
    early = replace(run, progress=replace(run.progress, fraction=0.1))
    pins = caught_up(early, caught_up(run, pinned(early, ())))
    assert pins[0].snapshot is run
    (line,) = (t for t in ISF.draw(Inputs(Parameters(), 7, pins=pins)).traces if t.quoted)
    assert np.array_equal(line.y, run.curves.isf(7).value)


def test_pins_have_their_own_colours_and_are_limited():
    pins = ()
    for run in [shipped.point(0, 0), *shipped.points()]:
        pins = pinned(run, pins)
    assert tuple(pin.colour for pin in pins) == COLOURS
    assert len({pin.name for pin in pins}) == len(COLOURS)


def test_the_slowest_rates_merge_at_the_known_branch_point():
    needle = Motility(speed=7, d_parallel=0.1, d_perp=0.1, tau_rot=3)
    assert 2 * merging_wavenumber(**needle) * 7 * 3 == pytest.approx(1.89945, abs=1e-4)
    assert merging_wavenumber(**needle | {"speed": 0}) is None


@pytest.mark.parametrize("kl", [1e-3, 100])
@pytest.mark.parametrize(
    "needle",
    [
        Motility(0, 1e-3, 1, 3000),
        Motility(30, 1, 1e-6, 3000),
        Motility(1e-9, 1, 1e-6, 3000),
        Motility(0.03, 1e-3, 1e-6, 0.01),
        Motility(30, 1e-3, 1, 0.01),
    ],
)
def test_the_theory_view_draws_at_the_ends_of_its_sliders(needle, kl):
    for (chart,) in CHARTS:
        drawing = chart.draw(Trial(Inputs(Parameters(), kl), needle))
        assert drawing.traces or drawing.note
        assert np.isfinite([drawing.x.limits, drawing.y.limits]).all()
