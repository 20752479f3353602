"""A result as titled sentences and tables, which print as text and show in a notebook."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from ..problem import Name, Problem
from .grid import grid
from .ledger import parallel_labels
from .names import named
from .problem_tables import with_column
from .tags import fragment, table, tag


class Section(NamedTuple):
    """`rows` open with a header, and have `left` columns of names. Any part may be empty."""

    title: str = ""
    rows: Sequence[Sequence[str]] = ()
    left: int = 1
    lines: Sequence[str] = ()
    # The rows or lines for which there was no room.
    hidden: int = 0

    @property
    def more(self) -> list[str]:
        return [f"… and {self.hidden} more"] * bool(self.hidden)


def sections_text(title: str, sections: Iterable[Section]) -> str:
    parts = ([x.title, *grid(x.rows, x.left), *x.lines, *x.more] for x in sections)
    return "\n\n".join(filter(None, [title, *("\n".join(filter(None, x)) for x in parts)]))


def sections_html(title: str, sections: Iterable[Section]) -> str:
    return fragment(title, section_parts(sections))


def section_parts(sections: Iterable[Section]) -> list[str]:
    """As pieces of HTML."""
    parts = []
    for section in sections:
        parts.append(f"<p>{tag('strong', section.title)}</p>" * bool(section.title))
        parts.append(table(section.rows, section.left) if section.rows else "")
        parts += [tag("p", line) for line in section.lines]
        parts += [tag("p", line, "ft-quiet") for line in section.more]
    return parts


def route_rows(
    problem: Problem, routes: Sequence[tuple[Name, Name, int | None]]
) -> list[list[str]]:
    """A header, and a row for each route's ends and index. Parallel routes are told apart."""
    ends = named(problem, 0, [x[0] for x in routes]), named(problem, 1, [x[1] for x in routes])
    rows = [["From", "To"], *map(list, zip(*ends))]
    listed = np.array([index for *_, index in routes if index is not None], np.intp)
    found = iter(parallel_labels(problem, listed))
    with_column(rows, 2, "Route", ["" if index is None else next(found) for *_, index in routes])
    return rows
