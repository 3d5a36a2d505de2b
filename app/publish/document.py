"""A recording as one file, or as the files of a folder."""

import base64
import hashlib
import json
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

import bokeh
from jinja2 import Environment, FileSystemLoader

from needles.locations import APP
from needles.version import __version__

from ..server.assets import page_variables

PIECES = "recording"  # the folder's folder, which holds nothing else


class Recording(NamedTuple):
    title: str  # plain text
    places: dict[str, Any]  # see `assets/scripts/recorded/places.js`
    chunks: Mapping[str, bytes]  # those of the first picture are first


def one_file(recording: Recording) -> bytes:
    """A browser shows the first picture while it is still reading the rest."""
    scripts = "".join(f"<script>{script}</script>\n" for _, script in _scripts(recording))
    return _page(recording, {}, f"<script>{_bokeh()}</script>", scripts)


def folder_files(recording: Recording) -> dict[str, bytes]:
    """By their paths, the page last. Scripts, since a page on a disk may fetch nothing else."""
    files, paths = {}, {}
    for name, script in [("bokeh", _bokeh()), *_scripts(recording)]:
        # Named by their contents, so that no cache can mix two recordings.
        paths[name] = f"{PIECES}/{hashlib.sha256(script.encode()).hexdigest()[:16]}.js"
        files[paths[name]] = script.encode()
    library = f'<script src="{paths.pop("bokeh")}"></script>'
    return files | {"index.html": _page(recording, paths, library, "")}


def _scripts(recording: Recording) -> Iterator[tuple[str, str]]:
    for name, contents in recording.chunks.items():
        yield name, f'needlesChunk("{name}", "{base64.b64encode(contents).decode()}")'


def _bokeh() -> str:
    source = (Path(bokeh.__file__).parent / "server/static/js/bokeh.min.js").read_text("utf-8")
    return source.replace("</script", r"<\/script")


def _page(recording: Recording, paths: dict[str, str], bokeh_js: str, chunks: str) -> bytes:
    templates = Environment(loader=FileSystemLoader(APP / "templates"))
    index = json.dumps(recording.places | {"paths": paths}, separators=(",", ":"))
    page = templates.get_template("index.html").render(
        base=templates.get_template("recorded.html"),
        title=recording.title,
        version=__version__,
        index=index.replace("<", r"\u003c"),
        chunks=chunks,
        bokeh_js=bokeh_js,
        **page_variables(),
    )
    return page.encode()
