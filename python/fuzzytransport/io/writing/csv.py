"""Rows of cells as CSV or TSV, in which text stays text and a float keeps every digit."""

from __future__ import annotations

from functools import lru_cache
from itertools import islice
from typing import BinaryIO

from ... import _core
from ...display.names import printable
from ..reading.cells.labels import FORMULA_START
from .rows import Cell, Rows


def write_csv(stream: BinaryIO, rows: Rows, delimiter: str = ",") -> None:
    """Writes UTF-8. An apostrophe disarms a formula, and control characters are spelled out."""
    # A list of routes repeats its names.
    spelled, lines = lru_cache(maxsize=2**17, typed=True)(_spelled), iter(rows)
    while some := list(islice(lines, 100)):
        stream.write(_core.csv_lines(some, delimiter, spelled))


def _spelled(cell: Cell) -> str:
    if not isinstance(cell, str):
        return str(cell)
    text = cell if cell.isprintable() else "\n".join(map(printable, cell.split("\n")))
    return "'" + text if FORMULA_START.match(text) else text
