"""Telling the workbook of a result from that of a problem."""

from __future__ import annotations

from ...errors import InputError
from .cells.workbook import Workbook

# A hidden defined name on each sheet of a result.
MARK = "fuzzytransport_result"


def refuse_a_result(book: Workbook, sheet: str | None) -> None:
    """Its shipments and totals look like a problem, but one that has only the routes in use.

    A sheet that the user has added to it may be read.
    """
    if not any(map(book.find, ("Summary", "Corners"))):
        return
    marked = {x.sheet for x in book.defined_names if x.name == MARK}
    if marked and marked.issuperset(book.visible if sheet is None else [book.find(sheet)]):
        raise InputError(
            f"{book.name} holds a result, not a problem; read the file that it was solved from, "
            "or a result saved as .json. --compare takes the plan in this one"
        )
