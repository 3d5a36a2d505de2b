"""Markdown with LaTeX equations, as safe markup. The browser typesets the resulting MathML."""

import re
from collections.abc import Callable, Sequence
from typing import Any

import nh3
from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

from needles.errors import InputError

from .model import LineError
from .quantities import MEASURES

_GAP = "\ue000"  # a character for private use, which stands for a value until it is known
_PIECES = re.compile(
    r"```.*?```|`[^`\n]*`|\\.|\$\$(?P<block>.+?)\$\$|\$(?P<inline>(?:[^$\n]|\n(?!\n))+)\$"
    r"|\{\{(?P<quantity>[^{}\n]*)\}\}|(?P<unclosed>\{\{|\$)"
    r"|\{\s*(?P<single>[a-z_]{3,}[^{}\n]*?)\s*\}",
    re.DOTALL,
)
_MATHML = {
    *("math", "mrow", "mi", "mn", "mo", "mtext", "mspace", "mstyle", "mpadded", "mphantom"),
    *("msub", "msup", "msubsup", "munder", "mover", "munderover", "mfrac", "msqrt", "mroot"),
    *("mtable", "mtr", "mtd"),
}
_ATTRIBUTES = {
    *("display", "displaystyle", "mathvariant", "stretchy", "fence", "form", "accent", "width"),
    *("linethickness", "lspace", "rspace", "minsize", "maxsize", "columnalign"),
}


def _equation(latex: str, options: dict[str, Any]) -> str:
    try:
        mathml = convert(latex, display="block" if options.get("display_mode") else "inline")
    except Exception:  # the converter's errors share no base class
        mathml = None
    braces = re.sub(r"\\.", "", latex)
    if mathml is None or braces.count("{") != braces.count("}"):
        raise InputError(f"the equation {latex.strip()[:40]} is incomplete")
    if unknown := re.search(r"\\[A-Za-z]+", mathml):
        raise InputError(f"the equation has an unknown command, {unknown[0]}")
    mathml = nh3.clean(mathml, tags=_MATHML, attributes={"*": _ATTRIBUTES})
    # The converter marks brackets and signs such as ⊥ as variables, which would be slanted.
    return re.sub(
        "<mi>([^A-Za-zα-ω<]|[A-Za-z]{2,})</mi>", r'<mi mathvariant="normal">\1</mi>', mathml
    )


# No raw HTML, and no pictures: they would come from another host.
_MARKDOWN = (
    MarkdownIt("commonmark", {"html": False, "typographer": True})
    .enable(["table", "smartquotes"])
    .disable("image")
    .use(dollarmath_plugin, renderer=_equation, allow_labels=False, double_inline=True)
)


def markup(
    text: str, line: int = 1, on_quantity: Callable[[str], None] | None = None, inline: bool = False
) -> str:
    """`text` begins at `line` of its file. Each {{ quantity }} is reported, and leaves a gap."""

    def check(piece: re.Match[str]) -> str:
        try:
            if piece["unclosed"]:
                advice = r"; a dollar sign is written \$" if piece[0] == "$" else ""
                raise InputError(f"{piece[0]} is not closed{advice}")
            if piece["single"] and re.split(r"[\s/]", piece["single"])[0] in MEASURES:
                raise InputError(f"a quantity needs two braces, as in {{{{ {piece['single']} }}}}")
            if latex := piece["block"] or piece["inline"]:
                if re.search(r"(?<![\w}^_])\{\{\s*[a-z_]{3,}", latex):
                    raise InputError("a {{ quantity }} must stand outside the equation's $ signs")
                _equation(latex, {})
            if piece["quantity"] is None:
                return piece[0]
            if on_quantity is None:
                raise InputError("a {{ quantity }} can stand only under ### Answer")
            on_quantity(piece["quantity"])
            return _GAP
        except InputError as error:
            raise LineError(line + text.count("\n", 0, piece.start()), error) from None

    text = text.replace(_GAP, "")
    checked = _PIECES.sub(check, text)
    try:
        html = str((_MARKDOWN.renderInline if inline else _MARKDOWN.render)(checked))
    except InputError as error:
        raise LineError(line, error) from None
    if html.count(_GAP) != checked.count(_GAP):
        raise LineError(line, "a {{ quantity }} cannot be part of a link's address")
    return re.sub(r"</math></span>([.,;:?)]+)", r"</math>\1</span>", html)  # no break before these


def filled(html: str, values: Sequence[str]) -> str:
    first, *parts = html.split(_GAP)
    return first + "".join(
        f"<mark>{value}</mark>{part}" for value, part in zip(values, parts, strict=True)
    )
