"""From a line of text to its cells, and from a cell to its number."""

import csv
import math
import re
from collections.abc import Iterator

Cell = float | str | None

_SEPARATORS = ("\t", ";", ",", "|", " ")
COMMENT = re.compile(r"[^\S\n]*(?:#(?!N/A|DIV/0|NUM!|VALUE!)|%|//|!)+ ?")
MISSING = {"na", "n/a", "n.a.", "null", "none", "-", "--", "—", "–", ".", "?"}
MISSING |= {"#n/a", "#div/0!", "#num!", "#value!", "#nv", "ø"}  # the last is TrackMate's
_PLAIN = {"\r\n": "\n", "\r": "\n", "\ufeff": "", "\u200b": "", "\x1a": "", "−": "-"}
_CELL_LINES = 20
_FULL_WIDTH = str.maketrans("．，＋－\xa0\u2009\u202f", ".,+-   ")
# Between spaces, a heading keeps its unit in brackets and its "= value".
_WORD = re.compile(r'"[^"]*"|[^\s=]+(?: ?= ?[^\s=]+)?(?: [(\[][^)\]]{0,40}[)\]])?')
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{groups}' ’]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, groups in ((".", ","), (",", "."))
}
_CLEAR_DECIMAL = re.compile(r"[-+]?(?:0?([.,])\d+|\d+([.,])(?:\d{1,2}|\d{4,}))(?:[eE][-+]?\d+)?")


def decoded(data: bytes) -> str:
    """Whole lines of UTF-8 or of a code page, with plain line breaks and minus signs."""
    try:
        text = data.decode()
    except UnicodeDecodeError:
        # Numbers are the same in every code page, and so is µ in most. A unit that comes out
        # garbled is not recognised, and is then asked for.
        text = data.decode("cp1252", errors="replace")
    for old, new in _PLAIN.items():
        text = text.replace(old, new)
    return text


def whole_records(text: str, separator: str) -> str:
    """Moves the line breaks inside quoted cells behind their row, so that lines keep numbers."""
    if '"' not in text:
        return text
    lines, mark = text.split("\n"), re.escape(separator)
    opens = re.compile(rf'(?:^|{mark}) *"(?:[^"]|"")*$')
    closes = re.compile(rf'(?:[^"]|"")*" *(?:{mark}|$)')
    for index, line in enumerate(lines):
        if line.count('"') % 2 == 0 or not opens.search(line[-2000:]):
            continue
        for last in range(index + 1, min(index + _CELL_LINES, len(lines))):
            if lines[last].count('"') % 2 and closes.match(lines[last]):
                record = " ".join(lines[index : last + 1])
                lines[index : last + 1] = [record] + [""] * (last - index)
                break
    return "\n".join(lines)


def decimal_mark(words: Iterator[str]) -> str:
    """The decimal mark, by the vote of numbers that a thousands separator cannot explain."""
    votes = {".": 0, ",": 0}
    comma_seen = False
    for word in words:
        comma_seen |= "," in word and bool(_GROUPED["."].fullmatch(word))
        if clear := _CLEAR_DECIMAL.fullmatch(word.strip()):
            votes[clear[1] or clear[2]] += 1
            if sum(votes.values()) > 2000:
                break
    return "," if votes[","] > votes["."] or (comma_seen and not votes["."]) else "."


def read_cell(word: str, decimal: str) -> Cell:
    """A number, NaN for a mark of a missing value, None for a blank, or else the text."""
    word = word.strip()
    if not word:
        return None
    plain = word
    if decimal == "," or not word.replace(".", "", 1).isdigit():
        plain = word.translate(_FULL_WIDTH).strip("'\"=")
        if "," in plain and "." in plain:  # the last of the two is the decimal mark
            decimal = max(",.", key=plain.rfind)
        if _GROUPED[decimal].fullmatch(plain):
            plain = re.sub(rf"[^-\d{decimal}]", "", plain)
        plain = plain.replace(",", ".").replace("_", " ")
    try:
        return float(plain)
    except ValueError:
        return math.nan if word.lower() in MISSING else word


def split(line: str, separator: str) -> list[str]:
    if separator == " ":
        if "=" in line or "(" in line or "[" in line or '"' in line:
            return [word.strip('"') for word in _WORD.findall(line[:1_000_000])]
        return line.split()
    if '"' not in line:
        return _rejoin_brackets(line.split(separator)) if "(" in line else line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        return [line]


def _rejoin_brackets(words: list[str]) -> list[str]:
    """Mends a heading such as F(q,t), which people type into a CSV without quotes."""
    joined: list[str] = []
    for word in words:
        if joined and joined[-1].count("(") > joined[-1].count(")") and ")" in word:
            joined[-1] += f",{word}"
        else:
            joined.append(word)
    return joined


def _holds_numbers(line: str) -> bool:
    """It starts with one, or it has several behind a name."""
    if re.match(r"[\s\",;|]*[-+.\d]", line):
        return True
    return not COMMENT.match(line) and len(re.findall(r"[\t,;|][-+]?\d", line)) >= 3


def find_separator(lines: list[str], *, may_be_one_column: bool) -> str:
    """The one that makes the most numbers, and the least else, of the lines that hold numbers."""
    numeric = [line[:2000] for line in lines[:5000] if _holds_numbers(line[:2000])]
    sample = (numeric or [line[:2000] for line in lines[:5000] if line.strip()])[-40:]
    one_number = re.compile(r"\s*\d+(?:,\d+)?(?:[eE][-+]?\d+)?\s*")
    if may_be_one_column and all(map(one_number.fullmatch, sample)):
        return ";"  # one column with decimal commas

    def score(separator: str) -> float:
        cells = [read_cell(word, ",") for line in sample for word in split(line, separator)]
        return sum(1 if isinstance(cell, float) else -0.2 for cell in cells if cell is not None)

    used = [mark for mark in _SEPARATORS if any(mark in line for line in sample)]
    return max(used or [";"], key=score)


def cell_at(cells: list[Cell], index: int) -> Cell:
    return cells[index] if index < len(cells) else None
