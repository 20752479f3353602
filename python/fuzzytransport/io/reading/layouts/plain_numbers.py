"""Numbers without labels: perhaps a size line, and the quantities before or after the costs."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ....errors import InputError
from ..cells.areas import Area
from ..cells.grid import TEXT, Grid
from ..options import Options
from ..survey.blocks import gaps
from ..survey.surroundings import trim
from .readings import Reading
from .request import Request

_LAYOUT = "plain numbers"
# How many of the two lines of quantities stand before the costs.
_BEFORE = (2, 0, 1)


def readings(request: Request, sheet: Grid) -> Iterator[Reading]:
    grid, options, needs_quantities = (
        trim(sheet).grid,
        request.options,
        request.options.needs_quantities,
    )
    counts = np.count_nonzero(grid.ids, axis=1)
    is_flush = grid.ids[np.arange(len(counts)), counts - 1].all() and grid.ids[:, 0].all()
    if not is_flush or (grid.kinds(grid.ids[[0, -1], :2]) == TEXT).any():
        return
    has_reading, counted = False, None
    for start, size in _sizes(grid, counts):
        understood = [Area.of(grid, range(start), range(grid.ids.shape[1]))]
        found = list(_by_lines(grid, counts, start, size, options)) if needs_quantities else []
        if not size and _starts_with_size(grid, counts):
            found = [x for x in found if _is_balanced(x.supply[0], x.demand[0], options)]
        if size and not found and _may_run_on(counts[start:], size, needs_quantities):
            found, counted = list(_run_on(grid, start, size, options)), size
        yield from (replace(x, understood=understood, has_size_line=bool(size)) for x in found)
        has_reading |= bool(found)
    if counted and not has_reading:
        raise InputError(
            "{}: has enough numbers for {} × {}, but neither its lines nor equal totals show which "
            "are the quantities; put the supply on one line, the demand on the next, and then a "
            "line of costs for each source".format(grid.name, *counted)
        )


def is_undivided(reading: Reading) -> bool:
    """Whether nothing in the shape of the file sets its quantities apart from square costs."""
    if reading.layout != _LAYOUT or not (reading.supply and reading.supply[0].is_across):
        return False
    costs = reading.costs[0]
    starts = sorted(int(x.i.min()) for x in reading.figures)
    is_square = costs.shape[0] == costs.shape[1] > 1
    return is_square and not gaps(costs.grid.rows)[starts[1:]].any()


def _sizes(grid: Grid, counts: np.ndarray) -> Iterator[tuple[int, tuple[int, int] | None]]:
    """Where the figures may start, and the size that the lines before that would give."""
    yield 0, None
    for start in 1, 2:
        if len(counts) > start and counts[:start].sum() <= 2:
            texts = grid.texts(grid.ids[:start, :2][grid.ids[:start, :2] > 0])
            if all(x.isascii() and x.isdigit() and len(x) < 10 and int(x) for x in texts):
                yield start, (int(texts[0]), int(texts[-1]))


def _starts_with_size(grid: Grid, counts: np.ndarray) -> bool:
    """Whether two first numbers, which could pass for a supply, are the size of the table below."""
    sizes = (x for start, x in _sizes(grid, counts) if x and start == 1 and counts[0] == 2)
    return any((len(counts) - 1 - m, counts[1] - n) in ((0, 0), (1, 1)) for m, n in sizes)


def _by_lines(
    grid: Grid, counts: np.ndarray, start: int, size: tuple[int, int] | None, options: Options
) -> Iterator[Reading]:
    """The costs have a line for each source, and each quantity has a line or a paragraph."""
    has_gap = gaps(grid.rows)
    for before in _BEFORE:
        rows, lines = range(start, len(counts)), []
        for k in range(2):
            span = _paragraph(rows if k < before else rows[::-1], counts, has_gap)
            rows = rows[len(span) :] if k < before else rows[: len(rows) - len(span)]
            lines.append(sorted(span))
        if not rows or len(set(counts[rows].tolist())) > 1 or has_gap[rows[1:]].any():
            continue
        costs = Area.of(grid, rows, range(counts[rows[0]]))
        first, second = (_line(grid, x, counts) for x in sorted(lines))
        if size and sorted(size) != sorted(costs.shape):
            continue
        is_set_apart = bool(
            has_gap[[k for k in (rows.start, rows.stop) if start < k < len(counts)]].any()
        )
        if costs.shape == (len(first), len(second)):
            reading = Reading(_LAYOUT, [costs], [first], [second])
            is_usual = before != 1
        elif costs.shape == (len(second), len(first)):
            reading, is_usual = Reading(_LAYOUT, [costs], [second], [first]), False
            if size == costs.shape[::-1]:
                reading = Reading(_LAYOUT, [costs.turned()], [first], [second])
        else:
            continue
        # An unusual order fits some tableaux too, so it needs something more to speak for it.
        if (
            is_usual
            or is_set_apart
            or (size and before == 2)
            or _is_balanced(first, second, options)
        ):
            remark = "The first line of quantities was taken for the supply, of the rows."
            yield replace(reading, remarks=[remark] * (len(first) == len(second)))
            if is_usual and is_undivided(reading) and not _is_balanced(first, second, options):
                yield replace(reading, supply=[second], demand=[first])


def _paragraph(rows: range, counts: np.ndarray, has_gap: np.ndarray) -> range:
    """The first of these rows, or those up to a blank line if each holds one number."""
    for k, row in enumerate(rows[:-1], 1):
        if counts[row] > 1:
            break
        if has_gap[max(row, rows[k])]:
            return rows[:k]
    return rows[:1]


def _line(grid: Grid, rows: list[int], counts: np.ndarray) -> Area:
    if len(rows) > 1:
        return Area.line(grid, 0, rows, 0)
    return Area.line(grid, 1, range(counts[rows[0]]), rows[0])


def _is_balanced(supply: Area, demand: Area, options: Options) -> bool:
    return math.isclose(supply.means(options).sum(), demand.means(options).sum())


def _may_run_on(counts: np.ndarray, size: tuple[int, int], needs_quantities: bool) -> bool:
    """Whether the lines hold just the numbers that the size asks for, though not as a table."""
    m, n = size
    is_table = len(counts) == m + needs_quantities
    return not is_table and bool(counts.sum() == m * n + (m + n) * needs_quantities)


def _run_on(grid: Grid, start: int, size: tuple[int, int], options: Options) -> Iterator[Reading]:
    """After a size line, the numbers may be wrapped at any width."""
    m, n = size
    i, j = np.nonzero(grid.ids[start:])
    cells = Area(grid, i + start, j)

    def matrix(first: int) -> list[Area]:
        part = cells[first : first + m * n]
        return [Area(grid, part.i.reshape(size), part.j.reshape(size))]

    if not options.needs_quantities:
        yield Reading(_LAYOUT, matrix(0))
        return
    # Where the costs and the quantities start, and the lengths of lines that would show it.
    orders = {(m + n, 0): [1] * (m + n) + [n] * m, (0, m * n): [n] * m + [1] * (m + n)}
    shown = [x for x, lines in orders.items() if n > 1 and np.array_equal(np.bincount(i), lines)]
    for costs, first in shown or orders:
        supply, demand = cells[first : first + m], cells[first + m : first + m + n]
        if shown or _is_balanced(supply, demand, options):
            yield Reading(_LAYOUT, matrix(costs), [supply], [demand])
