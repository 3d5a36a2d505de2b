"""Text as people save it, split into cells: encoding, separator and decimal mark."""

import codecs
import csv
import math
import re
from collections.abc import Iterator

from ..errors import InputError
from .contents import Cell, Row, Table
from .limits import MAX_CELLS, check_cells

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SEPARATORS = ("\t", ";", ",", "|", " ")
_COMMENT = re.compile(r"\s*(?:#(?!N/A|DIV/0|NUM!|VALUE!)|%|//|!)+ ?")
_MISSING = {"na", "n/a", "n.a.", "null", "none", "-", "--", "—", "–", ".", "?"}
_MISSING |= {"#n/a", "#div/0!", "#num!", "#value!", "#nv"}
_INVISIBLE = str.maketrans({"\ufeff": None, "\u200b": None, "\x1a": None, "−": "-"})
_FULL_WIDTH = str.maketrans("．，＋－\xa0\u2009\u202f", ".,+-   ")
# Between spaces, a heading keeps its unit in brackets and its "= value".
_WORD = re.compile(r'"[^"]*"|[^\s=]+(?: ?= ?[^\s=]+)?(?: [(\[][^)\]]{0,40}[)\]])?')
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{groups}' ’]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, groups in ((".", ","), (",", "."))
}
_CLEAR_DECIMAL = re.compile(r"[-+]?(?:0?([.,])\d+|\d+([.,])(?:\d{1,2}|\d{4,}))(?:[eE][-+]?\d+)?")


def read_text(name: str, data: bytes) -> Table:
    text = decode(data).translate(_INVISIBLE).replace("\r\n", "\n").replace("\r", "\n")
    check_cells(max(text.count(mark) for mark in "\t;,|.\n"))
    lines = text.split("\n")
    if declared := re.fullmatch(r'"?sep=(.)"?', lines[0].strip(" "), flags=re.IGNORECASE):
        separator, lines[0] = declared[1], ""
    else:
        separator = _separator(lines)

    split, count = [], 0
    for number, line in enumerate(lines, start=1):
        if line.strip():
            comment = _COMMENT.match(line)
            words = _split(line[comment.end() :] if comment else line, separator)
            check_cells(count := count + len(words))
            split.append((number, words, bool(comment)))
    decimal = decimal_mark(word for _, words, comment in split if not comment for word in words)
    rows = [Row(n, [read_cell(word, decimal) for word in words], c) for n, words, c in split]
    return Table(name, rows, unterminated=bool(lines[-1].strip()))


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None)
    head = data[:2000]
    for name, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if not encoding and high_bytes.count(0) > 0.4 * len(head):
            encoding = name
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding and error.end >= len(data):
            raise InputError("it ends in the middle of a character: it is truncated") from None
        # Numbers are the same in every code page, and so is µ in most. A unit that comes out
        # garbled is not recognised, and is then asked for.
        text = data.decode(encoding or "cp1252", errors="replace")
    if re.search(r"[\x00-\x08\x0e-\x19]", text[:100_000]):
        raise InputError("it is binary data, not text, xlsx, .npy, .mat, NetCDF or a run file")
    return text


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
        return math.nan if word.lower() in _MISSING else word


def _split(line: str, separator: str) -> list[str]:
    if separator == " ":
        if "=" in line or "(" in line or "[" in line or '"' in line:
            return [word.strip('"') for word in _WORD.findall(line[:1_000_000])]
        return line.split(maxsplit=MAX_CELLS)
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


def _separator(lines: list[str]) -> str:
    """The one that makes the most numbers, and the least else, of the lines that hold numbers."""
    numeric = [line[:2000] for line in lines[:5000] if re.match(r"[\s\",;|]*[-+.\d]", line)]
    sample = (numeric or [line[:2000] for line in lines[:5000] if line.strip()])[-40:]
    if all(re.fullmatch(r"\s*\d+(?:,\d+)?(?:[eE][-+]?\d+)?\s*", line) for line in sample):
        return ";"  # one column with decimal commas

    def score(separator: str) -> int:
        cells = [read_cell(word, ",") for line in sample for word in _split(line, separator)]
        return sum(1 if isinstance(cell, float) else -1 for cell in cells if cell is not None)

    used = [mark for mark in _SEPARATORS if any(mark in line for line in sample)]
    return max(used or [";"], key=score)
