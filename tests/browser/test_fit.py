import json
import re

import numpy as np
import pytest
from playwright.sync_api import expect
from scipy import special

Q, T = [0.5, 1, 2], np.geomspace(0.01, 20, 30)
VALUES = np.random.default_rng(0).normal(np.exp(-0.6 * np.outer(T, np.square(Q))), 0.002)
TABLE = "lag (s);0.5;1;2\n" + "".join(
    ";".join(f"{x:.5f}" for x in row) + "\n" for row in np.column_stack([T, VALUES])
)


def upload(page, name, content):
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    page.get_by_label("Data files").set_input_files(file)


def card(page, name):
    return page.get_by_role("region", name=name, exact=True)


def press_fit(page):
    card(page, "Model").get_by_role("button", name="Fit", exact=True).click()


def value_of(page, parameter):
    return float(page.locator(f"[data-parameter={parameter}] b").inner_text())


def test_an_upload_is_asked_about_then_shown_fitted_and_exported(visit):
    page = visit("?view=fit")
    # The padding takes the upload over several pieces.
    padding = ("# " + "x" * 1000 + "\n") * 1200
    upload(page, "<b>beads.csv", (padding + TABLE.replace(".", ",")).encode("utf-16"))
    expect(page.get_by_role("alert")).to_contain_text("<b>beads.csv: the unit of q is not stated")
    page.get_by_label("Unit of q").select_option("1/µm")
    expect(page.get_by_text("3 q from 0.5 to 2 1/µm, 30 lags")).to_be_visible()
    expect(card(page, "All wave numbers").locator("canvas").first).to_be_visible()

    page.get_by_role("button", name="Diffusion").click()
    page.get_by_label("Least q").fill("0,9")
    press_fit(page)
    assert value_of(page, "diffusivity") == pytest.approx(0.6, rel=0.02)
    for name in ("Data and fit", "Residuals"):
        expect(card(page, name).locator("canvas").first).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="JSON").click()
    assert json.loads(download.value.path().read_text())["data"]["q"] == [1, 2]


def test_bad_files_are_named_and_pasted_text_still_works(visit):
    page = visit("?view=fit")
    for name, content, cause in [
        ("empty.csv", b"", "it is empty"),
        ("cut.csv", TABLE[:-12].encode(), "truncated"),
        ("cut.xlsx", b"PK\x03\x04", "truncated"),
        ("film.tif", b"II*\x00", "an image"),
    ]:
        upload(page, name, content)
        expect(page.get_by_role("alert")).to_contain_text(re.compile(f"{name}: .*{cause}"))

    page.get_by_label("Paste a table").evaluate(
        """(area, text) => {
            const clipboardData = new DataTransfer();
            clipboardData.setData("text/plain", text);
            area.dispatchEvent(new ClipboardEvent("paste", { clipboardData }));
        }""",
        "q in 1/µm\n" + TABLE.replace(";", "\t"),
    )
    expect(page.get_by_text("pasted text: lags down the rows")).to_be_visible()


def test_swimmers_in_a_plane_are_pointed_out_and_the_choice_of_q_can_be_overridden(visit):
    q, t = np.array([0.01, 0.4, 0.6, 0.9, 1.3, 2]), np.geomspace(0.01, 3, 50)
    isf = special.j0(15 * np.outer(t, q)) * np.exp(-0.3 * np.outer(t, q**2))
    values = np.random.default_rng(0).normal(100 * (1 - isf) + 3, 0.5)
    rows = [["t (ds)", *(f"D(q={k} 1/um)" for k in q)], *np.column_stack([10 * t, values])]
    page = visit("?view=fit")
    upload(page, "wall.csv", "".join(";".join(map(str, row)) + "\n" for row in rows).encode())
    expect(page.get_by_role("alert")).to_contain_text("'t (ds)' is not wholly understood")
    page.get_by_label("Unit of the lags").fill("0.1 s")
    page.keyboard.press("Enter")

    page.get_by_role("button", name="Swimmers").click()
    press_fit(page)
    expect(page.get_by_text("Motion in a plane fits clearly better")).to_be_visible()
    expect(page.get_by_text("1 q (0.01 1/µm): too slow for the lags")).to_be_visible()

    page.locator("[name=dimensions]").select_option("2")
    page.locator("[name=all_q]").select_option("yes")
    press_fit(page)
    expect(card(page, "Result: swimmers in a plane")).to_contain_text("6 q from 0.01 to 2")
    assert value_of(page, "speed") == pytest.approx(15, rel=0.01)


def test_a_fitted_needle_sets_the_sliders(visit):
    page = visit("?view=fit")
    page.get_by_role("button", name="Try a synthetic example").click()
    page.locator("[name=d_parallel]").fill("0.3")
    page.locator("[name=speed]").fill("4")
    press_fit(page)
    assert value_of(page, "tau_rot") == pytest.approx(30, rel=0.03)

    page.get_by_label("Filament length").fill("5")
    page.get_by_role("button", name="Simulate these needles").click()
    # Pe = 4 × 5 / 0.2, and τ_rot is 4.3 τ_rot⁰, which the reference runs put between 128 and 256.
    expect(page).to_have_url(re.compile(r"pe=100&.*view=live"))
    assert 128 < float(re.search(r"n_star=([\d.]+)", page.url)[1]) < 256
