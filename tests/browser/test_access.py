"""The whole page by keyboard, on a projector, on a phone, and under axe-core."""

import re

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from app.session.state import VIEWS
from tests.browser.test_live import enter, press, unfold

FOCUSED = """() => {
    const node = document.activeElement;
    const outline = getComputedStyle(node).outlineStyle;
    return { name: node.ariaLabel ?? node.textContent, outline };
}"""
MSD = "document.querySelector('[data-figure=spreading]')?.plot"


def tab_to(page, name):
    """Everything that takes the focus on the way must show it."""
    for _ in range(200):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement === document.body"):
            continue
        focused = page.evaluate(FOCUSED)
        assert focused["outline"] != "none", focused
        if name in focused["name"]:
            return
    pytest.fail(f"Tab never reaches {name}")


def operate(page, name, key="Enter"):
    tab_to(page, name)
    page.keyboard.press(key)


def test_a_run_and_a_lesson_by_keyboard_alone(visit):
    page = visit("?n_star=8", reduced_motion="reduce")
    operate(page, "Density n* slider", "Home")
    page.wait_for_url("**n_star=0&**")
    expect(page.locator(".values:not(.predicted) #tau_rot b")).to_be_visible()
    operate(page, "Pause")
    expect(page.get_by_role("button", name="Resume")).to_be_focused()
    operate(page, "Pin this run")
    expect(page.locator(".pins li")).to_have_count(1)

    tab_to(page, "The mean-square displacement over")
    page.wait_for_function(f"!!{MSD}")
    page.keyboard.press("+")
    assert page.evaluate(f"{MSD}.x_range.start") > 1.2e-2
    page.keyboard.press("0")
    page.wait_for_function(f"{MSD}.x_range.start < 1.2e-2")
    operate(page, "1 − OCF")
    expect(page.get_by_role("img", name="How much of its direction")).to_be_visible()
    expect(page.get_by_role("button", name="1 − OCF")).to_be_focused()
    operate(page, "Full screen")
    expect(page.locator("[data-enlarged]")).to_have_js_property("offsetWidth", 1440)
    page.keyboard.press("Enter")
    expect(page.locator("[data-enlarged]")).to_have_count(0)

    operate(page, "Lessons")
    expect(page.get_by_role("button", name="Start lesson 1")).to_be_visible()
    operate(page, "Explain every")
    operate(page, "Large type")
    page.wait_for_function(f"parseFloat({MSD}?.below[0].major_label_text_font_size) >= 11")
    operate(page, "Start lesson 1")
    expect(page.get_by_text("The Péclet number")).to_be_visible()
    page.wait_for_function(f"parseFloat({MSD}?.below[0].major_label_text_font_size) > 13")
    operate(page, "Nearly 2")
    operate(page, "Show the answer")
    expect(page.get_by_text("As you predicted")).to_be_visible()
    page.keyboard.press("PageDown")
    page.wait_for_url("**step=2")


WRAPPED = """() => [...document.querySelectorAll(".card-head h2, .button, .number .label")]
    .filter(node => {
        const range = document.createRange();
        range.selectNodeContents(node);
        const size = parseFloat(getComputedStyle(node).fontSize);
        return range.getBoundingClientRect().height > 2 * size;
    })
    .map(node => node.textContent)"""


OVERFLOWING = """() => [...document.querySelectorAll(".shell :is(button, input, h2, p, table)")]
    .filter(node => {
        const frame = node.closest(".card, .viewer, .stage, .shell");
        const [own, room] = [node, frame].map(one => one.getBoundingClientRect());
        return node.checkVisibility() && own.right > room.right + 1;
    })
    .map(node => node.textContent)"""
ROWS_OF_TABS = (
    "new Set([...document.querySelectorAll('nav button')].map(tab => tab.offsetTop)).size"
)


def serious_violations(page, within="html"):
    if not page.evaluate("'axe' in window"):
        page.add_script_tag(content=Axe().axe_script)
    # `preload` would fetch the style sheets of every component, for a rule on locked rotation.
    options = {"resultTypes": ["violations"], "preload": False}
    run = "async (node, options) => (await axe.run(node, options)).violations"
    found = page.locator(within).evaluate(run, options)
    return [
        (violation["id"], node["html"][:150], node["failureSummary"])
        for violation in found
        if violation["impact"] in ("serious", "critical")
        for node in violation["nodes"]
    ]


def test_large_type_shows_the_first_screen_whole_on_a_projector(visit):
    page = visit(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
    press(page, "Large type, for a projector")
    for scene in ("Tube", "Box"):
        press(page, scene)
        page.wait_for_url(f"**scene={scene.lower()}*")
        for part in (".headline", ".viewer", ".opening .chart"):
            expect(page.locator(part)).to_be_in_viewport(ratio=1)
        assert page.evaluate(OVERFLOWING) == []


@pytest.mark.parametrize(("theme", "width"), [("light", 1366), ("dark", 390)])
def test_every_view_fits_and_has_no_serious_violation(visit, theme, width):
    page = visit(
        "?n_star=0&pe=50&seed=x",
        color_scheme=theme,
        viewport={"width": width, "height": 800},
        has_touch=width < 500,
        reduced_motion="reduce",
    )
    expect(page.locator(".values:not(.predicted) #tau_rot b")).to_be_visible()
    press(page, "Pin this run")
    press(page, "Pause")
    unfold(page, "Quality and seed")
    enter(page, "Seed", "-1")
    error = page.locator(".error", has_text="seed must be")
    expect(error).to_have_css("background-color", "rgba(0, 0, 0, 0)")
    press(page, "Explain every control and plot")
    if width < 500:
        press(page, "Large type, for a projector")

    def check(where):
        assert serious_violations(page) == [], where
        assert page.evaluate("document.documentElement.scrollWidth") <= width, where
        assert (page.evaluate(OVERFLOWING), page.evaluate(ROWS_OF_TABS)) == ([], 1), where
        # Debian's system font is DejaVu Sans, the widest in common use. Long titles may wrap.
        if width > 1000 and where != "paper":
            assert page.evaluate(WRAPPED) == [], where
        unexplained = page.locator(".card:visible:not(.welcome), .number, .fields label").locator(
            "> .hint:empty"
        )
        assert unexplained.count() == 0, where

    for name, view in VIEWS.items():
        page.get_by_role("navigation").get_by_role("button", name=view.title).click()
        page.wait_for_url(f"**view={name}&**")
        expect(page.locator(".page:visible").get_by_role("heading").first).to_be_visible()
        if name in ("live", "theory", "paper"):
            page.locator(".plot-frame:visible").first.scroll_into_view_if_needed()
            expect(page.locator(".bk-Figure:visible").first).to_be_visible()
        check(name)
    press(page, "Lessons")
    press(page, "Start lesson 1")
    page.get_by_role("button", name=re.compile("^About")).click()
    press(page, "Show the answer")
    expect(page.get_by_text("The data say otherwise")).to_be_visible()
    check("lesson")
    press(page, "Share or embed this page")
    assert serious_violations(page, "dialog") == []
