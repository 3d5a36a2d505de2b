"""Downloading a run and its figures, and opening a run file again."""

import csv
from dataclasses import replace
from pathlib import Path

import numpy as np
from matplotlib.image import imread
from playwright.sync_api import expect

from needles.runs.runfile import load_run, read_results
from needles.runs.simulate import complete

UNFINISHED = Path(__file__).parents[1] / "fixtures/run_format_1.h5"


def download(page, label, within=None):
    with page.expect_download() as event:
        (within or page).get_by_role("button", name=label, exact=True).click()
    return event.value


def upload(page, name, contents):
    file = {"name": name, "mimeType": "application/x-hdf5", "buffer": contents}
    page.get_by_label("Open a run file").set_input_files(file)


def outcome(snapshot):
    return replace(snapshot, moves_per_cpu_second=None, kl=()).to_dict()


def test_an_opened_run_goes_on_is_extended_and_is_downloaded_in_every_format(visit):
    import gsd.hoomd

    page = visit("?n_star=8&pe=312&kl=9", reduced_motion="reduce")
    contents, files = UNFINISHED.read_bytes(), page.get_by_role("group", name="Files")
    files.get_by_role("heading").click()
    upload(page, "<b>cut.h5", contents[:5000])
    expect(files.get_by_role("alert")).to_contain_text("<b>cut.h5 is truncated")
    assert "n_star=8" in page.url

    upload(page, "mine.h5", contents)
    expect(files).to_contain_text("Opened mine.h5")
    page.wait_for_url("**/?pe=125&n_star=16&**")
    page.get_by_role("button", name="Run twice as long").click()
    expect(page.locator(".progress")).to_contain_text("1.2 of 1.2")
    expect(page.locator(".phase")).to_have_text("Finished")

    expected = complete(load_run(contents).lengthened(1.2))
    saved = download(page, "Run file")
    assert saved.suggested_filename == "needles_n16_pe125_seed1.h5"
    assert outcome(read_results(saved.path()).snapshot) == outcome(expected)
    assert load_run(saved.path()).finished
    with download(page, "CSV").path().open() as stream:
        msd = [float(row["value"]) for row in csv.DictReader(stream) if row["quantity"] == "msd"]
    assert msd == list(expected.curves.msd.value)
    with gsd.hoomd.open(download(page, "GSD").path()) as frames:
        assert (len(frames), frames[-1].particles.N) == (101, expected.plan.needles)

    card = page.get_by_role("region", name="How fast")
    card.get_by_role("button", name="Download this figure").click()
    pixels = imread(download(page, "PNG", card).path(), format="png")[..., :3]
    assert (np.ptp(pixels, axis=2) > 0.4).sum() > 1000  # coloured curves, and not just axes
    card.get_by_role("button", name="Download this figure").click()
    assert "<svg" in download(page, "SVG", card).path().read_text()
