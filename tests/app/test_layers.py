"""Imports point down the layers of the app, and no view imports another."""

import ast
from importlib.util import resolve_name

import pytest

from needles.locations import APP

LAYERS = ["parts", "publish", "views", "session", "ui", "server"]
MODULES = [path for layer in LAYERS for path in sorted((APP / layer).rglob("*.py"))]


def imports_of(path):
    package = ".".join(path.parent.relative_to(APP.parent).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name.split(".") for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            module = resolve_name("." * node.level + (node.module or ""), package)
            yield from ([*module.split("."), alias.name] for alias in node.names)


def test_imports_point_down_and_no_view_imports_another():
    crossings = []
    for path in MODULES:
        layer, *inner = path.relative_to(APP).parts
        for target in (parts[1:] for parts in imports_of(path) if parts[0] == "app"):
            upward = target[0] not in LAYERS[LAYERS.index(layer) :]
            sideways = layer == target[0] == "views" and target[1] != inner[0]
            crossings += [f"{path} imports {'.'.join(target)}"] * (upward or sideways)
    assert len(MODULES) > 50 and not crossings


@pytest.mark.parametrize("layer", ["views", "session"])
def test_views_and_sessions_leave_panel_and_bokehs_documents_alone(layer):
    """They are changed on the event loop, which newer versions of both do not keep to."""
    used = {
        ".".join(parts[:2]) for path in (APP / layer).rglob("*.py") for parts in imports_of(path)
    }
    assert not {name for name in used if name.startswith(("panel", "bokeh"))}
