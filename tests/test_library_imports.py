"""Imports within `needles` go one way, even those inside functions."""

import ast
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import needles
from needles.locations import APP

LAYERS = (
    "engine theory storage reading",
    "measure limits",
    "runs",
    "figures export",
    "atlas results",
    "fit api simulation",
    "tracks",
    "__init__ panel",
    "commands",
    "cli",
    "__main__",
)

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


def test_a_package_imports_only_from_the_layers_below_it():
    level = {name: index for index, layer in enumerate(LAYERS) for name in layer.split()}
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} <= level.keys()
    for module, imported in GRAPH.items():
        own = module.split(".")[1]
        for other in {name.split(".")[1] for name in imported} - {own}:
            shared = other not in level  # errors, parameters, quantities and the like
            assert shared or level[other] < level.get(own, 0), f"{module} imports {other}"


def test_tracks_do_not_use_the_readers_of_fits():
    of_tracks = [GRAPH[module] for module in GRAPH if module.startswith("needles.tracks")]
    assert not [name for names in of_tracks for name in names if ".fit.readers" in name]


def test_no_two_classes_have_one_name():
    paths = [*MODULES.values(), *APP.rglob("*.py")]
    trees = [ast.parse(path.read_text("utf-8")) for path in paths]
    names = [node.name for tree in trees for node in tree.body if isinstance(node, ast.ClassDef)]
    assert [name for name, count in Counter(names).items() if count > 1 and name[0] != "_"] == []
