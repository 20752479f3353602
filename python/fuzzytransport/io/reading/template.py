"""Telling the user that a workbook from `fuzzytransport template` is not filled in yet."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, suppress

import numpy as np

from ...errors import InputError
from .cells.references import area_of
from .cells.workbook import Workbook, is_workbook
from .options import Options
from .survey.blocks import window

# The defined name of each tableau in a template. A spreadsheet adjusts it when lines are inserted.
MARK = "fuzzytransport_template"


@contextmanager
def explaining_gaps(name: str, data: bytes | str, options: Options) -> Iterator[None]:
    """If a template is refused while it has empty cells, gives those as the cause."""
    try:
        yield
    except InputError:
        gaps: list[tuple[int, str]] = []
        if isinstance(data, bytes) and is_workbook(data) and not (options.empty or options.sheet):
            with suppress(ValueError):
                gaps = list(_gaps(Workbook(data, name)))
        if not gaps:
            raise
        count = sum(count for count, _ in gaps)
        others = f", as are {count - 1:,} more" if count > 2 else ", as is one more" * (count > 1)
        raise InputError(
            f"{gaps[0][1]}: the template is not filled in: this cell is empty{others}; type every "
            "cost, supply and demand on each sheet, with x for a closed route"
        ) from None


def _gaps(book: Workbook) -> Iterator[tuple[int, str]]:
    """For each sheet that has empty cells, their number and the place of the first."""
    marks = {x.sheet: x.formula for x in book.defined_names if x.name == MARK}
    for title in (x for x in book.titles if x in marks):
        grid = book.peek(title)
        grid = grid.take(*window(grid.within(*area_of(marks[title]))))
        is_gap = grid.ids == 0
        if min(is_gap.shape) > 2:
            # The names need no filling in, nor does the cell where the margins meet.
            is_gap[0] = is_gap[:, 0] = is_gap[-1, -1] = False
            for i, j in np.argwhere(is_gap)[:1].tolist():
                yield int(is_gap.sum()), grid.place(i, j, *grid.texts(grid.ids[[i, 0], [0, j]]))
