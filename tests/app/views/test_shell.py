from html import escape

from app.server.visits import UNEXPECTED
from app.views import shell
from app.views.live import view


def test_a_view_that_fails_says_so_and_the_others_still_open(lab, monkeypatch, caplog):
    lab()("visitor")
    monkeypatch.setattr(view, "build", lambda state: 1 / 0)
    page = shell.open_shell({})
    assert (
        escape(UNEXPECTED) in page.pages[0].objects[0].html and "ZeroDivisionError" in caplog.text
    )
    page.receive({"view": "lessons"})
    assert [view.shown for view in page.pages] == [False, True]
