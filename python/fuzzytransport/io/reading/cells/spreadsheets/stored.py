"""A workbook's sheets and names, in the form that every file format gives them."""

from __future__ import annotations

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol, TypeAlias

import numpy as np

from ....._arguments.labels import up_to
from .....errors import InputError
from ..grid import Grid, column_letters, shown

# A row and a column, and the rows and the columns of a rectangle. All count from 0.
Place: TypeAlias = tuple[int, int]
Area: TypeAlias = tuple[range, range]

NO_VALUE = "a formula with no stored value; open the workbook in a spreadsheet and save it again"
# What stands in a grid for such a formula.
UNKNOWN = "=…"

_MOST_LISTED = 10


class DefinedName(NamedTuple):
    name: str
    # The sheet that it belongs to, or None if it is the whole workbook's.
    sheet: str | None
    # As Excel spells it, without the equals sign: `'My plan'!$B$3:$D$4`, or `2`.
    formula: str


class Numbers(NamedTuple):
    """Cells that hold a plain number each, by its digits."""

    rows: np.ndarray
    columns: np.ndarray
    texts: list[str]


@dataclass
class Sheet:
    """The cells, as three lists of one length. The value of a blank is ""."""

    rows: list[int] = field(default_factory=list)
    columns: list[int] = field(default_factory=list)
    values: list[object] = field(default_factory=list)
    # Why a value cannot be trusted, by its index in the lists.
    faults: dict[int, str] = field(default_factory=dict)
    merges: list[Area] = field(default_factory=list)
    formulas: Mapping[Place, str] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    hidden_columns: list[range] = field(default_factory=list)
    # Where the format gives them with the cells.
    percentages: set[Place] = field(default_factory=set)
    # More cells, apart from the three lists.
    numbers: Numbers | None = None

    def add(self, row: int, column: int, value: object, fault: str | None = None) -> None:
        if fault:
            self.faults[len(self.values)] = fault
        self.rows.append(row)
        self.columns.append(column)
        self.values.append(value)


class Book(Protocol):
    # Whether each worksheet is visible, by its title.
    is_visible: dict[str, bool]

    def sheet(self, title: str) -> Sheet: ...

    def defined_names(self) -> Sequence[DefinedName]: ...

    def percentages(self, title: str) -> set[Place]:
        """The cells that show their number as a percentage."""


def error_fault(text: object) -> str:
    return f"the spreadsheet error {shown(text)}"


def hidden_notes(sheet: Sheet, grid: Grid) -> list[str]:
    """On the filled rows and columns that the user does not see, as after a filter."""
    notes = []
    for noun, spans, filled, label in (
        ("row", sheet.hidden_rows, grid.rows, lambda i: str(i + 1)),
        ("column", sheet.hidden_columns, grid.columns, column_letters),
    ):
        is_hidden = np.zeros(len(filled), bool)
        for a, b in np.searchsorted(filled, [(x.start, x.stop) for x in spans]):
            is_hidden[a:b] = True
        if lines := filled[is_hidden].tolist():
            names = up_to(_MOST_LISTED, lines, label)
            notes.append(
                f"{grid.name}: the hidden {noun}{'s' * (len(lines) > 1)} {names} "
                f"{'were' if lines[1:] else 'was'} read like any other; to leave a {noun} out, "
                "delete it."
            )
    return notes


def protected(name: str) -> InputError:
    return InputError(f"{name} is password-protected; save it without the password")


def as_moment(days: float, counts_from_1904: bool) -> tuple[object, str | None]:
    """The date or the time that Excel shows for a number, and a fault if there is none."""
    start = datetime.datetime(1904, 1, 1) if counts_from_1904 else datetime.datetime(1899, 12, 30)
    # Excel counts a 29 February 1900 that never was.
    shift = int(not counts_from_1904 and 1 <= days < 60)
    try:
        moment = start + datetime.timedelta(shift, round(days * 86_400))
    except (OverflowError, ValueError):
        return "#VALUE!", "a number that is formatted as a date; format the cell as a number"
    return moment.time() if 0 <= days < 1 else moment, None
