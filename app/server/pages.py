"""The pages outside the dashboard. Panel's own would fetch fonts and pictures from elsewhere."""

from functools import cache
from pathlib import Path

import jinja2
import panel.auth

from .assets import page_variables
from .identity import one_password_for_all


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(Path(__file__).parent / "templates")
    environment = jinja2.Environment(loader=loader, autoescape=True)
    environment.globals.update(page_variables(), one_password_for_all=one_password_for_all)
    return environment


def message_page(heading: str, text: str) -> str:
    return _templates().get_template("message.html").render(heading=heading, text=text)


def replace_login_pages() -> None:
    """Only the defaults change, so Panel's options for templates still apply."""
    panel.auth.BASIC_LOGIN_TEMPLATE = _templates().get_template("login.html")
    panel.auth.LOGOUT_TEMPLATE = _templates().get_template("logout.html")
    panel.auth.ERROR_TEMPLATE = _templates().get_template("refused.html")
