"""The row by which a saved table says which version of the format it is in, from 2 up.

A reader of version 1 would pass over the columns of limits and prices. So the stamp stands in a
row of its own without names, which that reader refuses.
"""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

import numpy as np

from ...._data.figures import FIGURES, LATEST_VERSION
from ....errors import InputError
from ..cells.grid import TEXT
from ..options import Options
from ..tables.table import FileTable, Table

# In a format whose columns have types, the stamp needs a column of its own.
COLUMN = "format"

_STAMP = re.compile(r"fuzzytransport (problem|network) format ([0-9]{1,9})")
_MOST_LOOKED_AT = 1000


def stamp(version: int, *, is_network: bool) -> str:
    return f"fuzzytransport {'network' if is_network else 'problem'} format {version}"


def without_stamp(routes: Table, options: Options) -> tuple[Table, Options, int | None]:
    """The table, the options that its stamp implies, and the version. It may have been sorted."""
    if not isinstance(routes, FileTable):
        return routes, options, None
    grid = routes.grid
    may_be_it = grid.counts() == 1
    if ends := [k for k, x in enumerate(routes.headers) if x in ("From", "To")]:
        # A column that was added may have been filled down through its row.
        may_be_it |= ~grid.ids[:, ends].any(axis=1)
    rows = np.flatnonzero(may_be_it)[:_MOST_LOOKED_AT]
    rows, cells = rows.repeat(len(grid.columns)), grid.ids[rows].ravel()
    is_text = grid.kinds(cells) == TEXT
    for i, text in zip(rows[is_text].tolist(), grid.texts(cells[is_text])):
        if match := _STAMP.fullmatch(text):
            if not 2 <= (version := int(match[2])) <= LATEST_VERSION:
                raise InputError(
                    f"{grid.place(i, None)}: this is version {match[2]} of the format, and only "
                    f"versions 2 to {LATEST_VERSION} can be read here; upgrade fuzzytransport"
                )
            layout = "network" if match[1] == "network" else options.layout
            # Whatever its entries are, a column of text is then nothing else.
            texts = (x for x in FIGURES.values() if x.is_text)
            columns = {
                x.column: y for x in texts for y in routes.headers if y in (x.title, x.column)
            }
            options = replace(options, layout=layout, columns={**columns, **options.columns})
            return routes.with_rows(grid.take(np.arange(len(grid.ids)) != i)), options, version
    return routes, options, None


def check_version(
    place: str, version: int | None, numbers: Iterable[Iterable[str]], texts: dict[str, list[int]]
) -> list[str]:
    """An older release would pass over a figure that is newer than the stamp.

    Text changes no answer, so it is only taken out of `texts`, with a note.
    """
    notes = []
    for figure in map(FIGURES.__getitem__, [*chain(*numbers), *texts]):
        if version and figure.version > version and not figure.is_measure:
            cause = (
                f"{place}: the column {figure.title} needs 'format {figure.version}' in place of"
            )
            if not texts.pop(figure.name, None):
                raise InputError(f"{cause} 'format {version}'")
            notes.append(f"{cause} 'format {version}'.")
    return notes
