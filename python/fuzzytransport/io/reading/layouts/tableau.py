"""One table of costs with its supply and demand in the margins, perhaps among titles and notes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ....errors import InputError
from ....problem import Problem
from ..cells.areas import Area, Labels
from ..cells.grid import TEXT, Grid, is_number, shown
from ..options import Options, advice
from ..survey.blocks import gaps
from ..survey.margins import counts_up, is_sum
from ..survey.surroundings import trim, without_size_line
from ..unused import has_figures, restriction, unused_names
from ..vocabulary import words
from .corner_sets import check_plain_names
from .readings import TABLEAU, Reading
from .request import Request
from .tableau_edges import Edges, find_edges

# Comments are looked for in so many rows and columns.
_SAMPLE = 100


def readings(request: Request, grid: Grid) -> Iterator[Reading]:
    options, trimmed = request.options, trim(grid)
    table = without_size_line(trimmed.grid, has_margins=options.needs_quantities)
    if options.needs_quantities and table is not trimmed.grid and _ends_in_zero(table, options):
        options = replace(options, layout="amounts-last")
    try:
        edges = find_edges(table, options)
    except InputError:
        _check_no_comments(table)
        raise
    _check_one_header(edges)
    rows, columns = edges.rows, edges.columns
    labels = [_labels(edges, axis) for axis in (0, 1)]
    if options.layout is None and options.labels is None:
        _check_one_block(edges)
    costs = Area.of(edges.grid, rows.lines, columns.lines)
    margins: list[list[Area]] = [[], []]
    if rows.margin is not None and columns.margin is not None:
        headings = (
            _label(edges, rows.labels, columns.margin),
            _label(edges, rows.margin, columns.labels),
        )
        margins[0].append(Area.line(edges.grid, 0, rows.lines, columns.margin, headings[0]))
        margins[1].append(Area.line(edges.grid, 1, columns.lines, rows.margin, headings[1]))
        if edges.grid is not table and rows.margin == 0:
            # This row left out its corner, so in the file its cells are one place to the left.
            margins[1] = [replace(x, grid=table, j=x.j - 1) for x in margins[1]]
    first, second = (1, 0) if edges.is_transposed else (0, 1)
    yield Reading(
        TABLEAU,
        [costs.turned() if edges.is_transposed else costs],
        margins[first],
        margins[second],
        labels[first],
        labels[second],
        is_worded=edges.is_worded,
        captions=trimmed.headings[::-1],
        understood=[Area.whole(trimmed.grid)],
        remarks=["The rows of the costs are the destinations."] * edges.is_transposed,
        notes=[*_unused_lines(edges, options), *_unused_corners(edges, options)],
        check=partial(_check_not_sums, edges) if margins[0] else None,
    )


def _ends_in_zero(table: Grid, options: Options) -> bool:
    """Whether a 0 only fills the corner where two margins with equal totals meet.

    A table of distances ends in the same way, so this is asked only after a size line.
    """
    if options.layout or options.labels or min(table.ids.shape) < 2 or not table.ids.all():
        return False
    if table.texts(table.ids[-1, -1]) != ["0"] or not is_number(table.kinds(table.ids[0])).all():
        return False
    rows, columns = (range(x - 1) for x in table.ids.shape)
    margins = Area.line(table, 0, rows, len(columns)), Area.line(table, 1, columns, len(rows))
    supply, demand = (x.means(options).sum() for x in margins)
    has_labels = counts_up(table, table.ids[0, 1:]) or counts_up(table, table.ids[1:, 0])
    return math.isclose(supply, demand) and not has_labels


def _check_no_comments(table: Grid) -> None:
    """A comment after the figures of a line is cut into cells, which then fit no table."""
    for i in range(min(len(table.ids), _SAMPLE)):
        cells = table.filled(i)[:_SAMPLE]
        rest = table.texts(cells[~is_number(table.kinds(cells))])
        if rest and rest[0] in ("#", "//") and is_number(table.kinds(cells[0])):
            raise InputError(
                f"{table.place(i, None)}: a comment follows the figures; remove it, or put it on "
                "a line of its own above them"
            ) from None


def _check_one_header(edges: Edges) -> None:
    """A first row of words without a name gives units, or corners that form no set."""
    grid, i, names = edges.grid, edges.rows.lines[0], edges.columns.labels
    cells = grid.filled(i)
    if names is not None and not grid.ids[i, names] and (grid.kinds(cells) == TEXT).all():
        raise InputError(
            f"{grid.place(i, None)}: a second header ('{shown(', '.join(grid.texts(cells[:3])))}') "
            "stands above the costs; remove it, or if it names corners then give each name the "
            "same set, such as Low, Likely and High"
        )


def _label(edges: Edges, i: int | None, j: int | None) -> str:
    return "" if i is None or j is None else edges.grid.texts(edges.grid.ids[i, j])[0]


def _labels(edges: Edges, axis: int) -> Labels | None:
    own, other = (edges.columns, edges.rows) if axis else (edges.rows, edges.columns)
    if other.labels is None:
        return None
    labels = Labels.of(Area.line(edges.grid, axis, own.lines, other.labels))
    for k, label in enumerate(labels.texts):
        if words.names(label, "supply" if axis else "demand", "total"):
            raise InputError(
                f"{labels.area.place(k)}: '{shown(label)}' stands among the costs; a margin or "
                "total belongs at the edge"
            )
    check_plain_names(labels)
    return labels


def _check_one_block(edges: Edges) -> None:
    """Without names, only blank lines show that some rows of numbers are not like the others."""
    if edges.columns.labels is None and not edges.is_worded:
        for k in np.flatnonzero(gaps(edges.grid.rows)[edges.rows.lines[1:]])[:1].tolist():
            raise InputError(
                f"{edges.grid.place(edges.rows.lines[k + 1], None)}: a blank line parts this row "
                "from the costs above it; remove that line, or if all is one table then say "
                f"{advice('labels', 'none' if edges.rows.labels is None else 'columns')}"
            )


def _unused_lines(edges: Edges, options: Options) -> Iterator[str]:
    """Notes on the remarks beside the tableau, and on totals that are not its sums."""
    grid, rows, columns = edges.grid, edges.rows, edges.columns
    sides = ("row", rows, columns, grid.ids), ("column", columns, rows, grid.ids.T)
    for noun, axis, other, ids in sides:
        for k in sorted(set(range(len(ids))) - {*axis.lines, axis.labels, axis.margin}):
            label = grid.texts(ids[k, other.labels or 0])[0]
            place = grid.place(k, None) if noun == "row" else grid.place(None, k)
            cells = [j for j in np.flatnonzero(ids[k]).tolist() if j != other.labels]
            if k in axis.totals:
                # A total may add up its own line, the one across it, or the margin beside it.
                beside = [ids[k, other.lines], ids[axis.margin or 0, other.lines]]
                sums = ([ids[axis.lines, j], *beside] for j in cells)
                cells = [j for j, x in zip(cells, sums) if not is_sum(grid, ids[k, j], x, options)]
            if texts := grid.texts(ids[k, cells]):
                kind = restriction(label, texts)
                yield from unused_names(place, noun, [(label or texts[0], kind)])


def _unused_corners(edges: Edges, options: Options) -> Iterator[str]:
    """Notes on figures where the labels and the margins meet, other than a grand total."""
    grid, rows, columns = edges.grid, edges.rows, edges.columns
    i, j = rows.labels, columns.labels
    if i is not None and j is not None and has_figures(_label(edges, i, j)):
        yield from unused_names(grid.place(i, j), "cell", [(_label(edges, i, j), None)])
    i, j = rows.margin, columns.margin
    if i is not None and j is not None:
        margins = [grid.ids[i, columns.lines], grid.ids[rows.lines, j]]
        text = _label(edges, i, j)
        if has_figures(text) and not is_sum(grid, grid.ids[i, j], margins, options):
            yield from unused_names(grid.place(i, j), "cell", [(text, None)])


def _check_not_sums(edges: Edges, problem: Problem) -> list[str]:
    """Margins that add up the cells are those of a plan, or are only totals."""
    costs, supply, demand = np.asarray(problem.costs), problem.supply, problem.demand
    if costs.ndim + supply.ndim + demand.ndim > 4:
        return []
    with np.errstate(all="ignore"):
        if not (np.allclose(costs.sum(axis=1), supply) and np.allclose(costs.sum(axis=0), demand)):
            return []
    label = _label(edges, edges.rows.margin, edges.columns.labels)
    cause = (
        f"{edges.grid.place(edges.rows.margin, None, label)}: the margins are the sums of the cells"
    )
    if words.names(label, "total"):
        raise InputError(
            f"{cause}; if they really are the quantities, label them Supply and Demand"
        )
    is_telling = min(costs.shape) > 1 and supply.any()
    return [f"{cause}, so this may be a plan, but it was read as costs."] * bool(is_telling)
