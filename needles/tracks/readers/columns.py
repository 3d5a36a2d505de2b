"""Which column is which, by its heading."""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache

from ...errors import InputError
from ...reading.options import Question, quoted
from ...reading.units import plain, scale_named, split_heading

_OBJECTS = "particle|cell|rod|needle|object|filament|bacterium|swimmer|agent|bead|atom|molecule"
_NUMBER = "(?:id|ids|n|no|nr|num|number|index|idx)?"
_PLACE = "(?:pos|position|coord|coordinate|centroid|cent(?:er|re)|com|cm|locationcenter|c|r)"


def _either_order(word: str, letter: str) -> str:
    return f"{word}{letter}|{letter}{word}"


# Headings are compared in lower case, by their letters and digits. Earlier patterns win.
NAMES: dict[str, tuple[str, ...]] = {
    "track": (
        f"(?:track|tracklet|traj|trajectory){_NUMBER}|tid|trackobjectslabel\\d*",
        f"(?:{_OBJECTS}){_NUMBER}|pid",
        "id",
        "label|tag",
    ),
    "movie": (f"(?:movie|video|film|well|fov|experiment|replicate|replica|run){_NUMBER}",),
    "type": (f"(?:{_OBJECTS})?type(?:id|label)?|species",),
    "visible": ("trackvisible",),
    "unit": ("units?",),
    "frame": (f"frames?{_NUMBER}", f"(?:slice|image|timepoint){_NUMBER}|timeindex"),
    "step": ("(?:time)?step",),
    "time": ("t|time|positiont", "timestamp|elapsed(?:time)?|times|seconds|datetime"),
    **{
        x: (f"{x}u|{_either_order('unwrapped', x)}", x, _either_order(_PLACE, x), f"{x}m")
        for x in "xyz"
    },
    **{
        f"u{x}": (
            f"u{x}",
            _either_order("(?:orientation|orient|axis|director|dir)", x),
            f"(?:mu|n|e|p){x}",
        )
        for x in "xyz"
    },
    "angle": (
        "(?:areashape)?orientation(?:angle)?|ellipsetheta|orient",
        "theta|θ",
        "angle",
        "heading",
    ),
    "azimuth": ("phi|φ|azimuth",),
    **{
        f"q{x}": (f"(?:q|quat|quaternion)[{x}{other}]",)
        for x, other in zip("wxyz", "rijk", strict=True)
    },
    # The parts of a quaternion whose order is not known.
    **{f"q{n}": (f"(?:c?q|c?quat|quaternion|c?orient|orientation){n}",) for n in range(5)},
    **{f"{x}1": (f"{x}1|{_either_order('(?:tail|rear|back|end1|pole1)', x)}",) for x in "xyz"},
    **{f"{x}2": (f"{x}2|{_either_order('(?:head|front|tip|end2|pole2)', x)}",) for x in "xyz"},
}
_SYNONYMS = {"id": "track", "particle": "track", "t": "time", "theta": "angle"}
_SYNONYMS |= {"orientation": "angle", "phi": "azimuth"}
_BRACKETS = str.maketrans("（）［］", "()[]")
_ANGLE_UNIT = re.compile(r"(.+?)[ _,]*(deg|degs|degrees?|°|rad|radians?)", re.IGNORECASE)


@lru_cache(256)  # a set may have thousands of files with the same headings
def name_and_unit(heading: str) -> tuple[str, str]:
    heading = heading[:200].translate(_BRACKETS).strip().strip("'\"")
    name, unit = split_heading(heading)
    if re.fullmatch(r"\d", unit):  # c_q[1]
        name, unit = name + unit, ""
    elif not unit and (found := _ANGLE_UNIT.fullmatch(heading)):
        name, unit = found[1], found[2]
    return re.sub(r"[\W_]", "", plain(name)), unit


def find_columns(headings: Sequence[str], chosen: Mapping[str, str]) -> dict[str, int]:
    """The place of each role. A user chooses by heading or by number, and "none" leaves one out."""
    places: dict[str, int | None] = {}
    for role, name in chosen.items():
        role = _SYNONYMS.get(role, role)
        if role not in NAMES:
            raise InputError(f"{quoted(role)} is no kind of column. They are {', '.join(NAMES)}")
        places[role] = None if name.lower() == "none" else _place(headings, name)
    places = dict.fromkeys(left_out(chosen)) | places

    names = _with_centroids([name_and_unit(heading) for heading in headings])
    for role, patterns in NAMES.items():
        for pattern in patterns:
            fitting = [
                place
                for place, (name, _) in enumerate(names)
                if place not in places.values() and re.fullmatch(pattern, name)
            ]
            if fitting and role not in places:
                places[role] = _best(role, fitting, headings, [unit for _, unit in names])
    if "x1" in places and "x" not in places and any(name == "x3" for name, _ in names):
        raise InputError(
            "it has columns for each particle: give each point a row of its own, under headings "
            "such as track,frame,x,y"
        )
    return {role: place for role, place in places.items() if place is not None}


def left_out(chosen: Mapping[str, str]) -> set[str]:
    """The roles that are "none". For the orientation, that is each way to give it."""
    roles = {role for role, name in chosen.items() if name.lower() == "none"}
    if "orientation" in roles:
        roles |= {role for role in NAMES if role[0] in "uqa" and role != "unit"}
    return {_SYNONYMS.get(role, role) for role in roles}


def has_positions(places: Mapping[str, object]) -> bool:
    return {"x", "y"} <= places.keys() or {"x1", "y1", "x2", "y2"} <= places.keys()


def _place(headings: Sequence[str], name: str) -> int:
    for spelled in (str.strip, lambda text: text.strip().lower(), lambda x: name_and_unit(x)[0]):
        if name and spelled(name) in (known := [spelled(heading) for heading in headings]):
            return known.index(spelled(name))
    if name.isdecimal() and 1 <= int(name) <= len(headings):
        return int(name) - 1
    raise Question(f"there is no column {quoted(name)}", "columns", [h for h in headings if h])


def _with_centroids(names: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """scikit-image and napari number the axes of an image from the slowest: z, y, x."""
    numbered = [re.fullmatch(r"(?:centroid|axis)([012])", name) for name, _ in names]
    letters = "zyx" if any(found and found[1] == "2" for found in numbered) else "yx"
    return [
        (f"centroid{letters[int(found[1])]}" if found else name, unit)
        for found, (name, unit) in zip(numbered, names, strict=True)
    ]


def _best(role: str, places: list[int], headings: Sequence[str], units: list[str]) -> int:
    """Of x in pixels and x in µm, the second."""

    def is_physical(unit: str) -> bool:
        scale = scale_named("t" if role == "time" else "length", unit)
        return scale is not None and scale.unit not in ("pixel", "frames")

    physical = [place for place in places if is_physical(units[place])]
    # A saved trackpy table has its frame twice, as the index and as a column.
    if (
        len(places) > 1
        and not physical
        and (role, len({headings[p] for p in places})) != ("frame", 1)
    ):
        names = " and ".join(f"{quoted(headings[place])} (column {place + 1})" for place in places)
        raise Question(f"{names} could each be the {role}", "columns", [f"{role}={places[0] + 1}"])
    return (physical or places)[0]
