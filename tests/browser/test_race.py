"""The Race view, as a visitor uses it."""

import pytest
from playwright.sync_api import expect

SIMULATED = "slider => Number(slider.style.getPropertyValue('--simulated'))"


def distances(page):
    return [float(text.split()[0]) for text in page.locator(".distance b").all_inner_texts()]


def test_the_crowd_pulls_ahead_and_a_hidden_race_waits(visit):
    page = visit("?view=race&n_star=1024", viewport={"width": 1000, "height": 600})
    slider = page.get_by_role("slider", name="Time in the race")
    expect(page.get_by_text("2,000 needles in a box of side 1.25")).to_be_visible()
    expect(page.locator(".distance b").first).not_to_have_text("0 L")
    page.get_by_role("button", name="Fit", exact=True).click()
    expect(slider).to_be_hidden()
    hidden = page.locator(".race-bar input")
    before = hidden.evaluate(SIMULATED)  # what was sent before the view changed has arrived
    page.wait_for_timeout(1000)
    assert hidden.evaluate(SIMULATED) == before
    page.get_by_role("button", name="Race", exact=True).click()
    page.wait_for_function(f"s => ({SIMULATED})(s) > {before}", arg=slider.element_handle())

    page.get_by_role("button", name="256", exact=True).click()
    expect(page.get_by_text("500 needles in a box of side 1.25")).to_be_visible()
    expect(page.locator(".standing")).to_contain_text("crowded swimmers are")
    slider.press("End")  # which stops it at the newest sample, unless it has finished
    dilute, crowded = distances(page)
    assert crowded > 1.05 * dilute
    slider.press("Home")
    assert distances(page) == [0, 0]


def test_with_reduced_motion_the_finish_appears_without_a_race(visit):
    page = visit("?view=race&n_star=0.5", reduced_motion="reduce")
    expect(page.locator(".race .clock")).to_contain_text("t = 24.0")
    expect(page.locator(".standing")).to_contain_text("hardly a crowd")
    free = (24 / 3 + 2 * (125 / 18) ** 2 * 23) ** 0.5
    assert distances(page) == pytest.approx([free, free], rel=0.1)
    twice = "button => [1, 2].map(() => (button.click(), button.ariaLabel))"
    labels = page.get_by_role("button", name="Play the race again").evaluate(twice)
    assert labels == ["Pause the race", "Play the race"]
