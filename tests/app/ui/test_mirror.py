"""What a browser is sent, as the scripted visitor reads it."""

import json

import panel as pn
import param
import pytest

from app.ui.component import Component
from app.ui.controls import Button
from app.ui.layout import Box, Card, Text
from app.ui.mirror import MOST_UNANSWERED, Mirror
from benchmarks.visitor import Visitor


class Blob(Component):
    script = "blob.js"
    first, second = param.Bytes(default=b"ab"), param.Bytes(default=b"")


class Page:
    """A mirror whose event loop turns when told to, and a browser that does not answer."""

    def __init__(self, root):
        self.patches, self.due, self.browser = [], [], Visitor(0)
        self.browser.tell = lambda *_: None
        self.mirror = Mirror(self.patches.append, self.due.append)
        self.mirror.show(root)
        self.say("hello")

    def turn(self):
        count = len(self.patches)
        while self.due:
            self.due.pop()()
        for patch in self.patches[count:]:
            self.browser._apply(patch)
        return len(self.patches) - count

    def say(self, message):
        self.mirror.receive(json.dumps(message))
        return self.turn()


def test_a_panel_object_is_refused_in_its_place_and_the_rest_is_shown():
    card = Card(pn.pane.Markdown("mine"), Text("ours"))
    page = Page(Box(card))
    card.tools = [pn.widgets.Button()]
    page.turn()
    shown = " ".join(values.get("html", "") for values in page.browser.parts.values())
    assert "Markdown cannot be shown here" in shown and "Button cannot be shown here" in shown
    assert "ours" in shown


def test_one_turn_is_one_patch_with_the_latest_values_and_bytes():
    text, blob = Text("a"), Blob()
    page = Page(Box(text, blob))
    text.html, text.html, blob.first, blob.second = "b", "c", b"\0\xff", b"xyz"
    assert page.turn() == 1
    parts = page.browser.parts
    assert parts[text.name]["html"] == "c"
    assert (parts[blob.name]["first"], parts[blob.name]["second"]) == (b"\0\xff", b"xyz")
    text.html = "c"
    assert page.turn() == 0


def test_a_browser_that_is_behind_is_sent_nothing_and_then_only_the_latest():
    text = Text()
    page = Page(Box(text))
    for number in range(100):
        text.html = str(number)
        page.turn()
    assert len(page.patches) == MOST_UNANSWERED and page.mirror.behind
    assert page.say([MOST_UNANSWERED, "", None]) == 1
    assert page.browser.parts[text.name]["html"] == "99"


def test_a_component_that_has_left_the_page_takes_no_message_and_may_come_back():
    clicks = []
    button = Button("Go", lambda: clicks.append(1))
    box = Box(button)
    page = Page(box)
    page.say([1, button.name, "click"])
    box.objects, button.label = [], "Gone"
    page.turn()
    page.say([2, button.name, "click"])
    assert clicks == [1] and button.name not in page.browser.parts
    box.objects = [button]
    page.turn()
    assert page.browser.parts[button.name]["label"] == "Gone"


@pytest.mark.parametrize("message", [None, 3, [], [1], ["1", "x", 0], [10**9, "x", 0], {"a": 1}])
def test_nonsense_changes_nothing_and_a_reloaded_page_gets_everything(message):
    text = Text("kept")
    page = Page(Box(text))
    assert page.say(message) == 0
    page.browser.parts.clear()
    assert page.say("hello") == 1 and page.browser.parts[text.name]["html"] == "kept"
