"""A table of scenarios: in each row a scenario's name, a figure, where it changes, and how."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ... import _core
from ..._arguments.containers import table_columns
from ..._arguments.labels import is_null
from ..._arguments.values import Floats
from ..._data.figures import FIGURES, OPTIONAL, measure_key
from ...display.numbers import fuzzy, number
from ...errors import InputError
from ...scenarios.changes import Change
from .cells.delimited import split_text
from .cells.grid import Grid, shown
from .cells.labels import to_name
from .cells.notation import Block, read_values
from .cells.source import decode, load
from .cells.spreadsheets.stored import Place
from .cells.workbook import Workbook, is_workbook
from .options import Options
from .unused import unused_names
from .vocabulary import words
from .vocabulary.measures import Heading, heading
from .vocabulary.words import fold

SHEET_NOTE = "The sheet of scenarios was not used here; fuzzytransport compare solves each of them."
HEADERS = {
    "Scenario": ("scenario", "name", "case"),
    "Figure": ("figure", "parameter", "what", "field"),
    "Where": ("where", "location", "applies to"),
    "Change": ("change", "value", "new value"),
}
_EVERYWHERE = "all", "everywhere", "*", ""
_ROLES = {"costs": "cost", "supply": "supply", "demand": "demand"}
_ANSWERS = {"yes": 1.0, "true": 1.0, "no": 0.0, "false": 0.0, "inf": np.inf, "no limit": np.inf}
_CHANGE = re.compile(r"([-+=]?)\s*(.*?)\s*(%?)", re.DOTALL)
_HEADER_REACH = 20


def scenario_sheet(book: Workbook) -> str | None:
    """The title of the sheet that lists changes, if there is one."""
    title = book.find("scenarios") or book.find("scenario")
    return title if title and _header(book.peek(title)) else None


def read_scenarios(
    given: Any, options: Options, notes: list[str], *, is_optional: bool = False
) -> dict[str, list[Change]]:
    """From a file, a workbook's sheet, a frame, a dict of columns, or a list of rows.

    The `measures` of the options are those that a scenario may change.
    """
    if not (isinstance(given, (str, os.PathLike)) or hasattr(given, "read")):
        return _changes(_as_grid(given), (), options, notes)
    name, data = load(given)
    if isinstance(data, bytes) and is_workbook(data):
        book = Workbook(data, name)
        # One that is so called must not be passed over for a slip in its headers.
        title = book.find("scenarios") or book.find("scenario")
        if title is None and is_optional:
            return {}
        title = title or (book.visible or book.titles)[0]
        found = _changes(book.grid(title), book.percentages(title), options, notes)
        notes += book.hidden_notes()
        return found
    if is_optional:
        return {}
    return _changes(
        split_text(decode(data, name, options.encoding), name, None), (), options, notes
    )


def _as_grid(given: Any) -> Grid:
    if isinstance(given, Mapping) or (given := _columns(given)):
        rows = [
            [*given],
            *zip(*(x.to_pylist() if hasattr(x, "to_pylist") else x for x in given.values())),
        ]
    else:
        raise InputError(f"scenarios is a file, a table, or rows of {', '.join(HEADERS).lower()}")
    values = [x for row in rows for x in row]
    texts = ["" if is_null(x) else str([*x] if isinstance(x, tuple) else x) for x in values]
    cells, ids = _core.Cells.of(texts, [isinstance(x, Real) for x in values])
    height, width = len(rows), len(rows[0])
    return Grid(
        "scenarios", cells, ids.reshape(height, width), np.arange(height) - 1, np.arange(width)
    )


def _columns(given: Any) -> dict[Any, Any] | None:
    if isinstance(given, (list, tuple)):
        is_rows = all(isinstance(x, (list, tuple)) and len(x) == len(HEADERS) for x in given)
        return dict(zip(HEADERS, zip(*given))) if is_rows else None
    return dict(zip(*(table_columns(given) or ((), ()))[:2]))


def _header(grid: Grid) -> tuple[int, list[int]] | None:
    """Its row, and the column of each of `HEADERS`."""
    for i in range(min(len(grid.ids), _HEADER_REACH)):
        row = [*map(fold, grid.texts(grid.ids[i]))]
        columns = [[j for j, x in enumerate(row) if x in names] for names in HEADERS.values()]
        if all(len(x) == 1 for x in columns):
            return i, [x[0] for x in columns]
    return None


def _changes(
    grid: Grid, percentages: Collection[Place], options: Options, notes: list[str]
) -> dict[str, list[Change]]:
    if not (header := _header(grid)):
        raise InputError(f"{grid.name}: a table of scenarios has the columns {', '.join(HEADERS)}")
    (top, columns), found, name = header, dict[str, list[Change]](), ""
    others = [x for j, x in enumerate(grid.texts(grid.ids[top])) if j not in columns]
    notes += unused_names(grid.name, "column", [(x, None) for x in others])
    for i in (i for i in range(top + 1, len(grid.ids)) if grid.ids[i, columns].any()):
        own, written, site, _ = grid.texts(grid.ids[i, columns])
        places = [grid.place(i, j) for j in columns]
        # A scenario of several rows may be named in its first alone.
        if not (name := str(to_name(own)) or name):
            raise InputError(f"{places[0]}: the scenario has no name")
        figure = _figure(written, places[1], options.measures)
        where = None if fold(site) in _EVERYWHERE else str(to_name(site))
        is_share = (grid.rows[i], grid.columns[columns[3]]) in percentages
        factor, amount, how = _value(
            Block(grid, grid.ids[i, columns[3:]], places[3:].__getitem__),
            figure,
            options,
            is_share=is_share,
        )
        title = FIGURES[figure].title if FIGURES[figure].is_measure else written.capitalize()
        text = f"{title} {'everywhere' if where is None else f'at {where}'} {how}"
        change = Change(figure, where, factor, amount, text, (places[2], places[3]))
        found.setdefault(name, []).append(change)
    return found


def _figure(text: str, place: str, measures: Sequence[str]) -> str:
    names = [name for name in (*_ROLES, *OPTIONAL) if not FIGURES[name].is_text]
    found = [x for x in names if words.split(text) in map(words.split, (x, FIGURES[x].title))]
    found = found or [name for name, role in _ROLES.items() if words.names(text, role)]
    if not found and (measure := heading(text, measures)) and measure in map(Heading, measures):
        return measure_key(measure.name)
    if len(found) != 1:
        titles = ", ".join([*(FIGURES[name].title for name in names), *measures])
        raise InputError(f"{place}: '{shown(text)}' is no figure; it must be one of {titles}")
    return found[0]


def _value(
    cell: Block, figure: str, options: Options, *, is_share: bool
) -> tuple[float, Floats, str]:
    """The factor and the amount of a change, and those in words."""
    written = cell.text(0).removeprefix("'").replace("−", "-")
    sign, text, percent = _CHANGE.fullmatch(written).groups()  # type: ignore[union-attr]
    if (answer := _ANSWERS.get(fold(written))) is not None and (
        answer > 1 or FIGURES[figure].is_flag
    ):
        return 0, np.full(4, answer), f"set to {written}"
    if percent or sign in ("+", "=") or written != cell.text(0):
        cells, ids = _core.Cells.of(["-" * (sign == "-") + text], [False])
        cell = Block(replace(cell.grid, cells=cells, faults={}), ids, cell.place)
    ((values,),) = read_values([cell], options)
    if np.isinf(values[0]) and figure == "costs" and not percent:
        return 0, values, "closed"
    if not np.isfinite(values).all() or ((percent or is_share) and np.ptp(values)):
        raise InputError(
            f"{cell.place(0)}: expected a new value, an amount such as +100, or a percentage such "
            f"as -15%; got '{shown(written)}'"
        )
    direction = "down" if sign == "-" else "up"
    if percent or is_share:
        # A spreadsheet drops the plus of +15%, so a percentage without a sign is a rise too.
        share = values[0] / (100 if percent else 1)
        if sign == "=":
            return share, np.zeros(4), f"set to {number(100 * share)}% of what it was"
        return 1 + share, np.zeros(4), f"{direction} by {number(abs(100 * share))}%"
    if sign in ("+", "-"):
        return 1, values, f"{direction} by {fuzzy(-values[::-1] if sign == '-' else values)}"
    return 0, values, f"set to {fuzzy(values)}"
