"""A sheet that is written row by row, with the few looks that a result's workbook has.

No text of the user's ever goes into a number format, a formula or a page header.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, NamedTuple

from openpyxl.cell import Cell as StoredCell
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName

from ..reading.cells.grid import column_letters
from ..reading.saved_results import MARK
from .rows import Cell
from .xlsx import check_size, stored_cell

BLUE, GREY, PALE, AMBER = "2B6CB0", "6B7280", "EEF2F7", "FDF1DC"
_A4 = 9


class Look(NamedTuple):
    number_format: str = "General"
    align: str | None = None
    is_bold: bool = False
    size: int = 11
    colour: str = "000000"
    fill: str | None = None
    wraps: bool = False
    is_ruled: bool = False


class StyledSheet:
    """`widths` are in digits. The first `frozen` columns and the first row stay in sight."""

    def __init__(
        self, book: Any, title: str, widths: Sequence[float], *, frozen: int | None = None
    ) -> None:
        self.sheet = sheet = book.create_sheet(title)
        self.rows = 0
        sheet.defined_names[MARK] = DefinedName(MARK, attr_text=f"'{title}'!$A$1", hidden=True)
        self._styles: dict[Look, Any] = {}
        for k, width in enumerate(widths):
            sheet.column_dimensions[column_letters(k)].width = width
        if frozen is not None:
            sheet.freeze_panes, sheet.print_title_rows = f"{column_letters(frozen)}2", "1:1"
        sheet.page_setup.paperSize, sheet.page_setup.fitToHeight = _A4, 0
        sheet.page_setup.orientation = "landscape" if sum(widths) > 115 else "portrait"
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "&P / &N"

    def add(
        self, cells: Sequence[Cell] = (), looks: Iterable[Look | None] = (), **row: Any
    ) -> None:
        """Append a row. `row` sets its `height` in points, its `outlineLevel` or `hidden`."""
        self.rows += 1
        check_size(self.rows, len(cells))
        for name, value in row.items():
            setattr(self.sheet.row_dimensions[self.rows], name, value)
        self.sheet.append([self._cell(x, look) for x, look in zip(cells, looks)])

    def merge(self, first: int, last: int) -> None:
        """Join these columns in the last row."""
        ends = (f"{column_letters(k)}{self.rows}" for k in (first, last))
        self.sheet.merged_cells.add(":".join(ends))

    def filter(self, columns: int) -> None:
        """Let the reader sort and filter the rows so far."""
        self.sheet.auto_filter.ref = f"A1:{column_letters(columns - 1)}{self.rows}"

    def _cell(self, value: Cell, look: Look | None) -> Any:
        stored = stored_cell(self.sheet, value)
        if look is None:
            return stored
        cell = stored if isinstance(stored, StoredCell) else WriteOnlyCell(self.sheet, stored)
        # Setting each part of a style anew would take ten times as long as writing the cell.
        if look in self._styles:
            cell._style = copy(self._styles[look])
            return cell
        cell.number_format = look.number_format
        cell.font = Font("Calibri", look.size, look.is_bold, color=look.colour)
        cell.alignment = Alignment(look.align, "center", wrap_text=look.wraps)
        if look.fill:
            cell.fill = PatternFill("solid", fgColor=look.fill)
        if look.is_ruled:
            cell.border = Border(bottom=Side("thin", "D1D5DB"))
        self._styles[look] = copy(cell._style)
        return cell
