"""Names as labels in a table, and back.

As in a spreadsheet, a leading apostrophe says that a label is plain text. It is written before a
name that would otherwise be read as something else, and only there is it taken off again, so
`'s-Hertogenbosch` keeps its own.
"""

from __future__ import annotations

import re
from collections.abc import Sequence

from .... import _core
from ....problem import Name
from ..vocabulary import words
from .grid import TEXT

# A spreadsheet would calculate a cell that starts so.
FORMULA_START = re.compile(r"\s*[=+\-@]")

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,39}")
_SPELLED = re.compile(r"\\u([0-9a-f]{4})")
# What trimming would lose, what acts on a terminal, and what would look spelled out already.
_FRAGILE = re.compile(
    r"\A\s|\s\Z|\\(?=u[0-9a-f]{4})"
    r"|[\x00-\x1f\x7f-\x9f\u200b\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufeff\ufffe\uffff]"
)
_RESERVED = ("supply", "demand", "total", "source", "destination", "maximize")


def to_label(name: Name) -> Name:
    return to_labels([name])[0]


def to_labels(names: Sequence[Name]) -> list[Name]:
    texts = [x for x in names if not isinstance(x, int)]
    marked = {
        name: "'" + _FRAGILE.sub(lambda match: f"\\u{ord(match[0]):04x}", name)
        for name in _awkward(texts)
    }
    return [x if isinstance(x, int) else marked.get(x, x) for x in names]


def to_name(label: str) -> Name:
    if label.startswith("'"):
        name = _SPELLED.sub(lambda match: chr(int(match[1], 16)), label[1:])
        return name if _awkward([name]) or FORMULA_START.match(name) else label
    return int(label) if _WHOLE.fullmatch(label) else label


def as_names(names: Sequence[Name] | None) -> Sequence[Name] | None:
    """Lines that are numbered from 0 go by their indices, as they do without names."""
    return None if names and names == list(range(len(names))) else names


def _awkward(names: Sequence[str]) -> set[str]:
    """Those that would be read as something else, or not in full."""
    odd = {x for x in names if not x or x[0] in "'#/([{<" or _FRAGILE.search(x)}
    rest = [x for x in names if x not in odd]
    cells, ids = _core.Cells.of(rest, [])
    return odd | {
        name
        for name, kind in zip(rest, cells.kinds(ids).tolist())
        if kind != TEXT or _WHOLE.fullmatch(name) or words.names(name, *_RESERVED)
    }
