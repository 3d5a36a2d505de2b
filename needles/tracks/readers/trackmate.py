"""Rows from TrackMate's XML: a saved session, or "Export tracks to XML file"."""

from array import array
from collections import defaultdict
from collections.abc import Mapping
from typing import BinaryIO

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from ...arrays import Floats
from ...cautions import Code
from ...errors import InputError
from ...reading.formats import OtherFormat
from ...reading.limits import check_rows
from ..contents import Rows, counted, starts_of
from ..options import MAX_ROWS

_SPOT = {
    "id": "ID", "frame": "FRAME", "time": "POSITION_T", "x": "POSITION_X", "y": "POSITION_Y",
    "z": "POSITION_Z", "angle": "ELLIPSE_THETA",
}  # fmt: skip
_DETECTION = {"frame": "t", "x": "x", "y": "y", "z": "z"}
_EDGE = {"source": "SPOT_SOURCE_ID", "target": "SPOT_TARGET_ID"}


def read_trackmate(stream: BinaryIO) -> Rows:
    try:
        return _read(stream)
    except (ParseError, DefusedXmlException) as error:
        raise InputError(f"its XML is truncated or damaged ({error})") from None
    except InputError:
        raise
    except (ValueError, LookupError) as error:
        raise InputError(f"it is not as TrackMate writes it ({str(error)[:80]})") from None


def _read(stream: BinaryIO) -> Rows:
    points: dict[str, array[float]] = defaultdict(lambda: array("d"))
    edges: dict[str, array[float]] = defaultdict(lambda: array("d"))
    about: dict[str, dict[str, str]] = {}
    claimed: dict[float, int] = {}  # the number of spots in each exported track
    track, shown = 0.0, []
    for event, element in iterparse(stream, ("start", "end")):
        if event == "end":
            element.clear()
        elif element.tag in ("Spot", "detection"):
            for role, name in (_SPOT if element.tag == "Spot" else _DETECTION).items():
                points[role].append(float(element.get(name, "nan")))
            points["track"].append(track)
            check_rows(len(points["track"]), MAX_ROWS)
        elif element.tag == "Edge":
            for role, name in _EDGE.items():
                edges[role].append(float(element.attrib[name]))
            edges["track"].append(track)
        elif element.tag in ("particle", "Track"):
            track = float(element.get("TRACK_ID", track + 1))
            claimed[track] = int(element.get("nSpots", 0))
        elif element.tag == "TrackID":
            shown.append(float(element.attrib["TRACK_ID"]))
        elif element.tag in ("Model", "Tracks", "FilteredTracks"):
            about[element.tag] = dict(element.attrib)

    columns = {role: np.array(values) for role, values in points.items()}
    if not columns or not ("Tracks" in about or edges):
        raise OtherFormat("it is XML, but holds no tracks from TrackMate")
    rows = Rows("TrackMate's XML", columns, angle_from="x+y")
    if "Tracks" in about:
        length, time = (about["Tracks"].get(name, "") for name in ("spaceUnits", "timeUnits"))
        columns["time"] = columns["frame"] * (
            float(about["Tracks"].get("frameInterval", 0)) or np.nan
        )
        _drop_branched(rows, claimed)
    else:
        length, time = (about["Model"].get(name, "") for name in ("spatialunits", "timeunits"))
        kept = np.isin(edges["track"], shown) | ("FilteredTracks" not in about)
        _follow(rows, {key: np.array(values)[kept] for key, values in edges.items()})
        rows.headings["angle"] = _SPOT["angle"]
    rows.units = {**dict.fromkeys("xyz", length), "time": time, "angle": "radians"}
    return rows


def _drop_branched(rows: Rows, claimed: Mapping[float, int]) -> None:
    """The export keeps one spot for each frame, from either branch, but counts them all."""
    track = rows.columns["track"]
    starts = starts_of(track)
    paths = np.split(np.column_stack([rows.columns[x] for x in "xy"]), starts[1:-1])
    branched = np.array([claimed.get(number, 0) for number in track[starts[:-1]]]) > np.diff(starts)
    # Other programs write this format too, and count only the spots that they keep.
    leaps, returns = np.transpose([_leaps_and_returns(path) for path in paths])
    if returns.sum() >= max(4, leaps.sum() / 6):
        branched |= returns > 0
    if not branched.any():
        return
    cause = (
        "split or merge, which this export turns into leaps between two cells. TrackMate's saved "
        "session and its table of spots keep both branches"
    )
    if branched.all():
        raise InputError(f"all its tracks {cause}: give one of those")
    rows.keep(np.repeat(~branched, np.diff(starts)))
    rows.warnings.add(
        Code.ROWS_LEFT_OUT,
        f"Left out: {branched.sum():,} of {len(branched):,} tracks, since they {cause}.",
    )


def _leaps_and_returns(path: Floats) -> tuple[int, int]:
    """How often it leaps, and how often the next step undoes that."""
    steps = np.hypot(*np.diff(path, axis=0).T)
    if (moves := np.sort(steps[steps > 0])).size < 8:
        return 0, 0
    leaps = steps > 6 * moves[len(moves) // 4]
    returns = leaps[:-1] & (np.hypot(*(path[2:] - path[:-2]).T) < 0.3 * steps[:-1])
    return leaps.sum(), returns.sum()


def _follow(rows: Rows, edges: Mapping[str, Floats]) -> None:
    """Makes a track of each chain of links that neither splits nor merges."""
    ids = rows.columns.pop("id")
    order = np.argsort(ids)
    ends = np.array([order[np.searchsorted(ids, edges[end], sorter=order)] for end in _EDGE])
    if not np.array_equal(ids[ends], [edges[end] for end in _EDGE]):
        raise InputError("a link leads to a spot that is not in the file")
    earlier, later = np.take_along_axis(ends, rows.columns["frame"][ends].argsort(axis=0), axis=0)
    single = (np.bincount(earlier)[earlier] == 1) & (np.bincount(later)[later] == 1)
    links = np.ones(single.sum()), (earlier[single], later[single])
    chains = connected_components(coo_array(links, shape=(len(ids), len(ids))), directed=False)[1]
    rows.columns["track"] = np.where(np.isin(np.arange(len(ids)), ends), chains, np.nan)
    named = zip(chains[ends].ravel().tolist(), np.tile(edges["track"], 2).tolist(), strict=True)
    rows.words["track"] = {chain: f"{track:.0f}" for chain, track in dict(named).items()}
    if cut := int((~single).sum()):
        rows.understood.append(
            f"Tracks were cut at {counted(cut, 'link')} where they split or merge."
        )
