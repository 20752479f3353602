"""The tables of an XLSX workbook, whose columns a formula may name: `Lanes[Cost]`."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import NamedTuple
from xml.etree import ElementTree

from ..grid import column_letters
from ..references import area_of
from .xlsx_sheet import unescaped

# Inside brackets, an apostrophe escapes the next character.
_NAME = r"(?:'.|[^][\'])*"
# Texts and the titles of sheets are matched only to be left alone.
_REFERENCE = re.compile(
    rf"""\"[^"]*"|'[^']*'|(?<![\w.])([\w.]+)\[({_NAME}(?:\[{_NAME}\][, :]*)*)\]"""
)
_PART = re.compile(rf"\[({_NAME})\]")


class Table(NamedTuple):
    sheet: str
    # The rows of each part, by its name in a formula.
    rows: dict[str, range]
    columns: dict[str, int]


def read_table(xml: bytes, sheet: str) -> tuple[str, Table]:
    root = ElementTree.fromstring(xml)
    rows, columns = area_of(root.attrib["ref"])
    top, end = int(root.get("headerRowCount", 1)), len(rows) - int(root.get("totalsRowCount", 0))
    parts = {"#all": rows, "#headers": rows[:top], "#data": rows[top:end], "#totals": rows[end:]}
    names = (unescaped(x.get("name", "")) for x in root.iterfind("{*}tableColumns/{*}tableColumn"))
    table = Table(sheet, parts, dict(zip(map(str.casefold, names), columns)))
    return root.attrib["displayName"].casefold(), table


def with_ranges(formula: str, tables: Mapping[str, Table], row: int | None) -> str:
    """The formula of a cell in this row, with a range for each reference that is understood."""

    def spelled(match: re.Match[str]) -> str:
        if not (table := tables.get((match[1] or "").casefold())):
            return match[0]
        parts = [x.casefold() for x in _PART.findall(match[2]) or filter(None, [match[2]])]
        known = table.rows | {"#this row": range(row, row + 1) if row is not None else range(0)}
        spans = [known.get(x) for x in parts if x[:1] == "#"] or [known["#data"]]
        names = [re.sub("'(.)", r"\1", x) for x in parts if x[:1] != "#"] or table.columns
        if not (all(spans) and table.columns.keys() >= {*names}):
            return match[0]
        rows = [k for x in spans if x for k in (x[0], x[-1])]
        columns = [table.columns[x] for x in names]
        ends = (f"{column_letters(end(columns))}{end(rows) + 1}" for end in (min, max))
        return "'{}'!{}:{}".format(table.sheet.replace("'", "''"), *ends)

    return _REFERENCE.sub(spelled, formula)
