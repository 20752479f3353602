"""Ranges of cells as a spreadsheet spells them, such as `'My rates'!$C$4:$F$6`."""

from __future__ import annotations

import re
from dataclasses import dataclass

_CELL = r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,8})"
_RANGE = re.compile(
    rf"\s*=?(?:(?:'((?:[^']|'')+)'|([^'!,;]+))!)?{_CELL}(?::{_CELL})?\s*", re.IGNORECASE
)
_MOST_CHARACTERS = 2000


@dataclass(frozen=True)
class Reference:
    """The rows and the columns are places in the file, from 0."""

    sheet: str | None
    rows: range
    columns: range

    @property
    def size(self) -> int:
        return len(self.rows) * len(self.columns)


def parse_references(text: str) -> list[Reference] | None:
    """The ranges in a text, with commas between them, or None if it is anything else."""
    found: list[Reference] = []
    at = 0
    while len(text) < _MOST_CHARACTERS and (match := _RANGE.match(text, at)):
        quoted, bare, left, top, right, bottom = match.groups()
        rows = sorted(int(x) - 1 for x in (top, bottom or top))
        columns = sorted(column_index(x.upper()) for x in (left, right or left))
        sheet = quoted.replace("''", "'") if quoted else bare
        found.append(Reference(sheet, *(range(a, b + 1) for a, b in (rows, columns))))
        if match.end() == len(text):
            return found
        if text[match.end()] not in ",;":
            break
        at = match.end() + 1
    return None


def column_index(letters: str) -> int:
    """0 for A and 26 for AA."""
    return sum((ord(x) - ord("A") + 1) * 26**k for k, x in enumerate(reversed(letters))) - 1


def area_of(text: str) -> tuple[range, range]:
    """The rows and the columns of such as `B2:C4` or `B2`."""
    if not (found := parse_references(text)) or found[1:]:
        raise ValueError(f"{text} is not a range of cells")
    return found[0].rows, found[0].columns
