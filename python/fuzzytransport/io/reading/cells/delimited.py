"""CSV, TSV and aligned text to a grid."""

from __future__ import annotations

import re

import numpy as np

from .... import _core
from ....errors import InputError
from ... import limits
from .grid import TEXT, Grid, packed
from .other_kinds import has_other_kinds, kept_whole, masked
from .spans import for_this_attempt

# In the order of preference. One space is any run of them, and two are a run of two or more.
_SEPARATORS = ("\t", ";", "|", ",", " ", "  ")
_DECLARED = re.compile(r'"?sep=([\t -~])"?[,;\t]*(?=[\r\n])', re.IGNORECASE)
_COMMENT = re.compile(r"^#[ #].*", re.MULTILINE)
# Text copied from a web page is aligned with these. Between digits they group thousands.
_HARD_SPACE = re.compile(r"\xa0(?:(?<!\d\xa0)|(?!\d{3}\b))")
# A number with a separator beside it: the sign of a line that was cut in the wrong places.
_MISCUT = re.compile(r"[\d)\]\"][;,|\t]|[;,|\t][\d(\[\"]|\d +[\d(\[]")
_SAMPLE_LINES, _SAMPLE_LENGTH, _SAMPLE_CELLS = 40, 2**16, 50


def split_text(text: str, name: str, separator: str | None) -> Grid:
    if declared := _DECLARED.match(text):
        text, separator = text[declared.end() :], separator or declared[1]
    try:
        has_others = has_other_kinds(text)
        separator = separator or _detect(masked(text) if has_others else text)
        if separator in (" ", "  ") and "\xa0" in text:
            text = _HARD_SPACE.sub(" ", text)
        text = kept_whole(text, separator) if has_others else text
        return for_this_attempt(_split(text, name, separator))
    except _core.Failure as failure:
        if failure.args[0] == "cells":
            raise limits.too_large(name, limits.CELLS, "cells") from None
        row = failure.args[1] + 1
        raise InputError(f"{name}, row {row}: a quote opens here and never closes") from None
    except UnicodeEncodeError:
        raise InputError(f"{name} holds text that is not valid Unicode") from None


def _split(text: str, name: str, separator: str) -> Grid:
    cells, ids, counts = _core.Cells.split(text, separator, limits.CELLS)
    lengths = counts.view(np.intp)
    if len(lengths) and (lengths == lengths[0]).all():
        # The usual case needs no coordinates, which would take more memory than the cells.
        lines = np.arange(len(lengths)), np.arange(lengths[0])
        grid = Grid(name, cells, ids.reshape(len(lengths), -1), *lines, separator, lengths)
        return grid.without_blank_lines()
    rows = np.repeat(np.arange(len(lengths)), lengths)
    columns = np.arange(len(ids)) - np.repeat(lengths.cumsum() - lengths, lengths)
    return Grid(name, cells, *packed(name, ids, rows, columns), separator, lengths)


def _detect(text: str) -> str:
    """The separator that gives the first lines the most even length and the cleanest cells."""
    start = text[:_SAMPLE_LENGTH]
    lines = [
        line for line in _HARD_SPACE.sub(" ", _COMMENT.sub("", start)).splitlines() if line.strip()
    ]
    if len(start) < len(text) and len(lines) > 1:
        lines.pop()
    sample = "\n".join(lines[:_SAMPLE_LINES])
    # The sample may end inside a quoted cell.
    ends = ["", '"'][: 1 + sample.count('"') % 2]
    return max(_SEPARATORS, key=lambda x: max(_score(sample + end, x) for end in ends))


def _score(sample: str, separator: str) -> float:
    try:
        cells, ids, counts = _core.Cells.split(sample, separator, _SAMPLE_LENGTH + 2)
    except _core.Failure:
        return -2
    lengths = counts.astype(np.intp)
    if lengths.max(initial=0) < 2:
        return -2
    usual = np.sort(lengths[lengths > 1])[(lengths > 1).sum() // 2]
    # A header or a demand row may well lack a corner or two.
    evenness = np.select([lengths < 2, *(lengths == usual - k for k in range(3))], [0, 1, 0.9, 0.7])
    ids = np.concatenate([row[:_SAMPLE_CELLS] for row in np.split(ids, lengths.cumsum())])
    words = cells.texts(ids[cells.kinds(ids) == TEXT])
    miscut = sum(bool(_MISCUT.search(word)) for word in words)
    return float(evenness.mean() - miscut / max(1, int(np.count_nonzero(ids))))
