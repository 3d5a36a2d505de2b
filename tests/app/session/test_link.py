from urllib.parse import parse_qs

import pytest

from app.session.link import FIELDS, follow, left_out, query_of, state_from
from app.session.pins import pinned
from needles.atlas import shipped
from needles.parameters import Parameters


def opened(query):
    arguments = parse_qs(query, keep_blank_values=True)
    return state_from({name: [v.encode() for v in values] for name, values in arguments.items()})


def test_a_link_gives_back_the_same_settings():
    state = opened("pe=31.123456789012&n_star=1e3&kl=1e-3&seed=4294967295&quality=precise")
    again = opened(query_of(state))
    assert (again.pe, again.n_star, again.kl) == (31.123456789012, 1000, 0.001)
    assert all(getattr(again, name) == getattr(state, name) for name in FIELDS)
    assert not again.notice


@pytest.mark.parametrize(
    ("query", "complaint"),
    [
        ("pe=nan", "pe must be a number from 0 to 400"),
        ("pe=", "pe must be a number from 0 to 400"),
        ("n_star=-1", "n_star must be a number from 0 to 2048"),
        ("kl=0", "kl must be a number from 0.001 to 100"),
        ("seed=1.5", "seed must be a whole number"),
        ("quality=best", "quality must be quick or precise"),
        ("thickness=0.2", "n_star must be at most 12.6"),
        ("swimmer_share=0.5", "swimmer_share is for the crowd mixed"),
        ("view=nowhere", "view must be live"),
        ("plots=nothing", "there is no plot 'nothing'"),
        ("theory_speed=31", "theory_speed must be a number from 0 to 30"),
    ],
)
def test_a_bad_value_is_named_and_keeps_its_default(query, complaint):
    state = opened(query)
    assert complaint in state.notice
    assert query_of(state) == query_of(opened(""))


def test_a_link_holds_the_crowd_only_where_it_is_not_the_papers():
    assert "crowd" not in query_of(opened(""))
    again = opened(query_of(opened("crowd=mixed&swimmer_share=0.5&thickness=0.01&rival=frozen")))
    assert (again.crowd, again.swimmer_share, again.thickness) == ("mixed", 0.5, 0.01)
    assert again.rival == "frozen"
    step = opened("lesson=who-opens-the-cage&step=2")
    assert step.crowd == "mixed"
    step.choose(crowd="swimming")
    assert opened(query_of(step)).crowd == "swimming"


def test_auto_is_the_default_of_the_page_and_of_a_lesson_but_not_of_the_library():
    assert (opened("").quality, opened("lesson=the-tube").quality) == ("auto", "auto")
    assert opened("lesson=the-tube&quality=quick").quality == Parameters().quality == "quick"


def test_bytes_that_are_not_text_and_unknown_names_do_no_harm():
    state = state_from({"pe": [b"\xff"], "n_star": [b"8"], "paused": [b"1"]})
    assert (state.pe, state.n_star, state.paused) == (125, 8, False)


def test_a_link_holds_the_chosen_plots_and_the_theory_by_hand():
    state = opened("view=theory")
    state.param.update(plots=("finite_tube", "msd"), by_hand={"tau_rot": 12.345678, "speed": 0.0})
    again = opened(query_of(state))
    assert (again.plots, again.by_hand, again.notice) == (state.plots, state.by_hand, "")


def test_a_page_says_what_its_link_leaves_out_and_following_one_keeps_that():
    state, run = opened(""), shipped.point(8, 125)
    assert left_out(state) == "It leaves out the camera and any zoom."
    state.param.update(pins=pinned(run, ()), results={run.parameters: run.estimates}, unusual=True)
    assert all(words in left_out(state) for words in ("pinned", "earlier runs", "file"))
    follow(state, "?view=fit&pe=31&kl=\ud800")
    assert (state.pe, len(state.pins)) == (31, 1) and "kl must be" in state.notice
    assert "your data" in left_out(state) and "pinned" not in left_out(state)
