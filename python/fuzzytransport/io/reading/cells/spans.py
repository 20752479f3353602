"""Whether cells such as `10-12`, `10 / 11 / 12` and `20 t` are names or values.

Shifts, sizes and vehicles are named so. They are names if the file can be read that way, and
values otherwise. Both readings pass through every layout, which need not know of the question.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from contextvars import ContextVar
from dataclasses import dataclass, field, replace

import numpy as np

from .... import _core
from ....errors import InputError
from ....problem import Problem, with_account
from .grid import TEXT, Grid
from .other_kinds import with_other_kinds

# An amount, or a price for one unit of it. The name of each group is that of a unit.
_WITH_UNIT = re.compile(
    r"(?P<figure>[$€£]? ?\d[\d.,]*(?: ?[$€£])?) ?(?:/ ?|per )?"
    r"(?:(?P<tonnes>t|т|吨|tonnes?|tons?)|(?P<kg>kg|кг)|(?P<lb>lbs?)|(?P<pallets>pallets?)"
    r"|(?P<units>units?|pcs|шт)|(?P<litres>l|litres?|liters?)|(?P<m3>m3|m³))\.?",
    re.IGNORECASE,
)
# Only a table that was typed has a unit in its cells.
_MOST_WITH_UNITS = 10**5


@dataclass
class _Attempt:
    reads_spans: bool = False
    grids: list[Grid] = field(default_factory=list)
    # The first that is met. A cell in any other stays text, and is refused as no number.
    unit: str | None = None


_attempt: ContextVar[_Attempt | None] = ContextVar("attempt", default=None)


def as_names_or_values(read: Callable[[], Problem]) -> Problem:
    """What `read` gives with spans as text, or if it refuses that, with spans as values."""
    token = _attempt.set(attempt := _Attempt())
    try:
        return read()
    except InputError:
        if not any(map(_has_inner_span, attempt.grids)):
            raise
        _attempt.set(attempt := _Attempt(reads_spans=True))
        problem = read()
        said = [f"The unit in the cells is {attempt.unit} throughout."] * bool(attempt.unit)
        return with_account(problem, *said)
    finally:
        _attempt.reset(token)


def for_this_attempt(grid: Grid) -> Grid:
    """A new grid, with its spans read as the attempt under way reads them."""
    if (attempt := _attempt.get()) is None:
        return grid
    if not attempt.reads_spans:
        attempt.grids.append(grid := with_other_kinds(grid))
        return grid
    if grid.separator is not None and grid.ids.size <= _MOST_WITH_UNITS:
        cells, ids = _core.Cells.of(without_units(grid.texts(grid.ids)), [])
        grid = replace(grid, cells=cells, ids=ids.reshape(grid.ids.shape))
    return with_other_kinds(_with_spans(grid))


def without_units(texts: list[str]) -> list[str]:
    """The texts of some cells, as the attempt under way reads them."""
    if not (attempt := _attempt.get()) or not attempt.reads_spans or len(texts) > _MOST_WITH_UNITS:
        return texts
    matches = list(map(_WITH_UNIT.fullmatch, texts))
    attempt.unit = attempt.unit or next((x.lastgroup for x in matches if x), None)
    return [
        x["figure"] if x and x.lastgroup == attempt.unit else text
        for x, text in zip(matches, texts)
    ]


def _with_spans(grid: Grid) -> Grid:
    return replace(grid, cells=grid.cells.with_spans())


def _has_inner_span(grid: Grid) -> bool:
    """Spans that only head rows and columns stay names, even if they could be the quantities."""
    if not (grid.ids.size <= _MOST_WITH_UNITS or grid.cells.has_spans()):
        return False
    is_filled = grid.ids > 0
    has_above = np.logical_or.accumulate(is_filled, axis=0)[:-1, 1:]
    has_left = np.logical_or.accumulate(is_filled, axis=1)[1:, :-1]
    inner = grid.ids[1:, 1:][has_above & has_left]
    inner = inner[grid.kinds(inner) == TEXT]
    if (_with_spans(grid).kinds(inner) != TEXT).any():
        return True
    return grid.ids.size <= _MOST_WITH_UNITS and any(map(_WITH_UNIT.fullmatch, grid.texts(inner)))
