"""Keeping a run and starting a sweep from their forms, and pins across a reload."""

import csv
import io

from app.server.identity import Visitor
from app.server.kept import files
from app.server.kept.keeper import keeper
from app.session import pins
from app.session.inputs import Inputs
from app.session.runner import Runner
from app.session.state import PageState
from app.views.live.compare import PinList
from app.views.live.keep import keep_card
from app.views.live.scaling_charts import TAU_ROT_SCALING
from app.views.runs.view import RunList, _sweep_card
from needles.atlas import shipped
from needles.runs.run import Run
from needles.runs.runfile import save_run


def submit(form, settle, **fields):
    form.receive({"submit": [[f["name"], fields.get(f["name"], "")] for f in form.fields]})
    settle(lambda: form.message != "Saving…")


def test_enter_twice_keeps_a_run_once_and_a_decimal_comma_is_used_as_typed(lab, settle):
    visit, state = lab(working=True)("ann"), PageState(n_star=0, quality="quick")
    Runner(state, visit)
    (form,) = keep_card(state).objects
    for fields in ({"name": "mine", "time": "900,5"}, {"name": "mine", "time": "900,5"}, {}):
        submit(form, settle, **fields)
        assert "Kept as <b>mine</b>" in form.message
    (record,) = keeper().records_of("ann")
    assert record.points[0].time == state.run.plan.time == 900.5
    keeper().delete(record)
    submit(form, settle)
    assert len(keeper().records_of("ann")) == 1


def test_enter_twice_starts_a_sweep_once_and_its_table_names_the_points_that_it_lacks(lab, settle):
    lab(working=True)("ann")
    state = PageState()
    form = _sweep_card(state, RunList(state)).objects[-1]
    fields = {"n_star": "0, 512, 1024", "pe": "0", "time": "900"}
    submit(form, settle, **fields)
    submit(form, settle, **fields)
    (record,) = keeper().records_of("ann")
    keeper().set_going(record, False)
    settle(lambda: not keeper().worker_of(record))
    save_run(Run(record.points[0]), record.path_of(record.points[0]), [4])
    record.path_of(record.points[2]).unlink(missing_ok=True)

    table = b"".join(files.kept_file("ann", record.id, "csv")[1]).decode()
    rows = list(csv.DictReader(io.StringIO(table)))
    assert all("unfinished" in row["warning_codes"] for row in rows)
    assert rows[0]["n_star"] == "0" and rows[-1]["warnings"].startswith("n* = 1024")
    submit(form, settle, **fields, name="another")
    assert len(keeper().records_of("ann")) == 2


def page_with_a_pin(open_page):
    visit, state = open_page("ann"), PageState(snapshot=shipped.point(64, 31))
    listed = PinList(state)
    listed.receive("pin")
    return visit, listed.claim


def claimed(open_page, claim, account=""):
    open_page("ann").visitor, state = Visitor("ann", account), PageState()
    PinList(state).receive({"claim": claim})
    return state


def test_pins_outlast_their_page_within_a_limit_and_join_the_scaling_plot(lab, settle, monkeypatch):
    monkeypatch.setattr(pins, "_MOST_CLOSED", 1)
    open_page = lab()
    first, claim = page_with_a_pin(open_page)
    assert claimed(open_page, claim).pins  # the old page may not have closed yet
    first.close()
    settle()
    state = claimed(open_page, claim)
    (mark,) = (trace for trace in TAU_ROT_SCALING.draw(Inputs.of(state)).traces if trace.quoted)
    assert (mark.x, mark.y) == (64, shipped.point(64, 31).estimates.tau_rot.value)
    assert (mark.label, mark.colour) == (state.pins[0].name, "pin1")
    assert not claimed(open_page, claim, account="bob").pins

    page_with_a_pin(open_page)[0].close()
    settle()
    state = claimed(open_page, claim)
    assert not state.pins and "pinned runs are gone" in state.notice
