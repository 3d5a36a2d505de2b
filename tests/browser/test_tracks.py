import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.test_fit import card, upload, value_of
from tests.tracks.swimmers import swim, table

DUMP = Path(__file__).parents[1] / "fixtures/lammps/rods.dump"


def answer(page, label, text):
    page.get_by_label(label).locator("visible=true").fill(text)
    page.keyboard.press("Enter")


def test_a_dump_is_measured_exported_and_simulated(visit):
    page = visit("?view=fit")
    upload(page, "<b>rods.dump", DUMP.read_bytes())
    understood = card(page, "What was understood")
    for words in ("<b>rods.dump", "30 tracks in three dimensions", "Give the time step"):
        expect(understood).to_contain_text(words)
    answer(page, "Frame rate", "20")
    expect(page.locator("[data-parameter=tau_rot]")).to_contain_text(re.compile(r"± [\d.]+ s$"))
    assert value_of(page, "tau_rot") == pytest.approx(2, rel=0.1)
    for name in ("Mean-square displacement", "Along and across the rod"):
        expect(card(page, name).locator("canvas").first).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="JSON").click()
    assert json.loads(download.value.path().read_text())["points"] == 3030

    answer(page, "Filament length", "3")
    page.get_by_role("button", name="Simulate these needles").click()
    expect(page).to_have_url(re.compile(r"pe=27\.\d&.*view=live"))  # 6 × 3 / (2/3)


def test_a_table_without_headings_is_asked_about_and_gives_way_to_an_isf(visit):
    page = visit("?view=fit")
    upload(page, "bare.csv", table(swim()[0]).to_csv(header=False, index=False).encode())
    page.get_by_label("Kind of data").locator("visible=true").select_option("tracks")
    expect(page.get_by_role("alert")).to_contain_text("no columns are headed x and y")
    answer(page, "Columns", "track,frame,x,y")
    assert value_of(page, "speed") == pytest.approx(0.25, rel=0.05)

    page.get_by_role("button", name="Try a synthetic example").click()
    expect(card(page, "Model")).to_be_visible()
    expect(card(page, "Result: tracks")).to_be_hidden()
