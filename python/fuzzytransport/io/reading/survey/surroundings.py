"""Taking off what stands round a table: titles, rules, notes and a size line."""

from __future__ import annotations

import re
from dataclasses import dataclass

import numpy as np

from ....errors import InputError
from ..cells.grid import TEXT, Grid, is_number
from ..vocabulary import words

_RULE = re.compile(r"[-=:+_─━═┼ ]{3,}|```\w*")
_SIZE = re.compile(r"([0-9]{1,30})(?: ?[ x×,;] ?([0-9]{1,30}))?")
_NUMBERED = re.compile(r"# +[0-9]+\w?")
# Titles and notes are looked for in so many rows at each end.
_REACH = 50


@dataclass(frozen=True)
class Trimmed:
    grid: Grid
    # The titles above the table, and last its corner, which may give the sense as well.
    headings: list[str]


def without_rules(grid: Grid) -> Grid:
    """The grid without the lines that are only drawn, which say nothing."""
    count = len(grid.ids)
    ends = {*range(min(count, _REACH)), *range(max(0, count - _REACH), count)}
    # The first column rules out nearly every row, and is far quicker to look at.
    firsts = grid.texts(grid.ids[list(ends), :1])
    maybe = (i for i, text in zip(ends, firsts) if not text or _RULE.fullmatch(text))
    rules = [i for i in maybe if _is_rule(grid, i)]
    return grid.take(np.delete(np.arange(count), rules)) if rules else grid


def trim(grid: Grid) -> Trimmed:
    grid = without_rules(grid)
    count = len(grid.ids)
    if not grid.ids.size:
        raise InputError(f"{grid.name} is empty")
    counts = grid.counts()
    usual = int(np.bincount(counts).cumsum().searchsorted(count * 2 // 3, "right"))
    first, last = 0, len(counts) - 1
    while first < min(last, _REACH) and _is_title(grid, first, usual):
        first += 1
    while last > max(first, count - _REACH) and _is_note(grid, last, usual):
        last -= 1
    headings = [grid.texts(grid.filled(i)[0])[0] for i in range(first)]
    headings += grid.texts(grid.ids[first, 0])
    table = grid.take(slice(first, last + 1)).without_blank_columns()
    return Trimmed(_without_caption(table), headings)


def _without_caption(grid: Grid) -> Grid:
    """Takes off a first column that only says `From` beside the names."""
    column = grid.ids[:, 0]
    is_caption = grid.ids.shape[1] > 3 and np.count_nonzero(column) == 1 and not column[0]
    if is_caption and words.names(grid.texts(column[column > 0])[0], "source", "destination"):
        return grid.take(columns=slice(1, None))
    return grid


def _is_rule(grid: Grid, i: int) -> bool:
    """A line drawn with dashes. Three of them in every cell of a row could close its routes."""
    texts = grid.texts(grid.filled(i)[:_REACH])
    return all(map(_RULE.fullmatch, texts)) and (i == 1 or set(texts) != {"---"})


def _is_comment(grid: Grid, i: int, usual: int) -> bool:
    cells = grid.filled(i)
    start = grid.texts(cells[0])[0]
    if _NUMBERED.fullmatch(start) and len(cells) >= max(2, usual - 1):
        # `# 2` is a name, unless the other rows start with bare numbers and this one is struck out.
        return bool(is_number(grid.kinds(grid.ids[:_REACH, np.argmax(grid.ids[i] > 0)])).any())
    return start.startswith(("# ", "//")) or (start == "#" and grid.is_aligned)


def _is_title(grid: Grid, i: int, usual: int) -> bool:
    cells = grid.filled(i)
    if _is_comment(grid, i, usual):
        return True
    if grid.kinds(cells[0]) != TEXT:
        return False
    start, below = grid.texts(cells[0])[0], grid.filled(i + 1)
    has_header_below = not is_number(grid.kinds(below)).any() or _names_margin(grid, below)
    if len(cells) == 1:
        # A table of one column has a header of one cell, above its last column.
        return has_header_below or usual > 2 or not grid.ids[i, -1] or grid.ids.shape[1] > 2
    if _names_margin(grid, cells) or words.names(start, "demand", "supply"):
        return False
    if len(cells) == 2 and start.endswith(":"):
        return True
    is_apart = bool(grid.rows[i + 1] - grid.rows[i] > 1)
    is_short = len(cells) < len(below) or grid.is_aligned
    has_numbers = bool(is_number(grid.kinds(cells)).any())
    if (
        len(cells) < usual - 2 + has_header_below
        and not has_numbers
        and grid.ids[i, : len(cells)].all()
    ):
        return True
    if has_header_below and len(below) > 1 and grid.kinds(below[-1]) == TEXT:
        return is_short or (is_apart and has_numbers)
    return is_apart and len(cells) < usual - 2


def _names_margin(grid: Grid, cells: np.typing.NDArray[np.uintp]) -> bool:
    return words.names(grid.texts(cells[-1])[0], "supply", "demand")


def _is_note(grid: Grid, i: int, usual: int) -> bool:
    """A row cut short must not pass for a note, so a note stands apart or reads like prose."""
    cells = grid.filled(i)
    if _is_comment(grid, i, usual):
        return True
    start = grid.texts(cells[0])[0]
    if grid.kinds(cells[0]) != TEXT or words.names(start, "demand", "supply"):
        return False
    is_apart = bool(grid.rows[i] - grid.rows[i - 1] > 1)
    is_below_margin = words.names(grid.texts(grid.filled(i - 1)[0])[0], "demand", "total")
    if len(cells) == 1:
        return is_apart or is_below_margin or ":" in start or start.count(" ") > 2
    if (grid.kinds(cells) == TEXT).all() and grid.is_aligned:
        return is_apart or is_below_margin
    return is_apart and len(cells) < usual and (is_below_margin or start.endswith(":"))


def without_size_line(grid: Grid, *, has_margins: bool) -> Grid:
    """The grid without a first line such as `3 4`, if that is the size of the rest."""
    cells = grid.filled(0)
    size = _SIZE.fullmatch(" ".join(grid.texts(cells[:3])))
    if not size or len(grid.ids) < 2 or not grid.ids[0, 0]:
        return grid
    rest = grid.take(slice(1, None)).without_blank_columns()
    m, n = int(size[1]), int(size[2] or size[1])
    height, width = rest.ids.shape
    # Beyond the costs there may be margins, labels, or both.
    fits = {height - m, width - n} <= ({1, 2} if has_margins else {0, 1, 2})
    if fits and (has_margins or width > len(cells)):
        return rest
    # Two numbers over three columns may also be the demands, unless they are nearly the size.
    if width > len(cells) + 1 or (has_margins and {height - m, width - n} <= {0, 1, 2}):
        raise InputError(
            f"{grid.place(0, None)}: the size line says {m} × {n}, but {height} rows of up to "
            f"{width} cells follow"
        )
    return grid
