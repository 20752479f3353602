"""An OpenDocument spreadsheet: its values, errors, merged cells, formulas and names."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from xml.parsers import expat

from .... import limits
from .archive import Archive
from .stored import NO_VALUE, UNKNOWN, DefinedName, Place, Sheet, error_fault, protected

_CELLS = "table-cell", "covered-table-cell"
# These hold tables that are not the sheet's.
_ASIDES = "shapes", "dde-link", "tracked-changes"
# A cell's own text is in these. All else, such as a comment or a shape, is only anchored to it.
_TEXT_BLOCKS = "p", "h", "list", "list-item"
_SHEET = r"\$?('(?:[^']|'')*'|[^.:\[\]']*)"
_REFERENCE = re.compile(rf"{_SHEET}\.([$A-Z0-9]+)(?::{_SHEET}\.([$A-Z0-9]+))?")
_BRACKETED = re.compile(r'"[^"]*"|\[([^\[\]]{1,300})\]|;')
# A merged cell takes about as long to read as so many others.
_MERGE_COST = 200
_DURATION = re.compile(r"PT(\d+)H(\d+)M(\d+)[.\d]*S")


@dataclass
class _Cell:
    column: int
    repeats: int
    attributes: dict[str, str]
    # Its text, piece by piece.
    pieces: list[str] = field(default_factory=list)
    # The prefix of its paragraphs' tags, which their spans and links share and shapes do not.
    prefix: str | None = None


class Ods:
    def __init__(self, archive: Archive) -> None:
        self._name = archive.name
        manifest = "META-INF/manifest.xml"
        if manifest in archive and b"encryption-data" in archive.xml(manifest):
            raise protected(self._name)
        self.is_visible: dict[str, bool] = {}
        self._sheets: dict[str, Sheet] = {}
        self._formulas: dict[Place, str] = {}
        self._names: list[DefinedName] = []
        self._hidden_styles: set[str] = set()
        self._count = self._repeats = 0
        # Where the parser stands.
        self._style, self._sheet = "", Sheet()
        self._title: str | None = None
        self._row = self._row_repeats = self._column = self._depth_aside = 0
        self._cell: _Cell | None = None
        self._is_in_paragraph = False

        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.Parse(archive.xml("content.xml"), True)

    def sheet(self, title: str) -> Sheet:
        return self._sheets[title]

    def percentages(self, title: str) -> set[Place]:
        return self.sheet(title).percentages

    def defined_names(self) -> list[DefinedName]:
        return self._names

    def _start(self, tag: str, prefixed: dict[str, str]) -> None:
        prefix, _, tag = tag.rpartition(":")
        if self._depth_aside or self._is_aside(prefix, tag):
            self._depth_aside += 1
            return
        attributes = {key.rpartition(":")[2]: x for key, x in prefixed.items()}
        if self._cell:
            self._start_in_cell(self._cell, prefix, tag, attributes)
        elif tag in _CELLS:
            # LibreOffice marks an error in a second attribute of the same name.
            if prefixed.get("calcext:value-type") == "error":
                attributes["value-type"] = "error"
            self._cell = _Cell(self._column, _count(attributes, "columns-repeated"), attributes)
        elif tag == "table-row":
            self._row_repeats, self._column = _count(attributes, "rows-repeated"), 0
            if attributes.get("visibility", "visible") != "visible":
                self._sheet.hidden_rows.append(range(self._row, self._row + self._row_repeats))
        elif tag == "table-column":
            first = self._column
            self._column += _count(attributes, "columns-repeated")
            if attributes.get("visibility", "visible") != "visible":
                self._sheet.hidden_columns.append(range(first, self._column))
        elif tag == "table":
            self._title, self._formulas = attributes.get("name", ""), {}
            self._row = self._column = 0
            self._sheets[self._title] = self._sheet = Sheet(formulas=self._formulas)
            self.is_visible[self._title] = attributes.get("style-name") not in self._hidden_styles
        elif tag == "style":
            self._style = attributes.get("name", "")
        elif tag == "table-properties" and attributes.get("display") == "false":
            self._hidden_styles.add(self._style)
        elif tag in ("named-range", "named-expression"):
            formula = attributes.get("expression") or f"[{attributes.get('cell-range-address')}]"
            self._names.append(DefinedName(attributes["name"], self._title, _as_in_excel(formula)))

    def _is_aside(self, prefix: str, tag: str) -> bool:
        if not self._cell:
            return tag in _ASIDES
        if self._is_in_paragraph:
            return prefix != self._cell.prefix or tag in ("note", "ruby-text")
        return tag not in _TEXT_BLOCKS

    def _start_in_cell(
        self, cell: _Cell, prefix: str, tag: str, attributes: dict[str, str]
    ) -> None:
        if tag in ("p", "h"):
            self._is_in_paragraph, cell.prefix = True, prefix
            cell.pieces += ["\n"] * bool(cell.pieces)
        elif tag == "s":
            # No name needs more, and so a short file cannot ask for endless spaces.
            cell.pieces.append(" " * min(int(attributes.get("c", 1)), 100))
        elif tag in ("tab", "line-break"):
            cell.pieces.append("\t" if tag == "tab" else "\n")

    def _text(self, text: str) -> None:
        if self._cell and self._is_in_paragraph and not self._depth_aside:
            self._cell.pieces.append(text)

    def _end(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if self._depth_aside:
            self._depth_aside -= 1
        elif tag in ("p", "h"):
            self._is_in_paragraph = False
        elif tag in _CELLS and self._cell:
            self._store(self._cell, self._sheet)
            self._column, self._cell = self._column + self._cell.repeats, None
        elif tag == "table-row":
            self._row += self._row_repeats
        elif tag == "table":
            self._title = None

    def _store(self, cell: _Cell, sheet: Sheet) -> None:
        value, fault = _value(cell)
        formula = cell.attributes.get("formula")
        if value == "" and formula is None:
            return
        rows = range(self._row, self._row + self._row_repeats)
        columns = range(cell.column, cell.column + cell.repeats)
        if rows.stop > limits.SHEET_ROWS:
            raise limits.too_large(self._name, limits.SHEET_ROWS, "rows")
        if columns.stop > limits.SHEET_COLUMNS:
            raise limits.too_large(self._name, limits.SHEET_COLUMNS, "columns")
        self._count += len(rows) * len(columns)
        height, width = (_count(cell.attributes, f"{x}-spanned") for x in ("rows", "columns"))
        self._repeats += (len(rows) * len(columns) - 1) * (_MERGE_COST if height * width > 1 else 1)
        limits.check_cells(self._name, self._count)
        if self._repeats > limits.REPEATED_CELLS:
            raise limits.too_large(self._name, limits.REPEATED_CELLS, "repeated cells")
        formula = formula and "=" + _as_in_excel(formula)
        for i in rows:
            for j in columns:
                if value != "":
                    sheet.add(i, j, value, fault)
                if cell.attributes.get("value-type") == "percentage":
                    sheet.percentages.add((i, j))
                if formula:
                    self._formulas[i, j] = formula
                if height * width > 1:
                    sheet.merges.append((range(i, i + height), range(j, j + width)))


def _count(attributes: dict[str, str], what: str) -> int:
    count = int(attributes.get(f"number-{what}", 1))
    if not 0 < count < 2**31:
        raise ValueError(f"{count} {what.replace('-', ' are ')}")
    return count


def _value(cell: _Cell) -> tuple[object, str | None]:
    """What a cell holds, and why that cannot be trusted."""
    attributes, text = cell.attributes, "".join(cell.pieces)
    kind, is_formula = attributes.get("value-type"), "formula" in attributes
    if kind == "error" or (is_formula and text.startswith(("#", "Err:")) and kind != "string"):
        return text or "#N/A", error_fault(text or "#N/A")
    if kind in ("float", "percentage", "currency") and "value" in attributes:
        return float(attributes["value"]), None
    if kind == "date":
        return attributes["date-value"].removesuffix("T00:00:00"), None
    if kind == "time":
        return _DURATION.sub(r"\1:\2:\3", attributes["time-value"]), None
    if kind == "boolean":
        return attributes.get("boolean-value", "").lower() == "true", None
    # LibreOffice gives a formula whose value is the empty text no type, and an empty paragraph.
    if is_formula and not (text or kind == "string" or cell.prefix is not None):
        return UNKNOWN, NO_VALUE
    return attributes.get("string-value") or text, None


def _as_in_excel(formula: str) -> str:
    """`SUM(Plan!B3:D3,1)` for `of:=SUM([$Plan.B3:.D3];1)`."""

    def respelled(match: re.Match[str]) -> str:
        if not (reference := _REFERENCE.fullmatch(match[1] or "")):
            return "," if match[0] == ";" else match[0]
        sheet, first, _, last = reference.groups()
        return f"{sheet}!" * bool(sheet) + first + f":{last}" * bool(last)

    return _BRACKETED.sub(respelled, re.sub(r"^(\w+:)?=", "", formula))
