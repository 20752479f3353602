"""A rectangle of cells that remembers where in its file each one stood."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from .... import _core
from ...._arguments.labels import up_to
from ....display.names import printable
from ... import limits

Ids: TypeAlias = NDArray[np.uintp]
Kinds: TypeAlias = NDArray[np.uint8]

# The kinds of cell. Those between EMPTY and CLOSED count the numbers of a value.
EMPTY, CRISP, CLOSED, TEXT = 0, 1, 5, 6


def is_number(kinds: Kinds) -> NDArray[np.bool_]:
    return (kinds > EMPTY) & (kinds < CLOSED)


def column_letters(index: int) -> str:
    """A for 0 and AA for 26, as in a spreadsheet."""
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def shown(text: object) -> str:
    """Users' text, short and safe enough for a message."""
    text = str(text)
    return printable(text if len(text) <= 60 else text[:57] + "...")


def quoted(names: Sequence[str], most: int = 50) -> str:
    """Such as `'Leeds', 'Graz' and 3 more`."""
    return up_to(most, names, lambda x: f"'{shown(x)}'")


@dataclass(frozen=True)
class Grid:
    """`ids` point into `cells`, with 0 for a blank. `rows` and `columns` are places in the file."""

    name: str
    cells: _core.Cells
    ids: Ids
    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    # None for a sheet of a workbook.
    separator: str | None = None
    # The number of cells on each line of a text, blank ones too.
    lengths: NDArray[np.intp] | None = None
    # Workbook cells that hold no value, and why.
    faults: Mapping[int, str] = field(default_factory=dict)
    # The merged cells of a sheet: the rows and the columns of the file that each covers.
    merges: Sequence[tuple[range, range]] = ()
    # That of a sheet.
    title: str | None = None

    @property
    def is_aligned(self) -> bool:
        return self.separator in (" ", "  ")

    def take(self, rows: Any = slice(None), columns: Any = slice(None)) -> Grid:
        ids = self.ids[rows][:, columns]
        return replace(self, ids=ids, rows=self.rows[rows], columns=self.columns[columns])

    def within(self, rows: range, columns: range) -> tuple[range, range]:
        """The indices of the lines that stand at these places in the file."""
        spans = zip((self.rows, self.columns), (rows, columns))
        down, across = (range(*x.searchsorted([y.start, y.stop])) for x, y in spans)
        return down, across

    def counts(self) -> NDArray[np.intp]:
        """The number of cells in each row that are not blank."""
        if self.ids.all():
            return np.broadcast_to(np.intp(self.ids.shape[1]), len(self.ids))
        # numpy's own sums are several times slower along short rows.
        return np.asarray(np.einsum("ij->i", self.ids != 0, dtype=np.intp))

    def without_blank_columns(self) -> Grid:
        # The first rows mostly show that there is none.
        if self.ids[:100].any(axis=0).all():
            return self
        is_used = self.ids.any(axis=0)
        return self if is_used.all() else self.take(columns=is_used)

    def without_blank_lines(self) -> Grid:
        is_used = self.counts() > 0
        return (self if is_used.all() else self.take(is_used)).without_blank_columns()

    def merged_areas(self) -> Iterator[tuple[slice, slice]]:
        """The part of `ids` that each merged cell covers, if it is one with a value."""
        for rows, columns in self.merges:
            top, bottom = np.searchsorted(self.rows, [rows.start, rows.stop])
            left, right = np.searchsorted(self.columns, [columns.start, columns.stop])
            if top < bottom and left < right and EMPTY < self.kinds(self.ids[top, left]) < TEXT:
                yield slice(top, bottom), slice(left, right)

    def unmerged(self) -> Grid:
        """With the value of each merged cell in all the blanks that it covers."""
        if not self.merges:
            return self
        ids = self.ids.copy()
        for area in map(ids.__getitem__, self.merged_areas()):
            area[area == 0] = area[0, 0]
        return replace(self, ids=ids)

    def texts(self, ids: Any) -> list[str]:
        return self.cells.texts(np.ravel(ids))

    def kinds(self, ids: Any) -> Kinds:
        return self.cells.kinds(np.ravel(ids)).reshape(np.shape(ids))

    def filled(self, i: int) -> Ids:
        """The cells of a row that are not blank."""
        row: Ids = self.ids[i]
        return row[row > 0]

    def place(self, i: int | None, j: int | None, row: object = "", column: object = "") -> str:
        """Such as `plan.csv, row 3 (Graz), column D (Köln)`, given the labels."""
        parts = [self.name]
        if i is not None:
            parts.append(f"row {self.rows[i] + 1}" + f" ({shown(row)})" * (row != ""))
        if j is not None:
            letters = column_letters(int(self.columns[j]))
            parts.append(f"column {letters}" + f" ({shown(column)})" * (column != ""))
        return ", ".join(parts)


def packed(
    name: str, ids: Ids, rows: NDArray[Any], columns: NDArray[Any]
) -> tuple[Ids, NDArray[np.intp], NDArray[np.intp]]:
    """Scattered cells as a rectangle without blank rows or columns, and the lines that it keeps."""
    if not (is_filled := ids > 0).all():
        ids, rows, columns = ids[is_filled], rows[is_filled], columns[is_filled]
    has_row, has_column = np.bincount(rows) > 0, np.bincount(columns) > 0
    kept_rows, kept_columns = np.flatnonzero(has_row), np.flatnonzero(has_column)
    limits.check_cells(name, len(kept_rows) * len(kept_columns))
    rectangle = np.zeros((len(kept_rows), len(kept_columns)), np.uintp)
    rectangle[(has_row.cumsum() - 1)[rows], (has_column.cumsum() - 1)[columns]] = ids
    return rectangle, kept_rows, kept_columns
