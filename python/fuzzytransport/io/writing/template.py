"""An empty workbook for low, likely and high figures."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, BinaryIO

import openpyxl
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from wcwidth import wcswidth

from ...problem import Name
from ..reading.cells.grid import column_letters
from ..reading.cells.labels import to_label
from ..reading.template import MARK
from .xlsx import stored_cell

# Each sheet's title, the word for its figures, and the colour of its tab and its headers.
_SHEETS = [
    ("Low", "lowest", "DDEBF7"),
    ("Likely", "most likely", "E2EFDA"),
    ("High", "highest", "FCE4D6"),
]
_ADVICE = (
    "Type the {} cost of one unit on each route, or x if there is no route. Supply and demand go "
    "in the shaded cells. A figure that is certain is the same on all three sheets."
)
_LINE = Side(style="thin", color="A6A6A6")
_BORDER = Border(_LINE, _LINE, _LINE, _LINE)
_QUANTITY_FILL = PatternFill("solid", fgColor="F2F2F2")
# In characters.
_NARROWEST, _WIDEST = 12, 40


def write_template(stream: BinaryIO, sources: Sequence[Name], destinations: Sequence[Name]) -> None:
    """Three sheets, each a whole tableau with its names and without its figures."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    rows = [*map(to_label, sources), "Demand"]
    columns = [*map(to_label, destinations), "Supply"]
    for title, word, colour in _SHEETS:
        sheet = book.create_sheet(title)
        sheet.sheet_properties.tabColor = colour
        sheet.append([stored_cell(sheet, x) for x in (title, *columns)])
        for label in rows:
            sheet.append([stored_cell(sheet, label)])
        _style(sheet, PatternFill("solid", fgColor=colour))
        for j, labels in enumerate([rows, *([x] for x in columns)]):
            width = max(wcswidth(str(x)) for x in labels) + 3
            sheet.column_dimensions[column_letters(j)].width = min(max(width, _NARROWEST), _WIDEST)
        last = column_letters(len(columns))
        sheet.defined_names[MARK] = DefinedName(
            MARK, attr_text=f"{title}!$A$1:${last}${len(rows) + 1}", hidden=True
        )
        # The advice pops up beside the first cell. In a cell it would be part of the input.
        advice = DataValidation(promptTitle=title, prompt=_ADVICE.format(word), sqref="B2")
        advice.showInputMessage = True
        sheet.add_data_validation(advice)
    book.save(stream)


def _style(sheet: Any, header_fill: PatternFill) -> None:
    height, width = sheet.max_row, sheet.max_column
    bold, right = Font(name="Calibri", size=11, bold=True), Alignment(horizontal="right")
    for cell in (x for row in sheet.iter_rows() for x in row):
        if (cell.row, cell.column) == (height, width):
            continue
        cell.border = _BORDER
        if cell.column > 1:
            cell.alignment = right
        if cell.row == 1 or cell.column == 1:
            cell.font, cell.fill = bold, header_fill
        elif cell.row == height or cell.column == width:
            cell.fill = _QUANTITY_FILL
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.freeze_panes = "B2"
    sheet.sheet_view.showGridLines = False
    selection = sheet.sheet_view.selection[-1]
    selection.activeCell = selection.sqref = "B2"
