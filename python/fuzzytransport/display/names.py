"""Users' names for their lines, made safe to show."""

from __future__ import annotations

import re
from collections.abc import Iterable

from .._data.figures import FIGURES, ROUTES
from .._data.table import Indices
from ..problem import Name, Problem, table_of

# Control characters, line separators, lone surrogates, and the marks that reorder text.
_UNSAFE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text with whatever would act on a terminal spelled out, such as `\\x1b`."""
    return text if text.isprintable() else _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def labels(problem: Problem) -> tuple[list[str], list[str]]:
    """The printable names or labels of the sources and the destinations; else S0, S1 and D0, D1.

    A network's nodes are N0, N1 on both sides.
    """
    return named(problem, 0, problem.sources), named(problem, 1, problem.destinations)


def named(problem: Problem, side: int, names: Iterable[Name]) -> list[str]:
    """What `labels` calls these sources (side 0) or destinations (1)."""
    table = table_of(problem)
    shown = table.labels[side]
    if isinstance(shown, range):
        return [f"{table.letters[side]}{name}" for name in names]
    if isinstance(table.names[side], range):
        names = (shown[int(index)] for index in names)
    return [printable(str(name)) for name in names]


def named_place(problem: Problem, source: Name | None, destination: Name | None) -> list[str]:
    """What `labels` calls both ends of a route, or the one line that is not None."""
    sides = enumerate([source, destination])
    return [named(problem, side, [name])[0] for side, name in sides if name is not None]


def route_labels(problem: Problem, routes: Indices) -> tuple[str, list[str]]:
    """A column that tells routes with the same ends apart: by their carriers, or as "1 of 2"."""
    table = table_of(problem)
    titles = [FIGURES[name].title for name in table.given(ROUTES) if FIGURES[name].is_text]
    return ", ".join(titles) or "Route", [*map(printable, table.route_labels(routes))]


def route_texts(problem: Problem, routes: Indices) -> list[str]:
    """The same for a picture, where the place of a route tells it apart already."""
    has_texts = table_of(problem).texts(routes[:0])
    return route_labels(problem, routes)[1] if has_texts else [""] * len(routes)
