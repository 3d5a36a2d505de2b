import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from benchmarks.cells import Film
from tests.browser.test_fit import TABLE, card, press_fit, upload, value_of
from tests.tracks.swimmers import swim, table

DUMP = Path(__file__).parents[1] / "fixtures/lammps/rods.dump"


def answer(page, label, text):
    page.get_by_label(label).locator("visible=true").fill(text)
    page.keyboard.press("Enter")


def assert_drawn(page, name):
    card(page, name).scroll_into_view_if_needed()
    expect(card(page, name).locator("canvas").first).to_be_visible()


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
        assert_drawn(page, name)
    with page.expect_download() as download:
        page.get_by_role("button", name="JSON").click()
    assert json.loads(download.value.path().read_text())["points"] == 3030

    answer(page, "Filament length", "3")
    expect(page.get_by_text(re.compile(r"Pe = 27\.\d"))).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("button", name="JSON").click()
    assert round(json.loads(download.value.path().read_text())["simulation"]["pe"]) in (27, 28)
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


def test_films_are_one_set_whose_swimmers_can_be_analysed_alone(visit):
    page = visit("?view=fit")
    files = []
    for name, speed in (("=<b>fast.csv", 3), ("idle.csv", 0)):
        cells = Film(tracks=15, speed=speed, seed=speed).table()
        files.append({"name": name, "mimeType": "text/csv", "buffer": cells.to_csv().encode()})
    page.get_by_label("Data files").set_input_files(files)
    expect(card(page, "Result: tracks")).to_contain_text("Analyse the swimmers alone")
    expect(card(page, "Each track")).to_contain_text("15 swimming, 15 not swimming")
    expect(card(page, "Each track")).to_contain_text("=<b>fast")
    assert_drawn(page, "Speeds of the tracks")
    assert value_of(page, "motile_fraction") == 0.5

    card(page, "Tracks").get_by_label("Analyse").select_option("yes")
    expect(card(page, "Result: tracks")).to_contain_text("Only the swimmers are analysed: 15 of 30")
    assert value_of(page, "speed") == pytest.approx(3 / 20, rel=0.03)
    with page.expect_download() as download:
        card(page, "Each track").get_by_role("button", name="Table").click()
    rows = download.value.path().read_text("utf-8-sig").splitlines()
    assert len(rows) == 31 and rows[1].startswith("'=<b>fast")


def test_a_changed_fit_is_out_of_date_and_the_next_file_starts_afresh(visit):
    page, beads = visit("?view=fit"), TABLE.replace(";0.5;1;2", ";q=0.5 1/um;q=1 1/um;q=2 1/um")
    upload(page, "beads.csv", beads.encode())
    page.get_by_role("button", name="Diffusion").click()
    expect(page.get_by_text("3 q from 0.5 to 2 1/µm, 30 lags")).to_be_visible()
    press_fit(page)
    assert value_of(page, "diffusivity") == pytest.approx(0.6, rel=0.02)
    stale, fixed = page.get_by_text("Out of date."), page.get_by_label("D (µm")
    expect(stale).to_be_hidden()
    for text, shown in (("2", True), ("", False), ("3", True)):
        fixed.fill(text)
        page.keyboard.press("Enter")
        expect(stale).to_be_visible(visible=shown)
    page.get_by_label("Spread of sizes").select_option("yes")

    upload(page, "next.csv", beads.encode())
    expect(card(page, "What was understood")).to_contain_text("next.csv")
    expect(fixed).to_have_value("")
    expect(page.get_by_label("Spread of sizes")).to_have_value("")
    expect(stale).to_be_hidden()
