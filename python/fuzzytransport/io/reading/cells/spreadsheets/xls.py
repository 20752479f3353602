"""A workbook of Excel 97 to 2003, through xlrd."""

from __future__ import annotations

import io
from typing import Any

import xlrd

from .....errors import InputError
from .... import limits
from ..grid import column_letters
from .stored import UNKNOWN, DefinedName, Place, Sheet, as_moment, error_fault, protected

# A program that cannot calculate stores the empty text for a formula.
_NO_VALUE = (
    "a formula with no stored value, or an empty one; open the workbook in a spreadsheet and save "
    "it as .xlsx"
)


class Xls:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        # xlrd prints its remarks unless it has somewhere else to put them.
        log = io.StringIO()
        try:
            self._book = xlrd.open_workbook(
                file_contents=_records(data, name, log),
                logfile=log,
                formatting_info=True,
                on_demand=True,
                ragged_rows=True,
            )
        except xlrd.XLRDError as error:
            if "encrypted" in str(error):
                raise protected(name) from None
            raise
        self._titles: list[str] = self._book.sheet_names()
        # A sheet's own `visibility` would need the whole sheet to be loaded.
        states = self._book._sheet_visibility
        self.is_visible = {title: not state for title, state in zip(self._titles, states)}

    def sheet(self, title: str) -> Sheet:
        stored = self._book.sheet_by_name(title)
        limits.check_cells(self._name, stored.nrows * stored.ncols)
        sheet = Sheet(merges=[(range(a, b), range(c, d)) for a, b, c, d in stored.merged_cells])
        rows, columns = stored.rowinfo_map.items(), stored.colinfo_map.items()
        sheet.hidden_rows = [range(i, i + 1) for i, x in rows if x.hidden]
        sheet.hidden_columns = [range(j, j + 1) for j, x in columns if x.hidden or not x.width]
        for i in range(stored.nrows):
            for j, (kind, value) in enumerate(zip(stored.row_types(i), stored.row_values(i))):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    sheet.add(i, j, *self._value(kind, value))
        self._book.unload_sheet(title)
        return sheet

    def percentages(self, title: str) -> set[Place]:
        book, sheet = self._book, self._book.sheet_by_name(title)
        codes = [book.format_map[x.format_key].format_str or "" for x in book.xf_list]
        places = ((i, j) for i in range(sheet.nrows) for j in range(sheet.row_len(i)))
        return {place for place in places if "%" in codes[sheet.cell_xf_index(*place)]}

    def _value(self, kind: int, value: Any) -> tuple[object, str | None]:
        if kind == xlrd.XL_CELL_ERROR:
            text = xlrd.error_text_from_code.get(value, "#N/A")
            return text, error_fault(text)
        if kind == xlrd.XL_CELL_DATE:
            return as_moment(value, self._book.datemode == 1)
        if kind == xlrd.XL_CELL_BOOLEAN:
            return bool(value), None
        return (UNKNOWN, _NO_VALUE) if value == "" else (value, None)

    def defined_names(self) -> list[DefinedName]:
        scopes = dict(enumerate(self._titles))
        names = self._book.name_obj_list
        return [DefinedName(x.name, scopes.get(x.scope), self._spelled(x.result)) for x in names]

    def _spelled(self, result: Any) -> str:
        if result is None:
            return UNKNOWN[1:]
        if result.kind != xlrd.oREF or not result.value:
            return str(result.text).removesuffix(".0")
        return ",".join(self._reference(*area.coords) for area in result.value)

    def _reference(
        self, first: int, stop: int, top: int, bottom: int, left: int, right: int
    ) -> str:
        if not 0 <= first == stop - 1 < len(self._titles):
            return "#REF!"
        corners = f"${column_letters(left)}${top + 1}", f"${column_letters(right - 1)}${bottom}"
        title = self._titles[first].replace("'", "''")
        return f"'{title}'!" + ":".join(dict.fromkeys(corners))


def _records(data: bytes, name: str, log: io.StringIO) -> bytes:
    """The workbook's own stream, out of the container that old Office files share."""
    container = xlrd.compdoc.CompDoc(data, logfile=log)
    streams = {entry.name.lower(): entry for entry in container.dirlist}
    if "encryptedpackage" in streams:
        raise protected(name)
    if not (entry := streams.get("workbook") or streams.get("book")):
        raise InputError(f"{name} is an old Office document, but not a workbook")
    if entry.tot_size < container.min_size_std_stream:
        # xlrd would follow a circular chain of short sectors for ever.
        sector, seen = entry.first_SID, set()
        while sector >= 0:
            if sector in seen:
                raise ValueError("its sectors form a loop")
            seen.add(sector)
            sector = container.SSAT[sector]
    return bytes(container.get_named_stream(entry.name))
