"""Runs once for each visitor."""

from .page import open_page

open_page().servable(title="Crowded needles", location=False)
