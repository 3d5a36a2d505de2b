"""The lower bounds in pyproject.toml. That of numba is also what Intel Macs get."""

import tomllib

import pytest
from packaging.requirements import Requirement
from packaging.version import Version

from tests.browser.deploy.test_install import check_the_page
from tests.environments import CHECKOUT, install, installed, new_environment, own_kernels, run

PROJECT = CHECKOUT / "pyproject.toml"


def lower_bounds():
    project = tomllib.loads(PROJECT.read_text())["project"]
    extras = project["optional-dependencies"]
    lines = [*project["dependencies"], *extras["dask"], *extras["oauth"]]
    needed = [Requirement(line) for line in lines]
    bounds = {r.name: s.version for r in needed for s in r.specifier if s.operator == ">="}
    assert set(bounds) == {r.name for r in needed}, "a dependency has no lower bound"
    return bounds


def run_tests(python, name, *arguments):
    options = ("-q", "--tb=short", "-p", "no:cacheprovider")
    print(run(python, "-m", "pytest", *options, *arguments, cwd=CHECKOUT, env=own_kernels(name)))


@pytest.fixture(scope="module")
def lowest():
    python, bounds = new_environment("lowest", "3.11"), lower_bounds()
    exactly = [f"{name}=={version}" for name, version in bounds.items()]
    install(python, "--editable", f"{CHECKOUT}[dev]", *exactly)
    versions = installed(python)
    assert all(Version(versions[name]) == Version(bounds[name]) for name in bounds)
    return python


def test_the_engine_at_the_lowest_versions(lowest):
    run_tests(lowest, "lowest", "tests/engine")


def test_the_fast_tests_at_the_lowest_versions(lowest):
    run_tests(lowest, "lowest", "--fast", "--ignore=tests/engine")


def test_the_page_at_the_lowest_versions(lowest, serve, visit):
    with serve(launcher=(lowest, "-m"), env=own_kernels("lowest")) as url:
        check_the_page(visit("?n_star=8", url=url))
