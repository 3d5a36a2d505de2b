"""Runs once for each visitor."""

from .session import open_session

open_session().servable(title="Crowded needles")
