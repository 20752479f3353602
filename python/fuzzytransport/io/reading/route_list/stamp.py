"""The row by which a saved table says that it is in version 2 of the format.

A reader of version 1 would pass over the columns of limits and prices. So the stamp stands in a
row of its own without names, which that reader refuses.
"""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np

from ....errors import InputError
from ..cells.grid import TEXT
from ..options import Options
from ..tables.table import FileTable, Table

VERSION = 2
# In a format whose columns have types, the stamp needs a column of its own.
COLUMN = "format"

_STAMP = re.compile(r"fuzzytransport (problem|network) format ([0-9]{1,9})")
_MOST_LOOKED_AT = 1000


def stamp(version: int, *, is_network: bool) -> str:
    return f"fuzzytransport {'network' if is_network else 'problem'} format {version}"


def without_stamp(routes: Table, options: Options) -> tuple[Table, Options, bool]:
    """The table, the options that its stamp implies, and whether it had one. It may be sorted."""
    if not isinstance(routes, FileTable):
        return routes, options, False
    grid = routes.grid
    may_be_it = np.count_nonzero(grid.ids, axis=1) == 1
    if ends := [k for k, x in enumerate(routes.headers) if x in ("From", "To")]:
        # A column that was added may have been filled down through its row.
        may_be_it |= ~grid.ids[:, ends].any(axis=1)
    rows = np.flatnonzero(may_be_it)[:_MOST_LOOKED_AT]
    rows, cells = rows.repeat(len(grid.columns)), grid.ids[rows].ravel()
    is_text = grid.kinds(cells) == TEXT
    for i, text in zip(rows[is_text].tolist(), grid.texts(cells[is_text])):
        if match := _STAMP.fullmatch(text):
            if int(match[2]) != VERSION:
                raise InputError(
                    f"{grid.place(i, None)}: this is version {match[2]} of the format, and only "
                    f"version {VERSION} can be read here; upgrade fuzzytransport"
                )
            layout = "network" if match[1] == "network" else options.layout
            return routes.without_row(i), replace(options, layout=layout), True
    return routes, options, False
