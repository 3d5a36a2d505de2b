"""The Panel parts in a user's own app. tests/platforms/ tries them installed, and in JupyterLab."""

import re

from playwright.sync_api import expect

from tests.environments import CHECKOUT

EXAMPLE = CHECKOUT / "examples/panel_app.py"


def check_the_example(page):
    """Two Explorers in a template, among the user's own widget and pane."""
    dilute, crowded = page.locator(".viewer[data-frame]").first, page.locator(".viewer").last
    expect(dilute).to_contain_text("1,024 in a periodic box")
    expect(crowded).to_contain_text("2,048 in a periodic box")
    expect(page.locator("[data-figure=ocf]")).to_have_count(2)
    expect(page.get_by_text(re.compile(r"keeps its direction [3-9]\.\d times"))).to_be_visible()

    page.get_by_role("slider", name="Density").press("Home")  # our control, and their pane
    expect(page.get_by_text(re.compile(r"keeps its direction [01]\.\d times"))).to_be_visible()
    page.locator(".noUi-handle").press("End")  # their widget, and our control
    expect(page.get_by_role("textbox", name="Activity")).to_have_value("400")

    card = page.locator(".card.chart").first
    card.get_by_title("Download this figure").click()
    with page.expect_download() as download:
        card.get_by_role("button", name="SVG").click()
    assert download.value.suggested_filename.endswith("ocf.svg")
    assert "<svg" in download.value.path().read_text("utf-8")


def check_that_styles_stay_on_their_side(page):
    page.add_style_tag(content="html { font-size: 40px; letter-spacing: 9px } h2 { color: red }")
    page.evaluate("document.body.insertAdjacentHTML('beforeend', '<p id=own class=splash>A</p>')")
    expect(page.locator("#own")).to_have_css("position", "static")
    heading = page.locator(".card.chart h2").first
    expect(heading).to_have_css("font-size", "14px")
    expect(heading).to_have_css("color", "rgb(26, 32, 48)")
    expect(page.locator(".legend").first).to_have_css("letter-spacing", "normal")


def test_two_explorers_work_in_a_users_template(serve, visit):
    with serve(command=("panel", "serve", str(EXAMPLE)), path="/panel_app") as url:
        page = visit(url=url, ready=".viewer")
        check_the_example(page)
        check_that_styles_stay_on_their_side(page)
        page.close()
