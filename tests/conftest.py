"""`pytest --fast` runs every test that slow.txt does not list, so a new test is in by default.

It ends by naming the tests that have become slow, and `--list-slow` adds them to that file.
"""

import os
from collections import Counter
from pathlib import Path

import pytest

SLOW = Path(__file__).with_name("slow.txt")
SLOW_CPU_SECONDS = 0.5  # for a test function, with all its cases and fixtures


def pytest_addoption(parser):
    parser.addoption("--fast", action="store_true", help=f"leave out what {SLOW.name} lists")
    parser.addoption("--list-slow", action="store_true", help=f"with --fast, renew {SLOW.name}")


def pytest_configure(config):
    if config.getoption("fast"):
        config.pluginmanager.register(FastTests(config))


def _cpu_seconds():
    return sum(os.times()[:4])  # with child processes


def _function(item):
    return item.nodeid.split("[")[0]


class FastTests:
    def __init__(self, config):
        self.config, self.listed = config, set(SLOW.read_text().split())
        self.spent, self.shared_fixtures = Counter(), Counter()

    def pytest_ignore_collect(self, collection_path):
        return any(collection_path == self.config.rootpath / name for name in self.listed) or None

    def pytest_collection_modifyitems(self, items):
        self.config.hook.pytest_deselected(items=[i for i in items if _function(i) in self.listed])
        items[:] = [item for item in items if _function(item) not in self.listed]

    def pytest_collection_finish(self):
        """Or the first test that needs the kernels would be taken for a slow one."""
        from needles.runs.warmup import warm_up

        warm_up()

    @pytest.hookimpl(wrapper=True)
    def pytest_fixture_setup(self, fixturedef):
        before = _cpu_seconds()
        try:
            return (yield)
        finally:
            if fixturedef.scope != "function":
                self.shared_fixtures[fixturedef.baseid, fixturedef.argname] = (
                    _cpu_seconds() - before
                )

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_protocol(self, item):
        name, before = _function(item), _cpu_seconds()
        if name not in self.spent:  # left alone, it would have to build what others built for it
            self.spent[name] = sum(
                seconds
                for (scope, fixture), seconds in self.shared_fixtures.items()
                if name.startswith(scope) and fixture in item.fixturenames
            )
        try:
            return (yield)
        finally:
            self.spent[name] += _cpu_seconds() - before

    def pytest_terminal_summary(self, terminalreporter):
        slow = {name: seconds for name, seconds in self.spent.items() if seconds > SLOW_CPU_SECONDS}
        if self.config.getoption("list_slow"):
            names = sorted(filter(self._exists, self.listed | set(slow)))
            SLOW.write_text("".join(f"{name}\n" for name in names))
        if slow:
            terminalreporter.section(f"slow: `make check ARGS=--list-slow` adds to {SLOW.name}")
        for name, seconds in slow.items():
            terminalreporter.line(f"{seconds:5.1f} s of CPU  {name}")

    def _exists(self, name):
        file, *functions = name.split("::")
        path = self.config.rootpath / file
        return path.exists() and (not functions or f"def {functions[-1]}(" in path.read_text())
