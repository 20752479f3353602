"""An outline as text for a terminal."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from itertools import zip_longest

from ...display.text.console import shown
from ...display.text.grid import grid, width
from .blocks import Block, Entry, Formula, Heading, Table
from .fitting import Page, filled, fitted

COLUMNS = 100
# `grid` puts two spaces between columns, and one more sets boxes of two lines apart.
GAP = 3
# Without rules between the boxes, folded figures would run together.
PAGE = Page(COLUMNS + GAP, width, GAP, folds=(math.inf,))


def render(blocks: Sequence[Block]) -> str:
    return "\n\n".join(map(_block, blocks))


def _block(block: Block) -> str:
    if isinstance(block, Heading):
        return f"{block.text}\n{'==-'[block.level - 1] * width(block.text)}"
    if isinstance(block, Table):
        return "\n\n".join(_panel(x.rows) for x in fitted(block.with_signs_written(), PAGE))
    if isinstance(block, Formula):
        lines = filled((f" {shown(term)}" for term in block.terms), width, COLUMNS - 2)
        return "\n  ".join(textwrap.fill(line.strip(), COLUMNS - 2) for line in lines)
    return textwrap.fill(shown(block.text), COLUMNS, break_on_hyphens=False)


def _panel(rows: list[list[Entry]]) -> str:
    lines = [
        [label, *(f" {text}" for text in texts)]
        for row in rows
        for label, *texts in zip_longest(*(x.lines or [""] for x in row), fillvalue="")
    ]
    return "\n".join(filter(None, grid(lines)))
