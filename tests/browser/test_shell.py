"""Links, themes, small screens, and the ways to start the server."""

from playwright.sync_api import expect

from needles.locations import APP

AXIS_COLOUR = (
    "document.querySelector('[data-figure=spreading]')?.plot.below[0].major_label_text_color"
)


def test_bad_values_are_named_and_good_ones_kept(visit):
    page = visit("?pe=999&n_star=8&kl=<b>x</b>", reduced_motion="reduce")
    notice = page.locator(".notice")
    expect(notice).to_contain_text("pe must be a number from 0 to 400, not '999'")
    expect(notice).to_contain_text("not '<b>x</b>'")
    assert "pe=125&n_star=8&kl=4" in page.url
    page.get_by_role("button", name="Dismiss").click()
    expect(notice).to_be_hidden()

    density = page.get_by_role("textbox", name="Density")
    density.fill("5000")
    density.press("Enter")
    expect(page.get_by_text("n_star must be a number from 0 to 2048")).to_be_visible()
    assert "n_star=8&" in page.url
    density.fill("12.5")
    density.press("Enter")
    page.wait_for_url("**/?pe=125&n_star=12.5&**")
    expect(page.get_by_text("n_star must be")).to_be_hidden()


def test_a_phone_in_the_dark(visit):
    page = visit("?n_star=8", viewport={"width": 390, "height": 800}, color_scheme="dark")
    expect(page.locator("html")).to_have_attribute("data-theme", "dark")
    expect(page.locator(".viewer[data-frame]")).to_be_in_viewport()
    page.get_by_role("region", name="How fast").scroll_into_view_if_needed()
    page.wait_for_function(f"{AXIS_COLOUR} > '#8'")
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    plot = page.get_by_role("region", name="How fast").locator(".bk-Figure").bounding_box()
    assert min(plot["width"], plot["height"]) > 200
    page.get_by_role("button", name="Switch between light and dark").click()
    page.get_by_role("region", name="How fast").scroll_into_view_if_needed()
    page.wait_for_function(f"{AXIS_COLOUR} < '#8'")


def test_panel_serve_works_in_a_checkout(serve, visit):
    command = ("panel", "serve", str(APP), "--address", "127.0.0.1")
    with serve(command=command, path="/app") as url:
        page = visit("?n_star=8", url=url)
        expect(page.locator(".viewer[data-frame]")).to_be_visible()
        page.close()


def test_the_page_also_works_by_its_numeric_address(server, visit):
    page = visit("?n_star=8", url=server.replace("localhost", "127.0.0.1"))
    expect(page.locator(".viewer[data-frame]")).to_be_visible()
