"""What the load tests do as a visitor: by script or in Chromium, on this checkout or the release.

A move is answered once the plots show its prediction. The release has none, so there it is enough
that the control and the free needle's ISF have followed.
"""

import math
import re
import runpy
from typing import Any, Protocol

from needles import predict
from needles.parameters import TABLE

from .servers import HERE, Server
from .visitor import Visitor

PATIENCE_SECONDS = 120


class Player(Protocol):
    async def arrive(self, settings: dict[str, float]) -> None:
        """Returns once the first screen's plots are there."""

    async def move(self, name: str, settings: dict[str, float]) -> None:
        """Sets one control to its value in `settings`, and returns once that is answered."""

    async def report(self) -> tuple[float, bool]:
        """How much of the run is done, and whether the page shows a measured τ_rot."""

    async def leave(self) -> None: ...


def _read(progress: str, estimates: str) -> tuple[float, bool]:
    row = re.findall(r'id="tau_rot".*?</tr>', estimates, re.DOTALL)[0]
    return float(
        re.findall(r"width: ([\d.e-]+)%", progress)[0]
    ), "<b>" in row and "predicted" not in row


def _query(settings: dict[str, float]) -> str:
    return "&".join(f"{name}={value}" for name, value in settings.items())


def _tau_rot(settings: dict[str, float]) -> float:
    return predict(settings["n_star"], settings["pe"]).tau_rot.value or 0


class Script:
    def __init__(self, server: Server) -> None:
        self.visitor = Visitor(server.port)

    async def arrive(self, settings: dict[str, float]) -> None:
        visitor = self.visitor
        await visitor.open(_query(settings))
        await visitor.until(lambda: all(map(visitor.plot, ("ocf", "isf"))), PATIENCE_SECONDS)

    async def move(self, name: str, settings: dict[str, float]) -> None:
        visitor, tau_rot = self.visitor, _tau_rot(settings)

        def free_needle() -> bytes:
            traces = (visitor.plot("isf") or {})["traces"]
            return next(trace["y"] for trace in traces if trace["label"] == "free needle")

        def answered() -> bool:
            if name == "kl":
                return free_needle() != before
            return math.isclose((visitor.plot("ocf") or {})["labels"][0][0], tau_rot)

        before = free_needle()
        visitor.tell(visitor.find("ui/number.js", TABLE[name].label), settings[name])
        await visitor.until(answered, PATIENCE_SECONDS)

    async def report(self) -> tuple[float, bool]:
        found = (self.visitor.find("ui/text.js", text) for text in ("progressbar", 'id="tau_rot"'))
        return _read(*(self.visitor.values(name)["html"] for name in found))

    async def leave(self) -> None:
        self.visitor.close()


class ReleaseScript(Script):
    """Speaks through the release's own scripted visitor."""

    def __init__(self, server: Server) -> None:
        self.visitor: Any = runpy.run_path(str(server.tree / "benchmarks/visitor.py"))["Visitor"](
            server.port
        )

    async def arrive(self, settings: dict[str, float]) -> None:
        await self.visitor.open(_query(settings))
        await self.visitor.until(lambda: self.visitor.find("isf.free"), PATIENCE_SECONDS)

    async def move(self, name: str, settings: dict[str, float]) -> None:
        visitor = self.visitor
        control, curve = visitor.find("Number", TABLE[name].label), visitor.find("isf.free")
        drawn = visitor.changes.get(curve)
        visitor.tell(control, settings[name])
        await visitor.until(
            lambda: (
                visitor.values(control)["value"] == settings[name]
                and (name == "n_star" or visitor.changes.get(curve) != drawn)
            ),
            PATIENCE_SECONDS,
        )

    async def report(self) -> tuple[float, bool]:
        found = (self.visitor.find("Text", text) for text in ("progressbar", "headline"))
        return _read(*(self.visitor.values(name)["html"] for name in found))


def script(server: Server) -> Script:
    return Script(server) if server.tree == HERE else ReleaseScript(server)


_SOURCE = "document.querySelector('[data-figure={}]')?.plot.document.get_model_by_name('{}').data"
_FREE_NEEDLE = f"(d => d?.y[d.label.indexOf('free needle')])({_SOURCE.format('isf', 'lines')})"
_RELEASE_FREE_NEEDLE = "globalThis.Bokeh?.documents[0]?.get_model_by_name('isf.free')?.data.y"
# Bokeh marks a plot's view once it has been painted. The release's are in shadow roots.
_PAINTED = """[...globalThis.Bokeh?.index.all_views() ?? []]
    .filter(view => view.model.type === "Figure" && view.has_finished()).length >= 3"""


class Browser:
    """Headless Chromium, with an empty cache."""

    def __init__(self, server: Server, chromium: Any) -> None:
        self._server, self._chromium = server, chromium
        self._free_needle = _FREE_NEEDLE if server.tree == HERE else _RELEASE_FREE_NEEDLE

    async def prepare(self) -> "Browser":
        self.page = await self._chromium.new_page(viewport={"width": 1440, "height": 900})
        self.page.set_default_timeout(1000 * PATIENCE_SECONDS)
        return self

    async def arrive(self, settings: dict[str, float]) -> None:
        address = f"http://127.0.0.1:{self._server.port}/?{_query(settings)}"
        await self.page.goto(address, wait_until="commit")
        await self.page.wait_for_function(f"{self._free_needle} && {_PAINTED}", polling=50)

    async def move(self, name: str, settings: dict[str, float]) -> None:
        answered = f"String({self._free_needle}) !== before"
        if name != "kl" and self._server.tree == HERE:
            crossover = f"{_SOURCE.format('ocf', 'crossovers')}.x[0]"
            answered = f"Math.abs({crossover} / {_tau_rot(settings)} - 1) < 1e-9"
        elif name == "n_star":
            answered = f"new URL(location).searchParams.get('n_star') == {settings[name]}"
        await (
            self.page.locator(".number", has_text=TABLE[name].label)
            .locator("input")
            .first.evaluate(
                f"""async (entry, value) => {{
                const before = String({self._free_needle});
                entry.value = value;
                entry.dispatchEvent(new Event("change"));
                for (let n = 0; n < {PATIENCE_SECONDS * 50} && !({answered}); n++) {{
                    await new Promise(resolve => setTimeout(resolve, 20));
                }}
                await new Promise(requestAnimationFrame);
            }}""",
                settings[name],
            )
        )

    async def report(self) -> tuple[float, bool]:
        return _read(
            *[await self.page.locator(part).inner_html() for part in (".progress", ".estimates")]
        )

    async def leave(self) -> None:
        await self.page.close()
