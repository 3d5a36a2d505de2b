"""Every view in Firefox and WebKit. Each test leaves a screenshot in build/platforms/shots."""

import io
import subprocess
import time

import numpy as np
import pytest
from PIL import Image

from app.session.state import VIEWS
from tests.environments import WORK
from tests.platforms import debian
from tests.platforms.browsers import Firefox, WebKit

DRAWN = "seen('.viewer[data-frame]').length"
# What shows that a view works. A new view fails here until it has an entry.
WORKING = {
    "live": f"{DRAWN} && plotted() >= 3 && /\\d/.test(text('.values:not(.predicted) #tau_rot b'))",
    "race": "/[1-9]/.test(text('.distance b'))",
    "theory": "plotted() >= 2",
    "lessons": "seen('.lesson-list > *').length >= 5",
    "paper": "plotted() >= 2",
    "fit": "seen('.drop').length",
    "runs": "text('.shell').includes('Nothing is kept yet')",
}


@pytest.fixture(scope="module")
def display():
    debian.need("xvfb", "libgl1-mesa-dri", "libegl1", "libgles2")
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1500x1050x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as screen:
        yield f":{screen.stdout.readline().strip()}"
        screen.terminate()


@pytest.fixture(scope="module", params=[Firefox, WebKit], ids=["firefox", "webkit"])
def window(request, server, display, tmp_path_factory):
    debian.need(*request.param.packages)
    window = request.param(tmp_path_factory.mktemp("home"), display)
    print(request.param.__name__, window.version)
    yield window
    window.close()


@pytest.fixture
def page(window, request):
    """The test fails if the page logs an error."""
    window.resize(1440, 900)
    yield window
    time.sleep(1)  # for what is fading in
    (WORK / "shots").mkdir(parents=True, exist_ok=True)
    (WORK / "shots" / f"{request.node.name}.png").write_bytes(window.screenshot())
    assert not window.errors()


@pytest.mark.parametrize("view", VIEWS)
def test_view(page, server, view):
    page.open(f"{server}?view={view}&n_star=32")
    page.until(WORKING[view])
    assert page.value("document.documentElement.scrollWidth <= innerWidth")


def test_the_tube_is_drawn(page, server):
    page.open(f"{server}?n_star=64&scene=tube")
    page.until("text('.viewer .diameter').includes('measured d')")
    canvas = "seen('.viewer canvas')[0]"
    box = page.value(f"{canvas}.getBoundingClientRect()")
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    middle = Image.open(io.BytesIO(page.screenshot())).crop((x - 80, y - 80, x + 80, y + 80))
    assert np.std(middle.convert("L")) > 10
    if isinstance(page, WebKit):  # which does not tell a page that its WebGL is emulated
        assert page.value(f"{canvas}.getContext('2d') === null"), "it was not drawn by WebGL"


def test_controls(page, server):
    page.open(f"{server}?n_star=8")
    page.until(DRAWN)
    page.drag("seen('input[type=range]')[0]", 0.6, 0.999)
    page.until("location.search.includes('pe=400')")
    page.click("buttons('16')[0]")
    page.until("location.search.includes('n_star=16')")
    page.drag("seen('.viewer canvas')[0]", 0.3, 0.6)
    page.click("seen('[aria-label=\"Switch between light and dark\"]')[0]")
    page.until("document.documentElement.dataset.theme === 'dark'")


def test_a_recording_plays(page, server):
    page.open(f"{server}?n_star=8")
    page.until(DRAWN)
    # Instead of saving the video, play it.
    play = "window.video = Object.assign(document.createElement('video'), {src: this.href})"
    page.value(f"HTMLAnchorElement.prototype.click = function () {{ {play}; video.load(); }}, 0")
    if not page.value("Boolean(window.MediaRecorder?.isTypeSupported('video/webm'))"):
        pytest.skip("this build of the browser cannot record WebM")
    page.click("seen('[aria-label=\"Record a video\"]')[0]")
    page.until("parseInt(text('.recording')) >= 3")
    page.click("seen('[aria-label=\"Stop and save the video\"]')[0]")
    assert page.until("window.video?.videoWidth") >= 1280


def test_a_fit(page, server):
    page.open(f"{server}?view=fit&n_star=0")
    page.click("buttons('Try a synthetic example')[0]")
    page.until("plotted()")
    page.click("buttons('Fit').slice(1).at(-1)")
    page.until("/\\d/.test(text('[data-parameter] b'))")


def test_exponents_are_smaller_than_their_base(page, server):
    page.open(f"{server}?lesson=free-swimmer")
    sizes = "[...e.children].map((part) => parseFloat(getComputedStyle(part).fontSize))"
    base, exponent = page.until(f"seen('math msup').map((e) => {sizes})[0]")
    assert exponent < 0.85 * base


def test_an_error_would_be_noticed(page, server):
    page.open(f"{server}?view=runs&n_star=0")
    code = "console.error('logged'); throw Error('thrown')"
    script = f"Object.assign(document.createElement('script'), {{text: `{code}`}})"
    page.value(f"document.head.append({script})")
    logged, thrown = page.errors()
    assert "logged" in logged and "thrown" in thrown
