"""The project as the README installs it, on the stack of libraries that other tests do not use.

Python 3.11 gets Panel 1.9 and Bokeh 3.9, which run callbacks on the event loop. Later Pythons get
the newest, which run them in threads.
"""

import re
import sys
import tomllib
import zipfile

from packaging.requirements import Requirement
from packaging.version import Version
from playwright.sync_api import expect

from tests.environments import CHECKOUT, UV, build_wheel, finding_pythons, pins, run


def check_the_page(page):
    """A run starts, follows a slider and is measured, and another view draws."""
    expect(page.locator(".viewer[data-frame]")).to_be_visible()
    page.get_by_role("slider", name="Activity").press("End")
    page.wait_for_url(re.compile(r"\bpe=400\b"))
    expect(page.locator(".values:not(.predicted) #tau_rot b")).to_be_visible()
    expect(page.locator("[data-figure=spreading] canvas").first).to_be_visible()
    page.get_by_role("button", name="Paper", exact=True).click()
    expect(page.locator("[data-figure=fig1_msd] canvas").first).to_be_visible()
    page.close()


def test_the_wheel_holds_the_whole_dashboard_inside_its_package(tmp_path):
    with zipfile.ZipFile(build_wheel(tmp_path)) as archive:
        packaged = {name for name in archive.namelist() if ".dist-info/" not in name}
    sources = {
        f"{prefix}{path.relative_to(CHECKOUT).as_posix()}"
        for folder, prefix in (("needles", ""), ("app", "needles/"), ("assets", "needles/"))
        for path in (CHECKOUT / folder).rglob("*")
        if path.is_file() and "__pycache__" not in path.parts
    }
    assert packaged == sources


def test_the_image_has_a_pin_for_every_dependency():
    pinned = pins((CHECKOUT / "constraints.txt").read_text())
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    for needed in map(Requirement, project["dependencies"]):
        if not needed.marker or needed.marker.evaluate({"sys_platform": "linux"}):
            assert pinned.get(needed.name, "0") in needed.specifier, "run `make constraints`"


def test_the_readmes_command_opens_the_page_on_the_other_stack(serve, visit, tmp_path):
    command = r"^uvx --python (\S+) --from \. needles serve --show$"
    (python,) = re.findall(command, (CHECKOUT / "README.md").read_text(), re.M)
    newest = sys.version_info < (3, 12)
    uvx = (UV.with_name("uvx"), "--python", python if newest else "3.11", "--from", CHECKOUT)
    shown = tmp_path / "shown"
    variables = finding_pythons() | {"BROWSER": f"sh -c 'echo %s > {shown}'"}

    code = "from importlib.metadata import version; print(version('bokeh'), version('panel'))"
    bokeh, panel = run(*uvx, "python", "-c", code, env=variables).split()
    assert (Version(bokeh) >= Version("3.10")) == (Version(panel) >= Version("1.11")) == newest

    with serve("--show", launcher=uvx, env=variables) as url:
        page = visit("?n_star=8", url=url)
        assert page.evaluate("Bokeh.version") == bokeh
        check_the_page(page)
    assert shown.read_text().strip().replace("127.0.0.1", "localhost") == url
