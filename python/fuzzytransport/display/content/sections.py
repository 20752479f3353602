"""Titled tables and sentences in full digits, which print as text and show in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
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
# Each with its header.
Columns = Iterable[tuple[str, Sequence[str]]]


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
    # A plan, a range or a trade-off, which a notebook draws. A terminal draws only the last.
    pictured: object = None

    @property
    def more(self) -> list[str]:
        return [f"… and {self.hidden} more"] * bool(self.hidden)


def tabled(names: Columns, figures: Columns, title: str = "", count: int = 0) -> Section:
    """Without figures that say nothing. The columns may hold only the first of `count` rows."""
    left = [(header, *cells) for header, cells in names]
    rows = [*zip(*left, *((header, *cells) for header, cells in figures if any(cells)))]
    return Section(title, rows, len(left), hidden=max(count - len(rows[1:]), 0))


def route_names(
    problem: Problem, routes: Indices, titles: Sequence[str] = ("From", "To")
) -> Columns:
    """The columns that say which route each row is about."""
    sides = zip(titles, labels(problem), table_of(problem).ends(routes))
    ends = [(title, [names[k] for k in lines.tolist()]) for title, names, lines in sides]
    which = route_labels(problem, routes)
    return ends + [which] * any(which[1])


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
