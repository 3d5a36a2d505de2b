"""Additions to the Live view. Each is called with the view, once for each visitor."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from ..files.card import add_files
from ..kept.card import add_keeping

if TYPE_CHECKING:
    from .view import LiveView

TOOLS: "list[Callable[[LiveView], None]]" = [add_files, add_keeping]
