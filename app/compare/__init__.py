"""Pinned runs, whose curves stay while the sliders move on."""
