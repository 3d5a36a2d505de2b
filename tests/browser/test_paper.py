"""The Paper view, as a visitor uses it."""

import re

from playwright.sync_api import expect

from needles.atlas import shipped
from needles.atlas.paper import PANELS
from tests.browser.test_live import wait_for

PLACE_ON_SCREEN = """([name, x, y]) => {
  const view = Bokeh.index.find_one(document.querySelector(`[data-figure=${name}]`).plot);
  view.el.scrollIntoView({block: "center"});
  const {left, top} = view.el.getBoundingClientRect();
  return [left + view.frame.x_scale.compute(x), top + view.frame.y_scale.compute(y)];
}"""


def test_a_clicked_point_runs_live_and_then_joins_the_figures(visit):
    page = visit("?view=paper", reduced_motion="reduce")
    expect(page.locator("[data-figure=fig1_msd]")).to_be_visible()
    assert not page.locator("[data-figure=map_theory]").count()  # it is out of sight
    for name, card in zip(PANELS, page.locator(".card.figure").all(), strict=True):
        card.scroll_into_view_if_needed()
        expect(card.locator(f"[data-figure={name}] canvas").first).to_be_attached()
    rotation = page.get_by_role("region", name="Rotation time")
    expect(rotation).to_contain_text("predicted slope 2")
    expect(rotation).not_to_contain_text("your runs")

    page.get_by_role("group", name="Across densities").get_by_role("button", name="312").click()
    page.locator(".card.figure").first.scroll_into_view_if_needed()
    msd = page.get_by_role("region", name="Mean-square displacement, Pe = 312")
    msd.get_by_role("button", name="Download this figure").click()
    with page.expect_download() as download:
        msd.get_by_role("button", name="SVG").click()
    assert "Pe = 312" in download.value.path().read_text()

    tau_rot = shipped.point(64, 312).estimates.tau_rot.value
    place = page.evaluate(PLACE_ON_SCREEN, ["fig2c_tau_rot", 64, tau_rot])
    page.mouse.move(*place)
    expect(page.get_by_text(re.compile(r"n\* = 64, Pe = 312\s*atlas, precomputed"))).to_be_visible()
    page.mouse.click(*place)
    page.wait_for_url("**/?pe=312&n_star=64&*view=live*")
    expect(page.locator(".values:not(.predicted) #tau_rot b")).to_be_visible()

    page.get_by_role("button", name="Paper", exact=True).click()
    rotation.scroll_into_view_if_needed()
    expect(rotation).to_contain_text("your runs")
    wait_for(page, "fig2c_tau_rot.your runs", condition="String(c) == '64'")
    msd.scroll_into_view_if_needed()
    expect(msd).to_contain_text("your run, n* = 64")
