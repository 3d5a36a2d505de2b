"""What the app relies on inside Panel, Bokeh and Tornado. Run it first after upgrading them."""

import ast
import inspect
from types import SimpleNamespace

import panel.auth
import panel.io.document
import pytest
from bokeh.document import Document
from bokeh.server.contexts import ServerSession
from bokeh.server.tornado import BokehTornado
from bokeh.util.token import generate_jwt_token, get_session_id, get_token_payload

from app.server import internals, routes
from app.server.login import Login
from app.server.transfers import PageFiles
from app.server.websocket import Socket
from needles.locations import APP

OF_NAMED_TUPLES = {"_replace", "_asdict", "_fields", "_make", "_field_defaults"}


def is_private(name):
    return name.startswith("_") and not name.startswith("__")


def test_one_module_uses_one_private_name():
    used, ours = set(), set(OF_NAMED_TUPLES)
    for path in APP.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            match node:
                case ast.Attribute(value=ast.Name(id="self"), attr=name, ctx=ast.Store()):
                    ours.add(name)
                case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name):
                    ours.add(name)
                case ast.Name(id=name, ctx=ast.Store()):
                    ours.add(name)
                case ast.Attribute(attr=name) | ast.alias(name=name) if is_private(name):
                    used.add((path.name, name))
    assert {use for use in used if use[1] not in ours} == {
        ("internals.py", name) for name in ("_token", "_send_msg", "_process_event", "_loaded")
    }


@pytest.mark.parametrize("kind", [Socket, routes.Page, PageFiles, Login])
def test_no_private_method_is_overridden(kind):
    ours = [base for base in kind.__mro__ if base.__module__.startswith("app.")]
    methods = {name for base in ours for name, value in vars(base).items() if callable(value)}
    theirs = {name for base in kind.__mro__ if base not in ours for name in vars(base)}
    assert not list(filter(is_private, methods & theirs))


def test_a_session_hands_out_its_renewed_token():
    token = generate_jwt_token("page", expiration=-10, extra_payload={"kept": 1})
    session = ServerSession("page", Document(), io_loop=object(), token=token)
    server = SimpleNamespace(secret_key=None, sign_sessions=False, session_token_expiration=300)
    internals.renew_token(session, server)
    before, after = get_token_payload(token), get_token_payload(session.token)
    assert get_session_id(session.token) == "page" and after["kept"] == 1
    assert after["session_expiry"] > before["session_expiry"] + 300


def test_panel_schedules_its_collection_under_the_name_that_the_lobby_cancels():
    assert "schedule_task('gc.collect'" in inspect.getsource(panel.io.document)


def test_panels_handlers_have_the_names_that_are_replaced():
    handlers = panel.auth.BasicLoginHandler, panel.auth.LogoutHandler, panel.auth.OAuthLoginHandler
    pages = [internals.our_pages(handler, str).values() for handler in handlers]
    assert [list(names) for names in pages] == [["login.html"], ["logout.html"], ["refused.html"]]
    assert isinstance(panel.auth.OAuthLoginHandler._redirect_uri, property)


def test_only_our_app_takes_our_routes():
    server = BokehTornado({"/ours": lambda _: None, "/other": lambda _: None})
    context = server.applications["/ours"]

    def handlers(path):
        rules = server.wildcard_router.rules
        return {rule.target for rule in rules if rule.matcher.regex.pattern.startswith(path)}

    before = handlers("/other")
    routes.install(internals.server_of(context), context)
    assert {Socket, routes.Page} <= handlers("/ours")
    assert not any("Autoload" in handler.__name__ for handler in handlers("/ours"))
    assert handlers("/other") == before
