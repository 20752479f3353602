"""Cells of a grid that belong together, and the ranges by which people name them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....errors import InputError
from ..options import Options
from .grid import Grid, Ids, column_letters, shown
from .notation import Block, read_values

Indices: TypeAlias = NDArray[np.intp]

_PLAIN_TITLE = re.compile(r"[^\W\d]\w*")


def _indices(lines: Any) -> Indices:
    # numpy would go through a range one number at a time.
    if isinstance(lines, range):
        return np.arange(lines.start, lines.stop, lines.step, dtype=np.intp)
    return np.asarray(lines, np.intp)


@dataclass(frozen=True, eq=False)
class Area:
    """A matrix or a line of cells. `i` and `j` have its shape, and index the grid."""

    grid: Grid
    i: Indices
    j: Indices
    # Its first axis runs across the sheet, not down it.
    is_across: bool = False
    # What the sheet calls a line, such as `Supply`.
    heading: str = ""

    @staticmethod
    def of(grid: Grid, rows: Any, columns: Any) -> Area:
        i, j = np.broadcast_arrays(_indices(rows)[:, None], _indices(columns))
        return Area(grid, i, j)

    @staticmethod
    def whole(grid: Grid) -> Area:
        return Area.of(grid, *map(range, grid.ids.shape))

    @staticmethod
    def line(grid: Grid, axis: int, span: Any, at: int, heading: str = "") -> Area:
        """Some rows of the column `at`, or with axis 1, some columns of the row `at`."""
        along = _indices(span)
        fixed = np.full_like(along, at)
        return Area(grid, *((fixed, along) if axis else (along, fixed)), bool(axis), heading)

    @property
    def shape(self) -> tuple[int, ...]:
        return self.i.shape

    @property
    def ids(self) -> Ids:
        return self.grid.ids[self.i, self.j]

    def window(self) -> tuple[slice, slice] | None:
        """The area as slices of the grid, if it is a plain rectangle: they are far quicker."""
        if self.i.ndim < 2 or not self.i.size or self.i.strides[1] or self.j.strides[0]:
            return None
        lines = self.i[:, 0], self.j[0]
        if not all((np.diff(x) == 1).all() for x in lines):
            return None
        rows, columns = (slice(x[0], x[-1] + 1) for x in lines)
        return rows, columns

    def __len__(self) -> int:
        return len(self.i)

    def __getitem__(self, index: Any) -> Area:
        return replace(self, i=self.i[index], j=self.j[index])

    def turned(self) -> Area:
        return replace(self, i=self.i.T, j=self.j.T, is_across=not self.is_across)

    def flat(self) -> Area:
        """A matrix of one row or one column as a line."""
        is_across = bool(self.j.flat[0] != self.j.flat[-1])
        return replace(self, i=self.i.ravel(), j=self.j.ravel(), is_across=is_across)

    def place(self, k: int, names: Sequence[Sequence[object] | None] = ()) -> str:
        """The k-th cell for a message, given the names along each axis."""
        index = np.unravel_index(k, self.shape)
        labels = [x[int(at)] if x else "" for x, at in zip([*names, None, None], index)]
        first, second = [*labels, self.heading][:2]
        row, column = (second, first) if self.is_across else (first, second)
        return self.grid.place(int(self.i[index]), int(self.j[index]), row, column)

    def reference(self) -> str:
        """Such as `Rates!C4:F6`: the smallest range that holds the cells."""
        # Along an axis without a stride, all the indices are the same.
        i, j = (x[tuple(slice(None if y else 1) for y in x.strides)] for x in (self.i, self.j))
        rows, columns = self.grid.rows[i], self.grid.columns[j]
        ends = (f"{column_letters(int(end(columns)))}{end(rows) + 1}" for end in (np.min, np.max))
        cells, title = ":".join(dict.fromkeys(ends)), self.grid.title
        if title and not _PLAIN_TITLE.fullmatch(title):
            title = "'" + title.replace("'", "''") + "'"
        return f"{title}!{cells}" if title else cells

    def means(self, options: Options) -> NDArray[np.float64]:
        """One number for each cell, to compare sums by: 0 if blank, and all NaN if any is text."""
        try:
            values = read_values([Block(self.grid, self.ids.ravel(), str)], options)[0]
        except InputError:
            return np.full(self.shape, np.nan)
        means: NDArray[np.float64] = np.where(np.isfinite(values), values / 4, 0).sum(axis=1)
        return means.reshape(self.shape)

    def __str__(self) -> str:
        return shown(self.reference())


@dataclass(frozen=True, eq=False)
class Labels:
    """The names along one axis of an area, and the cells that hold them."""

    texts: list[str]
    area: Area
    # False if they head other figures, and only stand in line with these.
    is_own: bool = True

    @staticmethod
    def of(area: Area) -> Labels:
        return Labels(area.grid.texts(area.ids), area)

    def take(self, lines: Sequence[int]) -> Labels:
        return Labels([self.texts[k] for k in lines], self.area[list(lines)], self.is_own)
