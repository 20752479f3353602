"""Rows of cells as CSV or TSV, in which text stays text and a float keeps every digit."""

from __future__ import annotations

import csv
import io
import re
from itertools import islice
from typing import BinaryIO

from ...display.names import printable
from ..reading.cells.labels import FORMULA_START
from .rows import Cell, Rows

_LIKE_THOUSANDS = re.compile(r"-?[1-9][0-9]{0,2}\.[0-9]{3}")


def write_csv(stream: BinaryIO, rows: Rows, delimiter: str = ",") -> None:
    """Writes UTF-8. An apostrophe disarms a formula, and control characters are spelled out."""

    def spelled(cell: Cell) -> str:
        if isinstance(cell, str):
            text = cell if cell.isprintable() else "\n".join(map(printable, cell.split("\n")))
            return "'" + text if FORMULA_START.match(text) else text
        if isinstance(cell, float):
            text = repr(float(cell)).removesuffix(".0")
            # Unless commas part the cells, 1.125 could be taken for 1125.
            return text + "0" if delimiter != "," and _LIKE_THOUSANDS.fullmatch(text) else text
        return "" if cell is None else str(cell)

    lines = (map(spelled, row) for row in rows)
    while some := list(islice(lines, 100)):
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter, lineterminator="\n").writerows(some)
        stream.write(text.getvalue().encode())
