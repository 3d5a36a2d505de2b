import threading

import pytest

from app.server import visits
from app.server.errands import Errand, rest
from needles.errors import InputError


def test_of_the_short_work_that_arrives_meanwhile_only_the_last_is_done(lab, settle):
    lab()("ann")
    errand, gate, done = Errand(), threading.Event(), []
    errand.start(lambda: gate.wait(60) and 0, done.append)
    for number in (1, 2, 3):
        errand.start(lambda number=number: number, done.append)
    gate.set()
    settle(lambda: not errand.busy)
    assert done == [0, 3]


def test_new_long_work_ends_the_last(lab, settle):
    lab(working=True)("ann")
    errand, began, ended, done = Errand(long=True), threading.Event(), threading.Event(), []

    def endless():
        began.set()
        try:
            while True:
                rest()
        finally:
            ended.set()

    errand.start(endless, done.append)
    settle(began.is_set)
    errand.start(lambda: "second", done.append)
    settle(lambda: ended.is_set() and not errand.busy)
    assert done == ["second"]


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize(
    ("error", "notice"), [(InputError("too few"), "too few"), (KeyError("x"), visits.UNEXPECTED)]
)
def test_a_failure_is_told_and_the_next_work_is_done(lab, settle, long, error, notice):
    visit, told = lab(working=True)("ann"), []
    visit.notify, errand = told.append, Errand(long=long)

    def fail():
        raise error

    for work in (fail, lambda: "next"):
        errand.start(work, told.append)
        settle(lambda: not errand.busy)
    assert told == [notice, "next"]
