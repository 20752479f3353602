"""The cells of one XLSX sheet.

openpyxl reads these too, but is slow on a large sheet, gives a formula or its value but not both,
and refuses a workbook for a flaw in its styles.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from itertools import compress
from typing import Any, NamedTuple
from xml.etree import ElementTree
from xml.parsers import expat

from .... import limits
from ..grid import column_letters
from ..references import area_of, column_index
from .stored import NO_VALUE, UNKNOWN, Place, Sheet, as_moment, error_fault
from .xlsx_runs import without_runs
from .xlsx_styles import Styles

_PLACEHOLDER = (
    "a formula that was never calculated, with 0 stored in place of its value; open the workbook "
    "in a spreadsheet, recalculate it and save it again"
)
_PREFIX = re.compile(rb"<(/?)[\w.-]+:")
_ASIDE = re.compile(rb"<!--.*?(?:-->|\Z)|<extLst>.*?(?:</extLst\s*>|\Z)", re.DOTALL)
_ANY_CELL = re.compile(rb"<c[\s/>]")
_USUAL_CELL = re.compile(
    rb'<c r="([A-Z]{1,3})([1-9][0-9]{0,6})"([^>]*)>(?:<v>(-?[0-9]+(?:\.[0-9]+)?)</v></c>)?'
)
_ROW_OR_CELL = re.compile(rb"<(row|c)(?=[\s/>])([^>]*)>")
_PLACE = re.compile(rb"""\sr\s*=\s*["']([^"']*)["']""")
_TYPE = re.compile(rb"""\st\s*=\s*["'](\w*)["']""")
_STYLE = re.compile(rb"""\ss\s*=\s*["']([0-9]{1,9})["']""")
_FORMULA = re.compile(rb"<f(?=[\s/>])[^>]*?(?:/>|>[^<]*</f\s*>)")
_MERGE = re.compile(rb"""[<:]mergeCell\s+ref\s*=\s*["']([^"']*)["']""")
_ESCAPED = re.compile(r"_x([0-9A-Fa-f]{4})_")
# What nearly every cell holds: perhaps a formula, then a value or a text without escapes.
_PLAIN = re.compile(
    rb"\s*(?:<f[^>]*/>|<f[^>]*>[^<]*</f>)?\s*"
    rb'(?:<v>([^<&\r]*)</v>|<is><t(?: xml:space="preserve")?>([^<&\r]*)</t></is>)?\s*</c>'
)
_ROW_OR_COLUMN = re.compile(rb"<(row|col)(?=[\s/>])([^>]*)>")
_OUT_OF_SIGHT = re.compile(
    rb"""\s(?:hidden\s*=\s*["'](?:1|true)|(?:ht|width)\s*=\s*["']0\.?0*)["']"""
)
_ATTRIBUTE = re.compile(rb"""\s(r|min|max)\s*=\s*["']([0-9]+)""")
# In a sheet of more bytes, it pays to take the runs of numbers apart from the rest.
_LARGE = 2**18


@dataclass(frozen=True)
class Shared:
    """What the sheets of a workbook have in common."""

    texts: list[str]
    styles: Styles
    counts_from_1904: bool
    is_calculated: bool
    # Gives the formula of a cell in some row with ranges in place of tables' columns.
    spelled: Callable[[str, int], str]


class _Cut(NamedTuple):
    """Each list has an item for each cell."""

    rows: list[int]
    columns: list[int]
    # All but the place.
    attributes: list[bytes]
    # The decimal that is all it holds, or else None and the XML from its tag to the next cell's.
    numbers: list[bytes | None]
    contents: list[bytes]


def read_sheet(xml: bytes, shared: Shared, name: str) -> Sheet:
    numbers = None
    # Where the workbook was never calculated, a 0 may stand in for a formula's value.
    if len(xml) > _LARGE and (shared.is_calculated or b"<f" not in xml):
        xml, numbers = without_runs(xml, shared.styles, name)
    # The patterns rely on well-formed XML, which the runs are by their form.
    expat.ParserCreate().Parse(xml, True)
    before, body, after = _parts(xml)
    rows, columns, attributes, _, contents = cut = _cut(body, name)
    type_of = {x: match[1] if (match := _TYPE.search(x)) else b"n" for x in set(attributes)}
    sheet = Sheet(rows, columns, _values(cut, type_of), numbers=numbers)
    _resolve(sheet, attributes, type_of, shared)
    sheet.merges = [area_of(x.decode()) for x in _MERGE.findall(after)]
    _add_hidden(sheet, before + body)
    if b"<f" in body:
        _add_formulas(sheet, contents, [type_of[x] for x in attributes], shared, name)
    return sheet


def _parts(xml: bytes) -> tuple[bytes, bytes, bytes]:
    """What precedes the rows, the rows, and the rest, without prefixes, comments or extensions."""
    if b":sheetData" in xml or b":c " in xml:
        xml = _PREFIX.sub(rb"<\1", xml)
    if b"<!--" in xml or b"<extLst" in xml:
        xml = _ASIDE.sub(b"", xml)
    before, _, rest = xml.partition(b"<sheetData")
    body, _, after = rest.partition(b"</sheetData")
    return before, body, after


def _add_hidden(sheet: Sheet, xml: bytes) -> None:
    if not any(x in xml for x in (b"hidden", b' ht="0', b' width="0')):
        return
    row = 0
    for tag, attributes in _ROW_OR_COLUMN.findall(xml):
        given = {key: int(x) for key, x in _ATTRIBUTE.findall(attributes)}
        if tag == b"row":
            row = given.get(b"r", row + 1)
        if _OUT_OF_SIGHT.search(attributes):
            lines = sheet.hidden_rows if tag == b"row" else sheet.hidden_columns
            lines.append(range(given.get(b"min", row) - 1, given.get(b"max", row)))


def _add_formulas(
    sheet: Sheet, contents: list[bytes], types: list[bytes], shared: Shared, name: str
) -> None:
    """With a fault for each that has no value, or a 0 that only holds its place."""
    rows, columns, values = sheet.rows, sheet.columns, sheet.values
    found = {k: x[0] for k, xml in enumerate(contents) if (x := _FORMULA.match(xml.lstrip()))}
    for k in found:
        # The type "str" marks a formula whose stored value is the empty text.
        if values[k] == "" and (types[k] != b"str" or not shared.is_calculated):
            values[k], sheet.faults[k] = UNKNOWN, NO_VALUE
    sheet.formulas = formulas = _Formulas(
        {(rows[k], columns[k]): x for k, x in found.items()}, shared
    )
    if not shared.is_calculated:
        zeros = {(rows[k], columns[k]): k for k, x in enumerate(values) if x in (0, "0")}
        sheet.faults |= {zeros[x]: _PLACEHOLDER for x in formulas.results_among(zeros, name)}


def unescaped(text: str) -> str:
    """The text with such as `_x000D_` as the character that it stands for."""
    if "_x" not in text:
        return text
    text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def text_of(element: ElementTree.Element) -> str:
    """A text that may come in runs with formats of their own, without its pronunciation."""
    pieces = [*element.iterfind("{*}t"), *element.iterfind("{*}r/{*}t")]
    return unescaped("".join(x.text or "" for x in pieces))


def _cut(body: bytes, name: str) -> _Cut:
    # Few other tags start with this letter, so counting it is nearly always enough.
    count = body.count(b"<c")
    if count > limits.CELLS or count != body.count(b'<c r="'):
        count = sum(1 for _ in _ANY_CELL.finditer(body))
    limits.check_cells(name, count)
    pieces = _USUAL_CELL.split(body)
    if len(pieces) // 5 < count:
        pieces = _USUAL_CELL.split(_with_places(body))
    letters, digits, attributes, numbers, contents = (pieces[k::5] for k in range(1, 6))
    if len(digits) < count:
        raise ValueError("a cell has no valid place")
    row_of = {x: int(x) - 1 for x in set(digits)}
    if max(row_of.values(), default=0) >= limits.SHEET_ROWS:
        raise limits.too_large(name, limits.SHEET_ROWS, "rows")
    column_of = {x: column_index(x.decode()) for x in set(letters)}
    rows, columns = map(row_of.__getitem__, digits), map(column_of.__getitem__, letters)
    return _Cut(list(rows), list(columns), attributes, numbers, contents)


def _with_places(body: bytes) -> bytes:
    """With every cell's place as its first attribute. One that gives none follows the last."""
    row = column = -1

    def placed(tag: re.Match[bytes]) -> bytes:
        nonlocal row, column
        given = _PLACE.search(tag[2])
        if tag[1] == b"row":
            row, column = int(given[1]) - 1 if given else row + 1, -1
            return b""
        if given:
            rows, columns = area_of(given[1].decode())
            row, column = rows.start, columns.start
        else:
            column += 1
        others = _PLACE.sub(b"", tag[2])
        return b'<c r="%s%d"%s>' % (column_letters(column).encode(), row + 1, others)

    return _ROW_OR_CELL.sub(placed, body)


def _values(cut: _Cut, type_of: dict[bytes, bytes]) -> list[object]:
    """What each cell stores, which is "" for a blank."""
    counted = {x for x, kind in type_of.items() if kind in (b"n", b"s")}
    blank = {x for x in type_of if x.endswith(b"/")}
    return [
        float(digits)
        if digits and x in counted
        else ""
        if x in blank
        else _value(type_of[x], digits, content)
        for x, digits, content in zip(cut.attributes, cut.numbers, cut.contents)
    ]


def _value(kind: bytes, digits: bytes | None, content: bytes) -> object:
    if digits:
        value = digits.decode()
    elif match := _PLAIN.match(content):
        if match[2]:
            return unescaped(match[2].decode())
        value = match[1].decode() if match[1] else ""
    else:
        cell = ElementTree.fromstring(b"<c>%s</c>" % content.rpartition(b"</c")[0])
        if (text := cell.find("{*}is")) is not None:
            return text_of(text)
        value = cell.findtext("{*}v", "")
    if value and kind in (b"n", b"b"):
        return float(value) if kind == b"n" else value not in ("0", "false")
    return unescaped(value)


def _resolve(
    sheet: Sheet, attributes: list[bytes], type_of: dict[bytes, bytes], shared: Shared
) -> None:
    """Looks up the shared texts, and marks the errors and the numbers that are dates."""
    styles = {x: int(match[1]) if (match := _STYLE.search(x)) else 0 for x in type_of}
    special = {
        x: kind
        for x, kind in type_of.items()
        if kind in (b"s", b"e") or (kind == b"n" and shared.styles.shows_date(styles[x]))
    }
    values: list[Any] = sheet.values
    for k in compress(range(len(values)), map(special.__contains__, attributes)):
        kind, value, fault = special[attributes[k]], values[k], None
        if kind == b"s" and value != "":
            if not 0 <= (index := int(value)) < len(shared.texts):
                raise ValueError("a cell's text is missing")
            values[k] = shared.texts[index]
        elif kind == b"e":
            values[k], fault = value or "#N/A", error_fault(value or "#N/A")
        elif type(value) is float:
            values[k], fault = as_moment(value, shared.counts_from_1904)
        if fault:
            sheet.faults[k] = fault


class _Formulas(Mapping[Place, str]):
    """The formulas of a sheet, each spelled out only when it is asked for."""

    def __init__(self, elements: dict[Place, bytes], shared: Shared) -> None:
        self._elements, self._spelled = elements, shared.spelled
        # The first cell of each group that shares one formula, by the group's number.
        self._origins: dict[str | None, tuple[Place, str]] = {}
        self._arrays: list[str] = []
        for place, xml in elements.items():
            if b"ref" in xml and (element := ElementTree.fromstring(xml)).get("ref"):
                if element.get("t") == "shared":
                    self._origins[element.get("si")] = place, element.text or ""
                else:
                    self._arrays.append(element.attrib["ref"])

    def __len__(self) -> int:
        return len(self._elements)

    def __iter__(self) -> Iterator[Place]:
        return iter(self._elements)

    def __getitem__(self, place: Place) -> str:
        xml = self._elements[place]
        try:
            element = ElementTree.fromstring(xml)
            if element.text or element.get("t") != "shared":
                return self._spelled("=" + (element.text or ""), place[0])
            from openpyxl.formula.translate import Translator

            (row, column), text = self._origins[element.get("si")]
            shift = {"row_delta": place[0] - row, "col_delta": place[1] - column}
            return self._spelled(Translator("=" + text, "A1").translate_formula(**shift), place[0])
        except Exception:  # The tokenizer has no one error for a formula that it cannot follow.
            return UNKNOWN

    def results_among(self, places: Mapping[Place, object], name: str) -> Iterator[Place]:
        """Those of the places that a formula fills: its own, or a whole area if it is an array."""
        yield from (x for x in self._elements if x in places)
        count = 0
        for rows, columns in map(area_of, self._arrays):
            size = len(rows) * len(columns)
            limits.check_cells(name, count := count + min(size, len(places)))
            if size > len(places):
                yield from ((i, j) for i, j in places if i in rows and j in columns)
            elif size:
                yield from ((i, j) for i in rows for j in columns if (i, j) in places)
