"""Typed text such as `Supply: 45, 60` and `Le Havre = 40`, in which no one mark parts all cells."""

from __future__ import annotations

import re

from ..vocabulary import words

_LABELLED = re.compile(r"\s*([^\W\d_][^:=,;|\t]{0,80}?)\s*[:=](?![,;|=])\s*(.*)")
_FIGURES = re.compile(r"[-+.,;±()\[\]\d\sxXM]+")
# A value in brackets is one cell, and so is `9 ± 1`.
_CELL = re.compile(r"[(\[][^()\[\]]{0,400}[)\]]|[^\s;]+(?: ± [^\s;]+)?")
# Only a short text is typed by hand.
_LONGEST = 2**20


def with_tabs(text: str) -> str | None:
    """The same lines with a tab between their cells, if they label a supply and a demand so."""
    lines = text.splitlines() if len(text) < _LONGEST else []
    matches = list(map(_LABELLED.fullmatch, lines))
    labels = [x[1] for x in matches if x]
    if not all(any(words.mentions(x, role) for x in labels) for role in ("supply", "demand")):
        return None
    others = [line for line, match in zip(lines, matches) if line.strip() and not match]
    # A table with names has a delimiter of its own, which is for `split_text` to find.
    if not all(_FIGURES.fullmatch(x) or not re.search(r"[,;|\t\d]|  ", x) for x in others):
        return None
    has_commas = any("," in x and not re.search(r"[\s;(\[]", x.strip()) for x in others)
    found, indent = [], []
    for line, match in zip(lines, matches):
        if match:
            cells = _cells(match[2], has_commas)
            found.append([match[1], *cells] if cells else [match[1] + ":"])
            # The costs may start on the line of their label, and go on under it.
            indent = [""] * bool(cells and words.mentions(match[1], "cost"))
        else:
            found.append(indent + _cells(line, has_commas) if _FIGURES.fullmatch(line) else [line])
    return "\n".join(map("\t".join, found))


def _cells(text: str, has_commas: bool) -> list[str]:
    """A comma before a space parts cells. One inside a number does only if the costs show it."""
    cells = [x.rstrip(",") for x in _CELL.findall(text)]
    return [
        y for x in cells for y in (x.split(",") if has_commas and x[:1] not in "([" else [x]) if y
    ]
