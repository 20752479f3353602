"""Notes on the parts of the input that a reader passed over."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence

import numpy as np

from ..._data.figures import Figure
from ...display.names import printable
from ...errors import warn
from ...problem import Problem, table_of
from .cells.grid import CLOSED, TEXT, Grid, Ids, is_number, quoted, shown
from .cells.workbook import Workbook
from .unhonoured import figure_of, note
from .vocabulary import words

_DIGIT, _NOT_ZERO = re.compile(r"\W*\d"), re.compile(r"[\W0]*[1-9]")
_RATES = {"unit", "per", "variable"}
_LOADS = {"load", "minload", "shipment", "shipments", "qty", "minqty", "quantity", "mindestmenge"}
# A note lists so many names or cells, and counts the rest.
_MOST_LISTED = 50
# So many rows and columns show what some cells are about.
_SAMPLE = 100


def announced(problem: Problem) -> Problem:
    """The same problem, after a warning for each of its notes."""
    for text in problem.notes:
        warn(printable(text))
    return problem


def restriction(
    label: str, entries: Iterable[object] = (), *, at_sites: bool = False, at_depots: bool = False
) -> Figure | str | None:
    """What a column or key seems to be, if it would change the plan that we may go on to give."""
    entries = list(entries)
    figure = figure_of(label, at_sites=at_sites, at_depots=at_depots)
    # Words, blanks and costs of 0 change nothing.
    digits = _DIGIT if figure and figure.name == "throughput" else _NOT_ZERO
    if figure and (not entries or figure.is_flag or any(digits.match(str(x)) for x in entries)):
        return figure
    if words.mentions(label, "status") or any(words.names(str(x), "status") for x in entries):
        return "an open or closed status"
    is_limit = words.mentions(label, "limit") or words.mentions(label, "supply")
    return "a limit" if is_limit and not words.mentions(label, "cost") else None


def depots_of(problem: Problem) -> set[str]:
    """The names that routes lead both into and out of."""
    if not (table := table_of(problem)).is_network:
        return set()
    return {str(table.sources[k]).casefold() for k in np.intersect1d(*table.ends(slice(None)))}


def figure_among(
    grid: Grid, problem: Problem, title: str = "", start: int = 0
) -> tuple[str, Figure] | None:
    """A header or a title that gives the problem's places a figure which we cannot honour.

    The columns before `start` are looked at only for names.
    """
    names, ids = grid.ids[:_SAMPLE, : start + _SAMPLE], grid.ids[:_SAMPLE, start : start + _SAMPLE]
    kinds = grid.kinds(ids)
    if not is_number(kinds).any():
        return None
    texts = list(dict.fromkeys(grid.texts(ids[kinds == TEXT])))
    found = {x.casefold() for x in grid.texts(names[names > 0])}
    sources, destinations = (
        found.intersection(str(x).casefold() for x in side)
        for side in (problem.sources, problem.destinations)
    )
    # Figures for other names belong to something else. Those without names may go by position.
    if title and not (sources or destinations or isinstance(problem.sources, range)):
        texts = []
    at_depots = not found.isdisjoint(depots_of(problem))
    for text in title, *texts:
        # A bare `Cost` for each site may be worked out from a plan.
        is_rate = not _RATES.isdisjoint(words.split(text)) or words.mentions(text, "least")
        at_sites = is_rate and (at_depots or bool(sources) != bool(destinations))
        figure = figure_of(text, at_sites=at_sites, at_depots=at_depots)
        if figure and text.casefold() not in sources | destinations:
            return text, figure
    return None


def unused_names(
    place: str, noun: str, parts: Sequence[tuple[str, Figure | str | None]]
) -> list[str]:
    """Notes on columns, keys or sheets, each given by its name and its `restriction`."""
    start = f"{place}: the" if place else "The"
    notes = [note(f"{start} {noun} '{shown(x)}'", k) for x, k in parts if isinstance(k, Figure)]
    parts = [x for x in parts if not isinstance(x[1], Figure)]
    notes += [
        f"{start} {noun} '{shown(name)}' looks like {kind}, but it was not used and is NOT "
        "honoured: the plan may break it."
        for name, kind in parts
        if kind
    ][:_MOST_LISTED]
    # Past the most that get a note each, restrictions are listed with the rest.
    restrictions = [name for name, kind in parts if kind]
    if names := restrictions[_MOST_LISTED:] + [name for name, kind in parts if not kind]:
        subject = f"{noun}s {quoted(names)} were" if names[1:] else f"{noun} {quoted(names)} was"
        notes.append(f"{start} {subject} not used.")
    return notes


def load_notes(place: str, header: str) -> list[str]:
    """A carrier's `Min load` often binds only the routes that are used, unlike a lower bound."""
    text = (
        f"{place}: '{shown(header)}' forces that much freight onto every route that has one, even "
        "where the plan would send nothing; it does not mean 'this much or none'."
    )
    return [text] * (not _LOADS.isdisjoint(words.split(header)))


def has_figures(text: str) -> bool:
    return any(map(str.isdecimal, text))


def matters(grid: Grid, cells: Ids) -> bool:
    """Whether cells hold more than mere words that restrict nothing."""
    if (grid.kinds(cells) == CLOSED).any():
        return True
    return any(has_figures(x) or words.mentions(x, "status") for x in grid.texts(cells))


def unused_row(grid: Grid, i: int) -> list[str]:
    """A note on a row outside the table, if it matters."""
    cells = grid.filled(i)
    text = shown(", ".join(grid.texts(cells[:_MOST_LISTED])))
    return [f"{grid.place(i, None)}: the line '{text}' was not used."] * matters(grid, cells)


def sheet_notes(book: Workbook, problem: Problem | None = None) -> list[str]:
    """On the sheets that were not used, and on hidden lines in the rest."""
    sheets = []
    for title, grid in book.unused().items():
        found = figure_among(grid, problem, title) if grid and problem is not None else None
        sheets.append((title, found[1] if found else restriction(title, [""])))
    return book.hidden_notes() + unused_names(book.name, "sheet", sheets)
