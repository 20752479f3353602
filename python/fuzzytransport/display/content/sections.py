"""Titled tables and sentences in full digits, which print as text and show in a notebook."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from ..._arguments.values import Floats, corners
from ..._data.figures import FIGURES
from ..._data.table import Indices
from ...problem import Problem, table_of
from ..names import labels, printable, route_labels
from ..numbers import fuzzy

# A longer table is cut down to its first rows, or to its largest.
MOST_ROWS = 40


class Section(NamedTuple):
    """`rows` open with a header, and have `left` columns of names. Any part may be empty."""

    title: str = ""
    rows: Sequence[Sequence[str]] = ()
    left: int = 1
    lines: Sequence[str] = ()
    # The rows or lines for which there was no room.
    hidden: int = 0
    # Names, each with its figure. A notebook shows these first.
    totals: Sequence[Sequence[str]] = ()
    # Topics, each with its paragraph.
    findings: Sequence[tuple[str, str]] = ()
    # Whether the lines are paragraphs, which a terminal wraps.
    is_prose: bool = False
    # A plan or a range, which a notebook draws.
    pictured: object = None

    @property
    def more(self) -> list[str]:
        return [f"… and {self.hidden} more"] * bool(self.hidden)


def with_column(rows: list[list[str]], title: str, cells: Sequence[str]) -> None:
    """Add a column to a table, unless it has nothing to say."""
    if any(cells):
        for row, cell in zip(rows, [title, *cells]):
            row.append(cell)


def route_rows(problem: Problem, routes: Indices) -> list[list[str]]:
    """A header, and a row that says which each route is."""
    sides = zip(labels(problem), table_of(problem).ends(routes))
    ends = ([names[k] for k in lines.tolist()] for names, lines in sides)
    rows = [["From", "To"], *map(list, zip(*ends))]
    with_column(rows, *route_labels(problem, routes))
    return rows


def largest(amounts: Floats, count: int) -> list[int]:
    """The indices of the `count` largest amounts, in their own order."""
    return sorted(np.argsort(-amounts, kind="stable")[:count].tolist())


def given_value(name: str, value: Any) -> str:
    """One value of a figure, as it was given."""
    if FIGURES[name].is_text:
        return printable(str(value))
    if FIGURES[name].is_flag:
        return "yes" if value else "no"
    four = corners(np.asarray(value), 0)
    return fuzzy(four) if np.isfinite(four[3]) else FIGURES[name].infinite
