"""Problems and results as plain text."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator

from ...objectives import Tradeoff
from ...problem import Problem
from ..content.sections import Section
from ..content.views import view
from ..content.wording import input_notes, provenance
from .chain import drawing
from .grid import grid

WIDTH = 96


def as_text(item: object) -> str:
    title, sections, problem = view(item)
    text = sections_text(title, sections)
    return noted(text, problem) if problem else text


def sections_text(title: str, sections: Iterable[Section]) -> str:
    return "\n\n".join(
        filter(None, [title, *("\n".join(filter(None, _lines(x))) for x in sections)])
    )


def _lines(section: Section) -> Iterator[str]:
    yield from (section.title, *grid(section.rows, section.left), *grid(section.totals, 2))
    indent = max((len(topic) for topic, _ in section.findings), default=0) + 2
    for topic, text in section.findings:
        for k, line in enumerate(wrapped(text, WIDTH - indent)):
            yield f"{topic * (k == 0):{indent}}{line}".replace("\N{NO-BREAK SPACE}", " ")
    for text in *section.lines, *section.more:
        yield from wrapped(text) if section.is_prose else [text]
    if isinstance(section.pictured, Tradeoff):
        yield from drawing(section.pictured)


def noted(text: str, problem: Problem, *, with_notes: bool = True) -> str:
    """A whole result: its text, and under it the provenance of the input and the notes on it."""
    lines = provenance(problem) + input_notes(problem) * with_notes
    return "\n\n".join(filter(None, [text, "\n".join(lines)]))


def wrapped(text: str, width: int = WIDTH) -> list[str]:
    """Neither a name nor an option is broken."""
    return textwrap.wrap(text, width, break_long_words=False, break_on_hyphens=False)
