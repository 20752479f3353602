"""What MPS and DIMACS share: names and warnings as comments."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._data.figures import FIGURES
from ..._data.table import RouteTable
from ...errors import warn

LONGEST_NAME = 60


def name_comments(
    table: RouteTable, comment: str, prefixes: Sequence[str], skip: int
) -> Iterator[str]:
    """Users' names go in comments, since neither format could hold them all."""
    texts = (FIGURES[name].words for name in table.figures if name not in table.numbers)
    yield from warning_comments(comment, [f"the {x} were left out; JSON keeps them" for x in texts])
    sides = [*zip(prefixes, table.names, (1, 1 + skip))]
    for prefix, names, first in sides[: 1 if table.is_network else 2]:
        if not isinstance(names, range):
            for k, name in enumerate(names, first):
                cut = "..." * (len(ascii(name)) > LONGEST_NAME)
                yield f"{comment} {prefix}{k}: {ascii(name)[:LONGEST_NAME]}{cut}"


def warning_comments(comment: str, notes: list[str]) -> Iterator[str]:
    """Both the caller of `write` and whoever opens the file later are told."""
    for note in notes:
        warn(note)
        yield f"{comment} {note}"
