"""The pages outside the dashboard. Panel's own would fetch fonts and pictures from elsewhere."""

from functools import cache
from pathlib import Path

import jinja2

from .assets import page_variables
from .identity import one_password_for_all


@cache
def templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    environment = jinja2.Environment(loader=loader, autoescape=True)
    environment.globals.update(page_variables(), one_password_for_all=one_password_for_all)
    return environment
