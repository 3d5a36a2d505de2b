"""Imports within `needles` go one way, even those inside functions."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import needles

ROOT = Path(needles.__file__).parent
MODULES = {
    ".".join(path.relative_to(ROOT.parent).with_suffix("").parts): path
    for path in ROOT.rglob("*.py")
}


def imported_by(module):
    for node in ast.walk(ast.parse(MODULES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names if alias.name in MODULES)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), module.rpartition(".")[0])
            for alias in node.names:
                candidates = f"{base}.{alias.name}", base, f"{base}.__init__"
                yield from [name for name in candidates if name in MODULES][:1]


GRAPH = {module: set(imported_by(module)) for module in MODULES}


def test_modules_form_no_circle():
    order = list(TopologicalSorter(GRAPH).static_order())  # names the circle if there is one
    assert order.index("needles.engine.step") < order.index("needles.runs.run")


def test_packages_form_no_circle():
    packages = {}
    for module, imported in GRAPH.items():
        own = module.split(".")[1]
        packages.setdefault(own, set()).update({name.split(".")[1] for name in imported} - {own})
    order = list(TopologicalSorter(packages).static_order())
    assert order.index("storage") < order.index("runs")
