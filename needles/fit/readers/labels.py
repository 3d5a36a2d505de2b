"""What a heading or a variable's name says: which axis, which quantity, which number and unit.

Each part that is understood is taken out of the text. If what is left could change the meaning of
an axis, its scale carries a doubt, and the user is asked.
"""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from ...reading.units import CYCLES, LOGARITHMS, NUMBER, PATTERNS, Scale, plain

HINTS = ("g2", "correlation")  # quantities that the name of a file or a title is searched for

_AXIS_WORDS = {
    "q": r"(?:q|k|kl)(?:s|vals?|values?|vec|list)?|wave(?:number|vector)?s?",
    "t": r"(?:d|δ|delta)?t(?:s|imes?)?|taus?|τ|(?:time|frame)?lags?|(?:lag|delay)times?|delays?",
}
_QUANTITY_WORDS = {
    "error": r"err(?:or)?s?|sigmas?|σ|std|stdev|stderr|sd|se|sem|uncertainty|uncertainties",
    "g2": r"siegert|icf|iacf",
    "ddm": r"ddm\w*|d|dqt|ravs|structure|dicf|iqtau",
    "isf": r"isfs?|f|fqt|fkt|fs|intermediate",
    "correlation": r"(?:auto)?corr(?:elations?|elogram)?|acf|dls|pcs|xpcs",
    "value": r"values?|data|signal|y|matrix",
}
_FILLERS = (
    r"in|of|units?|number|vector|scattering|magnitude|modulus|abs|mean|avg|average|list|elapsed"
    r"|delta|δ|interval|shift|difference|vs|across|down|rows?|columns?|at|for|function|momentum"
    r"|transfer|" + "|".join([*_AXIS_WORDS.values(), *_QUANTITY_WORDS.values()])
)
_CHANGES_OF_MEANING = (
    r"sqrt|root|exp|inv|inverse|reciprocal|sq|sqr|squared?|cubed|freq|frequency|pi|cycles?|period"
    r"|wavelength|lambda|λ|reduced|(?:re)?scaled|dimensionless|index|indices|idx|ind|channels?"
    r"|steps?|days?|weeks?|years?|half|twice|tenths?|hundredths?|thousand(?:th)?s?|milli|micro"
    r"|nano|kilo"
)
_WORD = re.compile(r"[^\W\d_]+")
_ALONE = r"(?<![^\W\d_])(?:{})(?![^\W\d_])"
_G1 = r"(?<![a-z])g[ _^]?(?:1|\(1\))(?![\d.])"
_G2_MINUS_1 = r"g[ _^]?(?:2|\(2\))(?: ?\([^)]*\))? ?- ?1"
_F = _ALONE.format("f|isf|fs")
_QUANTITY_SPELLINGS = {
    r"(?<![a-z])(log|ln|lg)(?=(?:[qktf]|tau|lag|time|isf|g[12])(?![a-z]))": r"\1 ",
    r"(?<![a-z])(d?t|tau|time|lag|delay)(?=[munpf]s(?![a-z]))": r"\1 ",
    r"(?<![a-z])q(?=(?:ind|idx|index|bins?)(?![a-z]))": "q ",
    r"(?<![a-z])(norm|avg|mean)(?=g[12])": r"\1 ",
    r"[<⟨] ?i ?\([^)]*\)[ *]*i ?\(.*": " siegert ",
    r"(?<![a-z°])(?:g|c2?)(?=\((?:[qk], ?)?(?:d?t|τ|tau)\))": " correlation ",
    rf"(?:sqrt|√)[ (\[]*{_G2_MINUS_1}|{_G2_MINUS_1}[^^]*[)\]] ?\^ ?\(?(?:0?\.5|1/2)": " isf ",
    rf"(?:{_G1}|{_F})( ?\([^)]*\))?\|?(?: ?\^ ?2|[ _]?sq(?:r|uared?)?\b)": r" siegert \1",
    r"(?<![a-z])g[ _^]?(?:2|\(2\))(?![\d.])(?:[ _]?(?:minus|m)[ _]?(?:1|one))?": " siegert ",
    r"(siegert +(?:\(.*?\))?) ?- ?1(?![\d.])": r"\1 ",
    r"intensity[ _-](?:(?:auto[ -]?)?corr\w*|acf)": " siegert ",
    rf"{_G1}|field[ _-](?:(?:auto[ -]?)?corr\w*|acf)": " isf ",
    r"(?<![a-z])([qk][ _=]?\d+)p(?=\d)": r"\1.",  # q0p5, where a name cannot hold a point
    # Fs is the self part of the ISF, unless it stands where a unit of time does.
    r"(?<![(\[/\d])(?<![/\d] )(?<!in )(?<!time.)(?<!lag.)(?<!tau.)(?<!delay.)(?<!\bt.)(?<!\bdt.)"
    + _ALONE.format("fs"): " isf ",
}
_ANGLE = re.compile(rf"(?:{_ALONE.format('deg|degs|degrees?|grad')}|°)(?! ?[cfk]\b)")
_ANGLE_NAME = re.compile(r"(?:(?<![\d.])2 ?)?" + _ALONE.format("angles?|theta|twotheta|θ|ϑ|winkel"))
_RING = re.compile(_ALONE.format("rings?|shells?|annulus"))
_COUNT = re.compile(_ALONE.format("bins?|index|indices|idx|ind|id|no|nr|n|px|pix|pixels?|rois?"))
_ALTERED = re.compile(
    _ALONE.format("log|lg|ln|sqrt|exp")
    + r"|√|(?<![\d.])1 ?[-/] ?[^\W\d]|(?:siegert|isf|\bf) *(?:\([^)]*\))?[ )|]*(?:\^|\* ?f\b)"
)
_MARKS = {"q": "§", "t": "¤"}  # where a unit stood


class Label(NamedTuple):
    axes: tuple[str, ...] = ()  # "q" and "t", in the order of mention
    quantity: str | None = None  # one of `_QUANTITY_WORDS`
    number: float | None = None
    q: Scale = Scale()
    t: Scale = Scale()
    altered: bool = False  # the quantity stands inside a logarithm, a root or the like

    @property
    def axis(self) -> str | None:
        """The axis that this is the name of, as "lag (s)" is and "F(q,t)" and "q = 2" are not."""
        plain_name = self.quantity in (None, "value") or bool(
            self.quantity == "correlation" and self.t.unit
        )
        return self.axes[0] if len(self.axes) == 1 and plain_name and self.number is None else None

    @property
    def kind(self) -> str | None:
        return self.quantity if self.quantity in ("isf", "ddm", "g2") else None

    def scale(self, axis: str) -> Scale:
        return self.q if axis == "q" else self.t

    def scaled(self, axis: str, scale: Scale) -> "Label":
        return self._replace(q=scale) if axis == "q" else self._replace(t=scale)


class _Text:
    """What is not yet understood."""

    def __init__(self, text: str) -> None:
        text = re.sub(r"(?<=[a-z]{3})(?=[A-Z][a-z]|G2)", " ", text[:200])
        if not re.fullmatch(r"(?:T|TAU|TIME|LAG)\W*(?:IN |_)?PS\W*", text):
            text = re.sub(r"(?<![A-Za-z])PS(?![A-Za-z])", "polystyrene", text)
        self.rest = re.sub("[§¤]", "?", plain(text))

    def take(self, pattern: str | re.Pattern[str], leaving: str = " ") -> re.Match[str] | None:
        found = re.search(pattern, self.rest)
        self.rest = re.sub(pattern, leaving, self.rest)
        return found

    def words(self) -> list[str]:
        return _WORD.findall(re.sub(NUMBER, " ", self.rest))


@lru_cache(maxsize=4096)
def read_label(heading: str, is_name: bool = False) -> Label:
    """The name of a file or a variable may hold words and numbers that mean nothing."""
    text = _Text(heading)
    for pattern, word in _QUANTITY_SPELLINGS.items():
        text.take(pattern, word)
    text.take(r"framelags?", "lag frames")
    scales = {axis: Scale(_take_unit(text, axis)) for axis in _MARKS}
    if "kl" in text.words():
        scales["q"] = Scale("1/L")
    scales["q"] = _take_form_of_q(text, scales["q"], heading)

    words = text.words()
    found = [axis for word in words for axis in _matching(_AXIS_WORDS, word)]
    axes = tuple(dict.fromkeys(found + [axis for axis in scales if scales[axis] != Scale()]))
    quantities = {name for word in words for name in _matching(_QUANTITY_WORDS, word)}
    quantity = next((name for name in _QUANTITY_WORDS if name in quantities), None)
    altered = quantity not in (None, "error") and bool(_ALTERED.search(text.rest))
    for axis in axes:
        if axis in found and (not quantity or "=" in text.rest):
            scales[axis] = _take_factor(text, axis, scales[axis])
        if not altered:
            scales[axis] = _take_logarithm(text, axis, scales[axis], len(axes) == 1)

    inverse = text.take(r"(?<![\d.,])1 ?/|(?<=[^\We\d]) ?\^? ?-1(?![\d.,])", " ? ")
    numbers = re.findall(NUMBER, text.rest)
    number = float(numbers[0].replace(",", ".")) if len(numbers) == 1 and not is_name else None
    if number is not None and re.search(rf"(?:^|[=(] ?)-{NUMBER}", text.rest):
        number = -number
    # In "F(q=2, t)", the number belongs to the axis before the sign.
    if number is not None and (given := re.search(r"([^\W\d_]+)[ )]*=", text.rest)):
        axes = tuple(_matching(_AXIS_WORDS, given[1])) or axes
    unread = bool(inverse) or (len(numbers) > 1 and not is_name)
    for axis in axes:
        named = quantity in (None, "value") or number is not None
        if named and (unread or _is_doubtful(text, axis, scales[axis], is_name, len(axes))):
            scales[axis] = scales[axis]._replace(doubt=heading)
    return Label(axes, quantity, number, scales["q"], scales["t"], altered)


def read_name(name: str) -> Label:
    """The label of a file or a variable, such as "dtMerge" or "run2_lags.npy"."""
    stem = re.sub(r"\.(?:csv|tsv|txt|dat|np[yz]|xlsx|mat|h5|nc)$", "", name, flags=re.IGNORECASE)
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?<=[A-Z]{2})(?=[A-Z][a-z])", " ", stem)
    label = read_label(spaced, is_name=True)
    if re.fullmatch("[qk]_?2", stem, re.IGNORECASE):  # the second list of q, or q²
        return label._replace(q=Scale(doubt=name))
    for axis, pattern in _AXIS_WORDS.items():
        if label.scale(axis).unit and not _unit_follows_axis(spaced, axis):
            named = re.search(_ALONE.format(pattern), plain(spaced))
            axes = tuple(other for other in label.axes if named or other != axis)
            # "lags_10us" may count steps of 10 µs, or be from a sample of that age.
            counted = named and re.match(rf"[ _]*{NUMBER}", named.string[named.end() :])
            label = label.scaled(axis, Scale(doubt=name if counted else None))._replace(axes=axes)
    return label


def scale_of_words(heading: str) -> Scale:
    """What a heading or a name says that names no axis, such as "ROI 7", "5 mM" or "freq"."""
    text = _Text(heading)
    for pattern in _QUANTITY_SPELLINGS:
        text.take(pattern)
    if text.take(_ALONE.format("rad|radians?")):
        return Scale(form="radians")
    if text.take(_COUNT) or text.take(_ALONE.format("ch|channels?|det|detectors?|radius|radii")):
        return Scale(form="ring")
    return Scale(
        doubt=heading if any(not re.fullmatch(_FILLERS, x) for x in text.words()) else None
    )


def _unit_follows_axis(name: str, axis: str) -> bool:
    """In "gel_2h_lags" and "beads_1_um", the unit belongs to the sample."""
    text = _Text(name)
    text.take(r"frame[ _]?(lags?)", r"\1 frames")
    if not _take_unit(text, axis):  # the name itself gives it, as "kL" does
        return True
    before, _, after = text.rest.partition(_MARKS[axis])
    if re.search(r"\d[ _]*$", before):
        return False
    return bool(re.search(_ALONE.format(_AXIS_WORDS[axis]), before)) or not _WORD.search(
        before + after
    )


def _take_unit(text: _Text, axis: str) -> str | None:
    found = (u for u, pattern in PATTERNS[axis].items() if text.take(pattern, f" {_MARKS[axis]} "))
    return next(found, None)


def _take_form_of_q(text: _Text, scale: Scale, heading: str) -> Scale:
    unit_squared = text.take(r"§ ?(?:([)\]]?) ?\^ ?2(?![\d.])|2(?=[)\]]))", r"§\1")
    two = r"|2(?![\d.])" if unit_squared else ""
    name_squared = text.take(
        rf"(?<![a-z])[qk]\|?(?: ?\^ ?2|[ _]?sq(?:r|uared?)?(?![a-z]){two})", " q "
    )
    if name_squared or unit_squared:
        agree = name_squared and (unit_squared or not scale.unit)
        return scale._replace(
            form="squared" if name_squared else None, doubt=None if agree else heading
        )
    if text.take(rf"{CYCLES}[ *_]*§", "§") or text.take(
        r"(?<![a-z])[qk] ?(?:/|_over_) ?(?:2 ?\*? ?pi|\(2 ?\*? ?pi\))", " q "
    ):
        return scale._replace(factor=2 * math.pi)
    if scale.unit:
        return scale
    named, degrees = text.take(_ANGLE_NAME), text.take(_ANGLE)
    if named or degrees:
        radians = text.take(_ALONE.format("rad|radians?"))
        return Scale(form="radians" if radians else "degrees" if degrees else "angle")
    names_q = any(re.fullmatch(_AXIS_WORDS["q"], word) for word in text.words())
    if text.take(_RING) or (names_q and re.search(_COUNT, text.rest)):
        text.take(_COUNT)
        return Scale(form="ring")
    return scale


def _take_factor(text: _Text, axis: str, scale: Scale) -> Scale:
    """A multiple of the unit. "q ×10³ (1/nm)" is none: people mean it both ways."""
    factor = rf"(?:1e[-+]?\d+|(?<=[x*])\ ?{NUMBER})"
    found = text.take(rf"([(\[/]|\bin) ?[x*]?({factor})[ *]*(?={_MARKS[axis]})", r"\1")
    if not found or not 0 < (size := float(found[2].replace(",", "."))) < math.inf:
        return scale._replace(doubt=found[0]) if found else scale
    return scale._replace(factor=scale.factor * size ** (0.5 if scale.form == "squared" else 1))


def _take_logarithm(text: _Text, axis: str, scale: Scale, only_axis: bool) -> Scale:
    text.take(r"log[ _-]?spaced")
    argument = "" if only_axis else rf"(?=[ _(\[]*(?:{_AXIS_WORDS[axis]})(?![^\W\d_]))"
    for form, pattern in {**LOGARITHMS, "log": _ALONE.format("log")}.items():
        if text.take(pattern + argument):
            return scale._replace(form="log" if scale.form else form)
    return scale


def _is_doubtful(text: _Text, axis: str, scale: Scale, is_name: bool, axis_count: int) -> bool:
    strange = [word for word in text.words() if not re.fullmatch(_FILLERS, word)]
    if any(re.fullmatch(_CHANGES_OF_MEANING, word) for word in strange):
        return True
    if scale.unit and any(pattern.search(text.rest) for pattern in PATTERNS[axis].values()):
        return True
    if re.search(r"[\^*√?%#]", text.rest) or (
        axis_count == 1 and re.search("/ ?[^\\W\\d]", text.rest)
    ):
        return True
    if is_name or "=" in text.rest:
        return False
    bracketed = _WORD.findall(" ".join(re.findall(r"[(\[][^)\]]*", text.rest)))
    # "Zeit (s)" can only be the lag, but "ν (1/µm)" may lack the 2π.
    named = any(re.fullmatch(_AXIS_WORDS["q"], word) for word in text.words())
    needs_all = not scale.unit if axis == "t" else not (named or re.search(NUMBER, text.rest))
    return any(word in bracketed or needs_all for word in strange)


def _matching(vocabulary: dict[str, str], word: str) -> list[str]:
    return [name for name, pattern in vocabulary.items() if re.fullmatch(pattern, word)]
