"""Back, Forward and reloading, and a page inside a course's."""

from playwright.sync_api import expect

from tests.browser.test_live import press, wait_for
from tests.browser.test_teaching import settings_in


def test_back_and_forward_go_through_views_and_steps_and_a_reload_loses_nothing(visit):
    page = visit("?n_star=0&pe=50", reduced_motion="reduce")
    guide, current = page.locator(".guide"), page.locator("nav [aria-current]")
    wait_for(page, "spreading.simulation")
    press(page, "Pin this run")
    press(page, "MSD")
    page.wait_for_url("**plots=msd")
    entries = page.evaluate("history.length")
    press(page, "Watch the race")
    race = page.locator(".race-settings")  # until it has come, the Live view's are the last
    race.get_by_role("group", name="Activity Pe presets").get_by_text("62").click()
    page.wait_for_url("**pe=62*view=race*")
    assert page.evaluate("history.length") == entries + 1
    page.go_back()
    page.wait_for_url("**pe=62*view=live*")  # the run that was chosen meanwhile goes on

    press(page, "First lesson")
    expect(page.locator(".opening .plot-frame")).to_have_attribute(
        "data-cover", "Shown with the answer"
    )
    expect(
        page.locator(".bk-Figure:visible, .estimates b:visible, .headline:visible")
    ).to_have_count(0)
    press(page, "Paper")
    press(page, "Back to the question")
    press(page, "Show the answer")
    press(page, "Next step")
    expect(guide).to_contain_text("2 of")
    page.go_back()
    expect(guide).to_contain_text("1 of")
    expect(guide.locator(".right")).to_be_visible()

    page.reload()
    expect(guide.locator(".right")).to_be_visible()
    expect(page.locator(".pins li")).to_have_count(1)
    page.evaluate("history.go(-3)")
    expect(guide).to_be_hidden()
    expect(current).to_have_text("Live")
    expect(page.get_by_role("textbox", name="Activity")).to_have_value("62")
    press(page, "Share or embed this page")
    expect(page.get_by_role("dialog")).to_contain_text("It leaves out your pinned runs")
    page.evaluate("history.go(4)")
    expect(guide).to_contain_text("2 of")
    expect(guide.locator(".answer")).to_be_hidden()
    assert settings_in(page)["step"] == "2"


def test_an_embedded_lesson_leaves_its_hosts_place_and_history_alone(visit, server):
    page = visit("health", ready="body", reduced_motion="reduce")
    source = f"{server}?lesson=free-swimmer&step=2&embed=1"
    page.evaluate(
        "html => document.body.innerHTML = html",
        f'<iframe src="{source}" style="margin-block: 700px; width: 1300px; height: 600px">',
    )
    frame, entries = page.frame_locator("iframe"), page.evaluate("history.length")
    frame.get_by_role("button", name="Show the answer").dispatch_event("click")
    expect(frame.locator(".lit")).to_contain_text("Orientation")
    page.frames[1].wait_for_function("scrollY > 100")
    frame.get_by_role("button", name="Next step").dispatch_event("click")
    expect(frame.locator(".guide")).to_contain_text("3 of")
    assert page.evaluate("[scrollY, history.length]") == [0, entries]
