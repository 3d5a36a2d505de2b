from app.session.state import PageState
from app.views.race import track, view
from needles import parameters


def test_physics_beyond_the_atlas_is_named_and_gets_no_figure_for_the_time_step(lab, monkeypatch):
    # The seed stands in for a later row of the table.
    monkeypatch.setattr(parameters, "PHYSICS", (*parameters.PHYSICS, "seed"))
    monkeypatch.setattr(track, "SHARED_PHYSICS", (*track.SHARED_PHYSICS, "seed"))
    lab()("ann")
    state = PageState()
    lanes, sidebar = view.build(state).objects
    method = sidebar.objects[-1]
    assert "too long" in method.html
    state.seed = 2
    assert "not known" in method.html and "too long" not in method.html
    assert lanes.caption == "Pe = 125, seed 2"
