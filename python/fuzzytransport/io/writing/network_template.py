"""A workbook of sites, customers, lanes and scenarios, with a small example to type over."""

from __future__ import annotations

from typing import Any, BinaryIO

import openpyxl
from openpyxl.comments import Comment
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation


def _corners(figure: str, meaning: str) -> dict[str, str]:
    estimates = {"low": "lowest", "likely": "most likely", "high": "highest"}
    return {
        f"{figure} {corner}": f"The {word} {meaning} If it is certain, type it three times."
        for corner, word in estimates.items()
    }


# The headers of each sheet, each with its note.
_HEADERS = {
    "Sites": {
        "Site": "A plant or a depot, spelt as on the sheet Lanes.",
        **_corners("Supply", "amount that the site has to send. Empty at a depot."),
        "Minimum sent": "The least that must leave the site. Empty means 0.",
        "Throughput": "The most that may leave the site. Empty means no limit.",
        "Handling cost": "Paid on each unit that leaves: production at a plant, handling at a "
        "depot. Empty means 0.",
        "Opening cost": "Paid once if anything leaves the site, for the same period as the "
        "demand. Empty means 0.",
        "Max open": "The most sites that may send, among those with an opening cost. Type it on "
        "any one row. Empty means no limit.",
    },
    "Customers": {
        "Customer": "A customer, spelt as on the sheet Lanes.",
        **_corners("Demand", "amount that the customer wants."),
        "Minimum received": "The least of the demand that must be met. Empty means 0.",
        "Shortage cost": "Paid on each unit of demand that is not met. Empty means that all of "
        "it must be met, unless the whole column is empty.",
        "Single source": "Yes if only one lane may serve the customer. Empty means no.",
    },
    "Lanes": {
        "From": "The site that the lane leaves. Goods move only on the lanes listed here.",
        "To": "The depot or the customer that the lane reaches.",
        "Carrier": "Tells apart lanes between the same two places. It may be empty.",
        **_corners("Rate", "cost of moving one unit."),
        "Capacity": "The most that the lane may carry. Empty means no limit.",
        "Minimum if used": "The lane carries nothing, or at least this. Empty means 0.",
        "Fixed cost": "Paid if the lane carries anything or, with a load size, for each load "
        "begun. Empty means 0.",
        "Load size": "What one truck holds. Empty means that the fixed cost is paid once.",
        "CO2": "What moving one unit emits. It is totalled along the plan, and does not change it. "
        "Fill it for every lane, or leave the whole column empty.",
    },
    "Scenarios": {
        "Scenario": "A name. Rows with the same name apply together. To solve them all, run "
        "fuzzytransport compare on this file.",
        "Figure": "What changes, such as Rate, Supply, Demand, Throughput or Opening cost.",
        "Where": "The name of a place, a lane as its two ends, or all.",
        "Change": "A percentage such as +15%, an amount such as +100, or a new value such as 0.",
    },
}
_: None = None
_EXAMPLE: dict[str, list[tuple[Any, ...]]] = {
    "Sites": [
        ("Elmstow Works", 380, 420, 440, 100, _, 12, _, 2),
        ("Farrow Mill", 260, 300, 330, _, _, 14),
        ("North Depot", _, _, _, _, 320, 2, 900),
        ("River Depot", _, _, _, _, 360, 2.5, 700),
        ("South Depot", _, _, _, _, 300, 1.5, 1200),
    ],
    "Customers": [
        ("Ambercombe", 120, 140, 170, _, 90, "no"),
        ("Birchmere", 80, 90, 110, _, 90, "yes"),
        ("Coldharrow", 130, 150, 180, 100, 70, "no"),
        ("Dunwater", 100, 120, 130, _, 120, "no"),
    ],
    "Lanes": [
        ("Elmstow Works", "North Depot", "Road", 3, 3.5, 4.5, _, _, 80, 40, 6),
        ("Elmstow Works", "North Depot", "Rail", 4, 4.5, 5, 200, 100, _, _, 2),
        ("Elmstow Works", "River Depot", "Road", 5, 6, 7.5, _, _, 110, 40, 9),
        ("Farrow Mill", "River Depot", "Road", 3, 4, 5, _, _, 90, 40, 7),
        ("Farrow Mill", "South Depot", "Road", 2.5, 3, 4, _, _, 70, 40, 5),
        ("North Depot", "Ambercombe", "Road", 4, 5, 7, _, _, _, _, 8),
        ("North Depot", "Birchmere", "Road", 6, 7, 9, _, _, _, _, 12),
        ("North Depot", "Coldharrow", "Road", 10, 12, 15, _, _, _, _, 21),
        ("River Depot", "Ambercombe", "Road", 8, 9, 11, _, _, _, _, 16),
        ("River Depot", "Birchmere", "Road", 5, 6, 8, _, _, _, _, 10),
        ("River Depot", "Coldharrow", "Road", 6, 7, 9, _, _, _, _, 12),
        ("River Depot", "Dunwater", "Road", 7, 8, 11, _, _, _, _, 14),
        ("South Depot", "Coldharrow", "Road", 4, 5, 6, _, _, _, _, 9),
        ("South Depot", "Dunwater", "Road", 3, 4, 6, _, _, _, _, 7),
    ],
    "Scenarios": [
        ("Fuel up", "Rate", "all", "+15%"),
        ("Busy season", "Demand", "all", "+20%"),
        ("Busy season", "Throughput", "North Depot", "+100"),
        ("Depot lost", "Throughput", "North Depot", "0"),
    ],
}
_HEADER_FILL = PatternFill("solid", fgColor="DDEBF7")
_TEXT = "@"


def write_network_template(stream: BinaryIO) -> None:
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, notes in _HEADERS.items():
        sheet = book.create_sheet(title)
        for row in list(notes), *_EXAMPLE[title]:
            sheet.append(row)
        sheet.freeze_panes = "B2"
        for header, *cells in sheet.columns:
            _style_column(sheet, header, cells)
            header.comment = Comment(notes[header.value], "fuzzytransport", height=110, width=300)
    book.save(stream)


def _style_column(sheet: Any, header: Any, cells: list[Any]) -> None:
    header.font, header.fill = Font(name="Calibri", size=11, bold=True), _HEADER_FILL
    if not isinstance(cells[0].value, str):
        header.alignment = Alignment(horizontal="right")
    column = sheet.column_dimensions[letter := header.column_letter]
    column.width = max(len(str(x.value or "")) for x in (header, *cells)) + 3
    if header.value == "Change":
        # A spreadsheet would make 100 of +100, which is a new value and not an amount.
        for styled in column, *cells:
            styled.number_format = _TEXT
    if header.value == "Single source":
        choice = DataValidation(type="list", formula1='"yes,no"', allow_blank=True)
        choice.add(f"{letter}2:{letter}10000")
        sheet.add_data_validation(choice)
