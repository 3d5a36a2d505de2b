"""The Live view, as a visitor uses it."""

import io
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import needles
from needles import units

# What Bokeh is drawing for "figure.label": a line's points, or else the symbols'.
COLUMN = """([path, column]) => {
    const [figure, label] = path.split(".");
    const plot = document.querySelector(`[data-figure=${figure}]`)?.plot;
    const rows = (layer) => {
        const data = plot?.document.get_model_by_name(layer).data;
        return [...data?.[column] ?? []].filter((_, row) => data.label[row] === label);
    };
    return [...(rows("lines")[0] ?? rows("symbols"))];
}"""


def column(page, source, name="x"):
    return np.array(page.evaluate(COLUMN, [source, name]), dtype=float)


def wait_for(page, source, name="x", condition="c.length > 0"):
    """Waits until `condition` holds for the column c of a plot's layer."""
    page.wait_for_function(
        f"args => {{ const c = ({COLUMN})(args); return {condition}; }}",
        arg=[source, name],
        polling=100,
    )


def pixels(page):
    """The middle of the 3D view, clear of its captions."""
    box = page.locator(".viewer").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    png = page.screenshot(clip={"x": x - 100, "y": y - 100, "width": 200, "height": 200})
    return np.asarray(Image.open(io.BytesIO(png)).convert("L"), dtype=float)


def share_changed(before, after):
    return np.mean(np.abs(before - after) > 16)


def enter(page, label, text):
    field = page.get_by_role("textbox", name=label)
    field.fill(text)
    field.press("Enter")


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def unfold(page, heading):
    page.get_by_role("heading", name=heading, exact=True).click()


def drawn(page):
    """Waits until what the page has asked to draw is on the screen."""
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")


def test_it_opens_on_a_run_and_sliders_change_the_needles_and_the_curves(visit):
    page = visit(viewport={"width": 1280, "height": 720})
    expect(page.locator(".viewer .facts")).to_contain_text("2,048")
    assert "pe=125&n_star=256&kl=4&seed=1&quality=auto" in page.url
    wait_for(page, "spreading.simulation")
    wait_for(
        page,
        "spreading.simulation",
        condition=f"c.length > {len(column(page, 'spreading.simulation'))}",
    )
    for name in ("Parameters", "How fast it spreads", "The needles"):
        expect(page.get_by_role("region", name=name)).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("heading", name="faster than alone")).to_be_in_viewport(ratio=1)
    for folded in ("input[name=name]", ".long .entry", ".opener", ".fold .plot-frame"):
        expect(page.locator(folded)).to_be_hidden()
    crowded = pixels(page)
    assert crowded.std() > 15

    page.get_by_role("slider", name="Density").press("Home")
    page.get_by_role("slider", name="Activity").press("End")
    page.wait_for_url("**/?pe=400&n_star=0&**")
    expect(page.locator(".viewer .facts")).to_contain_text("side 8")
    expect(page.locator(".viewer")).to_have_attribute("data-waiting", "false")
    assert share_changed(crowded, pixels(page)) > 0.3

    # Only the new run's needles, which are free and faster, can give this.
    press(page, "MSD")
    wait_for(page, "msd.tube theory", "y", "c.at(-1) > 8.5e7")
    t, msd = (column(page, "msd.simulation", name) for name in "xy")
    ballistic = np.searchsorted(t, 0.02)
    assert msd[ballistic] == pytest.approx((400 / 18 * t[ballistic]) ** 2, rel=0.1)


def test_a_paused_run_holds_still_and_kl_redraws_it_without_a_restart(visit):
    page = visit("?n_star=0&pe=125&kl=4")
    expect(page.get_by_text("Largest gap")).to_be_visible()
    press(page, "Pause")
    expect(page.get_by_role("button", name="Resume")).to_be_visible()
    wait_for(page, "spreading.simulation")
    drawn(page)
    picture, seen = pixels(page), []
    for kl in (8, 12, 16, 20):
        before = column(page, "isf.free needle", "y")
        page.wait_for_timeout(600)  # in which a run that went on would show it
        enter(page, "Wavenumber", str(kl))
        wait_for(page, "isf.free needle", "y", f"c[100] != {before[100]}")
        seen.append((list(column(page, "spreading.simulation", "y")), page.inner_text(".detail")))
    # One snapshot and one status may have been on their way, however late they come.
    assert any(earlier == later for earlier, later in pairwise(seen))
    expect(page.locator(".phase")).to_have_text("Paused")
    assert len(seen[-1][0]) >= len(seen[0][0]) > 20
    t, simulated = (column(page, "isf.simulation", name) for name in "xy")
    bare = {"d_parallel": units.D_PARALLEL, "d_perp": units.D_PERP, "tau_rot": 1}
    assert simulated == pytest.approx(needles.isf(20, t, speed=125 / 18, **bare), abs=0.03)
    assert share_changed(picture, pixels(page)) == 0
    press(page, "Finite tube")
    expect(page.get_by_text("this project’s extension")).to_be_visible()

    page.locator(".viewer canvas").hover()
    page.mouse.wheel(0, 40)
    page.wait_for_function("scrollY > 0")  # the wheel zooms only once the view has been grasped
    page.mouse.wheel(0, -40)
    page.wait_for_function("scrollY === 0")
    page.mouse.down()
    page.mouse.move(900, 200)
    page.mouse.up()
    drawn(page)
    turned = pixels(page)
    assert share_changed(picture, turned) > 0.05
    press(page, "Zoom in")
    drawn(page)
    assert share_changed(turned, pixels(page)) > 0.05

    page.get_by_role("region", name="How fast").hover(position={"x": 130, "y": 150})
    expect(page.get_by_text("from time step")).to_be_visible()

    press(page, "Reset")
    expect(page.locator(".phase")).to_have_text("Ready")
    wait_for(page, "spreading.simulation", condition="c.length == 0")
    press(page, "Start")
    wait_for(page, "spreading.simulation")


def test_precise_extrapolates_and_every_plot_draws(visit):
    page = visit("?n_star=1&pe=400&quality=quick", viewport={"width": 1200, "height": 700})
    page.locator(".viewer").evaluate("view => view.hidden = true")  # leaves the CPU to the run
    expect(page.locator("#tau_rot")).to_contain_text("%")
    unfold(page, "Quality and seed")
    press(page, "Precise")
    expect(page.locator("#tau_rot")).to_contain_text("extrapolated")
    assert not page.locator("[data-figure=tau_rot_steps]").count()  # it is out of sight
    unfold(page, "Time-step bias")
    page.get_by_role("region", name="Towards").scroll_into_view_if_needed()
    wait_for(page, "tau_rot_steps.measured", condition="c.length == 3")
    wait_for(page, "tau_rot_steps.extrapolated", "y", "Math.abs(c[0] - 1) < 0.2")
    press(page, "Pause")
    page.get_by_role("region", name="Scaling").scroll_into_view_if_needed()
    wait_for(page, "tau_rot_scaling.your runs", condition="String(c) == '1,1'")
    for tab, source in [
        ("1 − OCF", "ocf_loss.simulation"),
        ("Along", "msd_parallel.simulation"),
        ("Exponent", "exponents.across the needle"),
        ("Deff", "d_eff_scaling.your runs"),
        ("D⊥", "d_perp_steps.fit in √dt"),
        ("OCF", "ocf.simulation"),
    ]:
        switch = page.locator(".segments").get_by_text(tab, exact=True)
        switch.evaluate("node => node.closest('.card').scrollIntoView()")
        switch.click()
        wait_for(page, source)


def test_two_tabs_do_not_affect_each_other(visit):
    small = {"viewport": {"width": 900, "height": 600}, "reduced_motion": "reduce"}
    first, second = visit("?n_star=64", **small), visit("?n_star=64", **small)
    wait_for(second, "spreading.simulation")
    enter(first, "Activity", "31")
    first.wait_for_url("**/?pe=31&**")
    press(first, "Reset")
    expect(first.locator(".phase")).to_have_text("Ready")
    expect(second.locator(".detail")).not_to_have_text(second.locator(".detail").inner_text())
    expect(second.get_by_role("textbox", name="Activity")).to_have_value("125")


def test_the_prediction_follows_a_drag_and_the_run_starts_on_release(visit):
    page = visit("?n_star=8&pe=125", reduced_motion="reduce")
    wait_for(page, "spreading.simulation")
    slider = page.get_by_role("slider", name="Density")
    box = slider.bounding_box()
    page.mouse.move(box["x"] + 0.2 * box["width"], box["y"] + box["height"] / 2)
    page.mouse.down()
    for share in (0.9, 0.7, 0.5):
        page.mouse.move(box["x"] + share * box["width"], box["y"] + box["height"] / 2)
        n_star = float(slider.get_attribute("aria-valuetext"))
        tau_rot = needles.predict(n_star, 125).tau_rot.value
        condition = (
            f"Math.abs(c[100] - {np.exp(-np.geomspace(1e-3, 1e4, 400)[100] / tau_rot)}) < 1e-6"
        )
        wait_for(page, "ocf.tube theory, predicted", "y", condition)
        expect(page.locator(".headline")).to_contain_text("Predicted")
        assert "n_star=8&" in page.url and not len(column(page, "spreading.simulation"))
    page.mouse.up()
    page.wait_for_url(f"**n_star={n_star:g}&**")
    expect(page.get_by_text("The prediction, ")).to_contain_text("this run’s value")
    wait_for(page, "ocf.tube theory")


def test_the_crowd_card_unfolds_and_refuses_what_is_too_full(visit):
    page = visit("?n_star=64", reduced_motion="reduce")
    thickness = page.get_by_role("slider", name="Thickness")
    expect(page.locator(".viewer[data-frame]")).to_be_visible()
    expect(thickness).to_be_hidden()
    unfold(page, "Crowd")
    press(page, "Mixed")
    expect(page.locator(".viewer .others")).to_have_text("750 passive")
    wait_for(page, "ocf.passive ones")
    thickness.press("End")
    expect(page.get_by_role("alert").filter(has_text="n_star must be at most 12.6")).to_be_visible()
    expect(thickness).to_have_value("0")
    assert "crowd=mixed&view=live" in page.url

    enter(page, "Thickness", "0.01")
    expect(page.locator(".values .card-foot")).to_contain_text("pressure")
    page.wait_for_url("**crowd=mixed&thickness=0.01&**")
    enter(page, "Thickness", "0.08")
    press(page, "Frozen")
    expect(page.locator(".progress")).to_contain_text("too dense to be laid out")
