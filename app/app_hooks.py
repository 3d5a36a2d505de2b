"""Panel calls these as the server starts and stops."""

# Importing `session` here spares the first visitor that wait, and defines every component before
# any browser connects.
from . import compute, session  # noqa: F401


def on_server_loaded(_: object) -> None:
    compute.start()
