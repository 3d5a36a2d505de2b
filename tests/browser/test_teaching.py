"""Lessons, pinned runs, the Theory view and sharing, as a class uses them."""

import re
from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import expect

from app.session.lessons.library import load_library
from needles.theory import moments
from tests.browser.conftest import PATIENCE_SECONDS
from tests.browser.test_live import column, enter, press, wait_for


def settings_in(page):
    return dict(parse_qsl(urlsplit(page.url).query))


def expect_scene(page, scene):
    wanted = {"view": scene.sight.view} | {
        name: f"{scene.settings[name]:g}" for name in ("pe", "n_star", "kl")
    }
    page.wait_for_url(lambda url: wanted.items() <= dict(parse_qsl(urlsplit(url).query)).items())
    if scene.sight.spotlight:
        expect(page.locator(".lit")).to_be_in_viewport(ratio=0.9)


def test_every_step_of_every_lesson(visit):
    page = visit("?view=lessons", reduced_motion="reduce")
    guide = page.get_by_role("complementary", name="Lesson")
    for number, (name, lesson) in enumerate(load_library().lessons.items(), start=1):
        press(page, f"Start lesson {number}")
        for index, step in enumerate(lesson.steps, start=1):
            expect(guide.get_by_role("heading", level=2)).to_have_text(step.title)
            expect_scene(page, step.scene)
            assert page.url.endswith(f"&lesson={name}&step={index}")
            expect(guide.locator(".answer")).to_be_hidden()
            expect(page.locator(".page:visible .values.predicted")).to_have_count(0)
            guide.locator(".options button").first.click()
            guide.get_by_role("button", name="Show the answer").click()
            expect_scene(page, step.answer_scene)
            expect(guide.locator("mark").first).to_contain_text(re.compile(r"\d"))
            expect(guide.locator(".origin")).to_contain_text(re.compile("Live|Precomputed"))
            expect(guide.locator(".options .right")).to_have_count(1)
            guide.get_by_role("button", name=re.compile("Next step|Finish")).click()
        expect(guide).to_be_hidden()
    assert number >= 7


def test_a_teachers_folder(serve, visit, tmp_path):
    text = (
        "# <b>Mine</b>\n## One\nset: n_star=0, pe=50\n### Predict\n$v$?\n### Answer\n{{ tau_rot }}"
    )
    (tmp_path / "mine.md").write_text(text)
    (tmp_path / "broken.md").write_text(text.replace("50", "fast"))
    with serve("--lessons", str(tmp_path)) as url:
        page = visit("?view=lessons", url=url, reduced_motion="reduce")
        expect(page.get_by_text("broken.md, line 3: pe must be a number")).to_be_visible()
        expect(page.get_by_role("heading", name="<b>Mine</b>")).to_be_visible()
        press(page, f"Start lesson {len(load_library().lessons) + 1}")
        expect(page.locator(".guide math")).to_be_visible()
        press(page, "Show the answer")
        assert float(page.locator(".guide mark b").inner_text()) == pytest.approx(1, abs=0.15)
        expect(page.locator(".origin")).to_contain_text("Live")
        page.close()


def test_a_shared_link_gives_the_same_step_and_run_in_a_frameless_page(visit):
    page = visit("?lesson=free-swimmer&step=2&seed=77&n_star=8", reduced_motion="reduce")
    press(page, "Share or embed this page")
    assert page.get_by_role("textbox", name="Link").input_value() == page.url
    frame = page.get_by_role("textbox", name="course page").input_value()
    source = re.search('src="(.*?)"', frame)[1].replace("&amp;", "&")
    other = visit(url=source, reduced_motion="reduce")
    expect(other.get_by_role("heading", name="Losing the way")).to_be_visible()
    expect(other.get_by_role("banner")).to_be_hidden()
    assert settings_in(other) == settings_in(page) | {"embed": "1"}

    # The shortest lags come from short stages, which soon end and then never change.
    for _ in range(5 * PATIENCE_SECONDS):
        first, second = (column(visitor, "msd.simulation", "y")[:1] for visitor in (page, other))
        if len(first) and list(first) == list(second):
            return
        page.wait_for_timeout(200)
    pytest.fail(f"The two pages show {first} and {second}")


def test_pinning_the_converter_and_the_theory_by_hand(visit):
    page = visit("?n_star=0&pe=50", reduced_motion="reduce")
    expect(page.locator(".values:not(.predicted) #tau_rot b")).to_be_visible()
    press(page, "Pin this run")
    enter(page, "Name of the pinned run", "<i>free</i>")
    enter(page, "Concentration", "8")
    expect(page.get_by_text("the rods line up")).to_be_visible()
    enter(page, "Concentration", "0.064")
    expect(page.get_by_text("the rods line up")).to_be_hidden()
    press(page, "Simulate it")
    page.wait_for_url("**/?pe=22&n_star=8&*thickness=0.005&**")
    enter(page, "Thickness", "0")
    page.get_by_role("region", name="How fast").scroll_into_view_if_needed()
    legend = page.get_by_role("region", name="How fast").get_by_text("<i>free</i>")
    expect(legend).to_be_visible()
    pinned = "spreading.&lt;i&gt;free&lt;/i&gt;"
    wait_for(page, pinned, condition="c.length > 20")
    page.get_by_role("checkbox", name="Show <i>free</i>").uncheck()
    page.get_by_role("region", name="How fast").scroll_into_view_if_needed()  # or it is not redrawn
    wait_for(page, pinned, condition="c.length === 0")
    press(page, "Remove <i>free</i>")
    expect(page.locator(".pins li")).to_have_count(0)
    press(page, "MSD")
    plot = "document.querySelector('[data-figure=msd]')?.plot"
    page.wait_for_function(f"{plot}?.document.get_model_by_name('crossovers').data.x.length === 2")

    press(page, "Theory")
    by_hand = {"speed": 9, "d_parallel": 0.1, "d_perp": 0.1, "tau_rot": 50}
    for label, value in zip(
        ("Speed", "Along", "Across", "Rotation"), by_hand.values(), strict=True
    ):
        enter(page.get_by_role("region", name="Theory by hand"), label, str(value))
    expect(page.get_by_text("They merge at kL = 0.00211")).to_be_visible()
    wait_for(page, "trial_msd.theory, your values")
    t, msd = (column(page, "trial_msd.theory, your values", name) for name in "xy")
    assert msd == pytest.approx(moments.msd(t, **by_hand), rel=1e-6)
    expect(page.get_by_text("the ISF oscillates")).to_be_visible()
    enter(page, "Wavenumber", "0.002")
    expect(page.get_by_text("the ISF decays smoothly")).to_be_visible()
    press(page, "Back to the run’s values")
    expect(page.get_by_text(re.compile(r"These are this run’s \w+ values"))).to_be_visible()
    wait_for(page, "trial_msd.theory, your values", condition="c.length === 0")
