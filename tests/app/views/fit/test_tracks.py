from app.server import resources
from app.server.transfers import Upload
from app.session.state import PageState
from app.ui.forms import Form
from app.views.fit.result_cards import ResultCards
from app.views.fit.tracks import measure_tracks


def test_tracks_that_the_memory_cannot_hold_are_refused_unread(lab, settle, tmp_path):
    lab(working=True)("visitor")
    memory = resources.memory()
    memory.limit = memory._at_rest + 500_000_000
    with (path := tmp_path / "tracks.csv").open("wb") as file:
        file.truncate(200_000_000)
    cards = ResultCards(PageState(), print)
    measure_tracks(cards, [Upload("tracks.csv", path, None)], Form([]))
    settle(lambda: not cards._job.busy)
    assert "1,300 MB of memory, more than this server allows" in cards.understood.html
