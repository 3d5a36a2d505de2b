"""What the lines above a table say of its axes and its kind, among settings that mean nothing."""

import re

from ...reading.units import Scale, scale_named
from .labels import HINTS, Label, read_label

# "lag = 20 ms" states a lag, and "lags in 20 ms" or "lag (10^-3 s)" a unit.
_LAG_UNIT = re.compile(
    r"(?P<before>\w+ )?\b(?:(?:lag|delay) ?times?|d?t|tau|lags?|times?|delays?)"
    r"(?:[ _]units?| are| is)?(?: given)?"
    r"(?: in (?:units of )?|\s*[(\[/]\s*|\s*[:=]\s*(?![\s\d.])|(?<=unit):\s*)(?P<unit>[^,;)\]]+)"
    r"(?P<value>[)\]]\W*\d)?",
    re.IGNORECASE,
)
_UNITS = re.compile(r"\W*units?\b\W*(.*)", re.IGNORECASE)  # as in "units: 1/um, ms"
_ONE_Q = re.compile(r"\W*q ?(?:[(\[][^)\]]*[)\]] ?)?[=:]", re.IGNORECASE)
_OTHER_TIMES = re.compile(
    r"exposure|waiting|acquisition|total|run|aging|ageing|incubation|measurement|start|end",
    re.IGNORECASE,
)
_OWN_WARNING = re.compile(r"\W*warning \w+:")  # in a saved fit, about the file that it came from
_PLACES = re.compile(r"rows?|columns?|headers?|[qk]|.*\d.*", re.IGNORECASE)


def read_titles(lines: list[str]) -> Label:
    """The scale of each axis, where the lines state it, any word of g2, and a single q."""
    lines = [line for line in lines if not _OWN_WARNING.match(line)]
    clauses = [
        clause
        for line in lines
        for clause in re.split(r"[,;]\s|\s(?:and|vs\.?|versus|against)\s", line)
    ]
    t = [_stated_t(found) for line in lines for found in _LAG_UNIT.finditer(line)]
    lists = [found[1] for line in lines if (found := _UNITS.match(line))]
    t += [scale for text in lists for word in re.split(r"[,;]", text) if (scale := _listed(word))]
    stated = _agreed(t)
    doubts = [doubt for clause in clauses if (doubt := _doubt_of_t(clause, stated))]
    quantities = {read_label(line).quantity for line in lines}
    values = {read_label(clause).number for clause in clauses if _ONE_Q.match(clause)} - {None}
    return Label(
        number=values.pop() if len(values) == 1 else None,
        quantity=next((quantity for quantity in HINTS if quantity in quantities), None),
        q=_agreed([_stated_q(clause) for clause in clauses]),
        t=stated._replace(doubt=doubts[0]) if doubts else stated,
    )


def _agreed(scales: list[Scale]) -> Scale:
    distinct = list(dict.fromkeys(scale for scale in scales if scale != Scale()))
    if len(distinct) > 1:
        return Scale(doubt=" or ".join(x.doubt or str(x) for x in distinct))
    return distinct[0] if distinct else Scale()


def _stated_q(clause: str) -> Scale:
    said = read_label(clause).q
    if said.unit is None:  # "angles in degrees" is about the axis, and "angle: 90°" is not
        about_axis = said.form in ("degrees", "radians") and not re.search(r"\d", clause)
        return Scale(form=said.form) if about_axis else Scale()
    unit = re.split(r"\bin\b(?: units of)?|[:=]", clause)[-1].strip(" .")
    scale = scale_named("q", unit) if re.search(r"\bin\b|unit", clause) else None
    if scale and not said.form:
        return scale
    suspect = re.search(r"10 ?[\^⁻⁰¹²³⁴-⁹]|\b1e|\blog|2 ?(?:π|pi)|freq", clause, re.IGNORECASE)
    return said._replace(doubt=clause if suspect and said[1:3] == (1, None) else None)


def _stated_t(found: re.Match[str]) -> Scale:
    if found["value"] or _OTHER_TIMES.fullmatch((found["before"] or "").strip()):
        return Scale()  # a setting, such as "Waiting time (min): 30"
    words = found["unit"].strip(" .").split()
    for count in range(min(len(words), 4), 0, -1):
        if scale := scale_named("t", " ".join(words[:count]).strip(".")):
            return scale
    unknown = len(words) == 1 and re.search(r"unit|\bin\b", found[0])
    return Scale(doubt=found[0] if unknown and not _PLACES.fullmatch(words[0]) else None)


def _listed(text: str) -> Scale | None:
    """The unit of time that ends an entry in a list of units."""
    words = text.strip(" .").split()
    endings = (scale_named("t", " ".join(words[start:])) for start in range(len(words)))
    return next(filter(None, endings), None)


def _doubt_of_t(clause: str, stated: Scale) -> str | None:
    """The clause, if it speaks of a unit of time or a logarithm that was not understood."""
    said = read_label(clause).t
    spacing = re.search(r"spac|sampl|bin|grid|scale", clause, re.IGNORECASE)
    logarithm = said.form and not stated.form and not spacing
    bare_unit = said.unit not in (None, "s") and not re.search(r"\d", clause)
    other_unit = bare_unit and not stated.unit and re.search(r"unit|\bin\b", clause, re.IGNORECASE)
    return clause if logarithm or (other_unit and not _OTHER_TIMES.search(clause)) else None
