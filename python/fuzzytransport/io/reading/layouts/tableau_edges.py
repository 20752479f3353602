"""Which rows and columns of a tableau are its labels, its margins and its costs."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ....errors import InputError
from ..cells.grid import EMPTY, TEXT, Grid, Ids, is_number
from ..options import Options, advice
from ..survey import margins
from ..survey.margins import Axis, are_ones, counts_up, delimiter_advice
from ..vocabulary import words

_SAMPLE = 100


@dataclass(frozen=True)
class Edges:
    grid: Grid
    rows: Axis
    columns: Axis
    # The rows are the destinations.
    is_transposed: bool
    # Both margins are called what they are.
    is_worded: bool


def find_edges(grid: Grid, options: Options) -> Edges:
    needs_margins = options.needs_quantities
    grid = _with_corner(grid, needs_margins)
    _check_lengths(grid)
    rows, columns = (Axis(list(range(count))) for count in grid.ids.shape)
    sides = (rows, columns, grid.ids), (columns, rows, grid.ids.T)
    found = [_label_line(grid, ids, needs_margins) for _, _, ids in sides]
    if options.labels is not None:
        wanted = (options.labels in ("both", side) for side in ("columns", "rows"))
        found = [(line or 0) if is_wanted else None for line, is_wanted in zip(found, wanted)]
    elif options.empty and not needs_margins and found == [0, 0]:
        _check_numeric_labels(grid)
    if options.labels is None and options.layout is None and _heads_amounts(grid, found[0]):
        rows = Axis(rows.lines[2:], labels=0, margin=1)
        columns = Axis(columns.lines[1:], margin=0)
        return Edges(grid, rows, columns, is_transposed=False, is_worded=False)
    for axis, line in zip((rows, columns), found):
        if line is not None:
            axis.labels = axis.lines.pop(line)
    roles = [
        margins.take_named_margin(grid, axis, ids[:, other.labels])
        if other.labels is not None
        else None
        for axis, other, ids in sides
    ]
    if rows.margin is not None and columns.margin is not None:
        for axis, other, ids in sides:
            margins.drop_remarks(grid, axis, other, ids)
            margins.drop_bare_total(grid, axis, other, ids, options)
            margins.check_totals(grid, axis, other, ids, options)
    if not (rows.lines and columns.lines):
        raise InputError(f"{grid.name} has no table of costs" + delimiter_advice(grid))
    if rows.margin is None or columns.margin is None:
        margins.take_margins_by_corner(grid, rows, columns, options)
        for axis, other, ids in sides if rows.margin is not None and columns.lines else ():
            margins.drop_remarks(grid, axis, other, ids)
    if not (rows.lines and columns.lines):
        raise InputError(
            f"{grid.name} has no costs beside its supply and demand" + delimiter_advice(grid)
        )
    if roles[0] == roles[1] and roles[0] in ("supply", "demand"):
        raise InputError(f"{grid.name} calls both of its margins the {roles[0]}")
    is_transposed = roles[0] == "supply" or roles[1] == "demand"
    return Edges(grid, rows, columns, is_transposed, set(roles) == {"supply", "demand"})


def _heads_amounts(grid: Grid, header: int | None) -> bool:
    """Whether `Supply` stands over a first column of amounts, where the first row crosses it.

    As the label of its row, it would leave that row no other margin to meet.
    """
    ids = grid.ids
    if header != 0 or len(ids) < 3 or ids[0, 0] or not ids[1].all():
        return False
    word, *names = grid.texts(ids[[1, 0, 0], [0, 1, -1]])
    has_margin = any(words.names(x, "supply", "demand", "total") for x in names)
    has_amounts = is_number(grid.kinds(ids[2:, 0])).all() and not counts_up(grid, ids[2:, 0])
    return words.names(word, "supply") and not has_margin and bool(has_amounts)


def _with_corner(grid: Grid, needs_margins: bool) -> Grid:
    """Moves a first row to the right if it left out its empty corner, as aligned text must."""
    if grid.lengths is None or len(grid.ids) < 2 or not grid.ids[0, 0] or grid.ids[0, -1]:
        return grid
    cells = grid.filled(0)
    missing = int(grid.lengths[grid.rows[1]] - grid.lengths[grid.rows[0]])
    first, last = grid.texts(cells[[0, -1]])
    if missing < 1 or words.names(first, "source", "demand"):
        return grid
    is_header = not is_number(grid.kinds(cells)).all()
    if is_header and missing == 1 and not words.names(last, "supply", "demand", "total"):
        if needs_margins:
            raise InputError(
                f"{grid.place(0, None)}: the header is one cell short; give it a first cell for "
                "the corner and a last one for the supply"
            )
    elif not is_header and not grid.is_aligned:
        return grid
    ids = grid.ids.copy()
    ids[0] = np.roll(ids[0], 1)
    return replace(grid, ids=ids)


def _check_lengths(grid: Grid) -> None:
    """One cell too many or too few moves the rest of its row, and would be misread."""
    if grid.lengths is None or len(grid.ids) < 3:
        return
    lengths = grid.lengths[grid.rows]
    usual = int(np.sort(lengths[:-1])[(len(lengths) - 1) // 2])
    is_long = grid.ids[:, grid.columns >= usual].any(axis=1)
    is_short = (lengths < usual) & grid.is_aligned
    is_short[[0, -1]] = False
    if is_long.sum() * 2 < len(lengths) - 1 or is_short.any():
        # A first row that was moved right may stick out, though the fault is in the next.
        for i in sorted(np.flatnonzero(is_long | is_short), key=lambda k: lengths[k] == usual)[:1]:
            hint = "put quotes round a cell that holds the delimiter"
            if not _is_tableau(grid, lengths, usual):
                hint = "expected a table of costs with a Supply column and a Demand row"
            elif is_short[i]:
                hint = "mark a closed route with x"
            raise InputError(
                f"{grid.place(int(i), None, grid.texts(grid.ids[i, 0])[0])}: has {lengths[i]} "
                f"cells where the other rows have {usual}; {hint}"
            )


def _is_tableau(grid: Grid, lengths: np.ndarray, usual: int) -> bool:
    """Whether the rows are about equally long, and hold figures after names of their own."""
    body = grid.ids[1:_SAMPLE]
    kinds, firsts = grid.kinds(body[:, 1:]), grid.texts(body[:, 0][grid.kinds(body[:, 0]) == TEXT])
    is_even = usual > 2 and (abs(lengths - usual) <= 1).mean() >= 0.75
    has_figures = is_number(kinds).sum() > 3 * (kinds == TEXT).sum()
    return bool(is_even and has_figures and len(set(firsts)) == len(firsts))


def _is_wordy(grid: Grid, ids: Ids) -> bool:
    kinds = grid.kinds(ids)
    return bool((kinds == TEXT).sum() > is_number(kinds).sum())


def _label_line(grid: Grid, ids: Ids, needs_margins: bool) -> int | None:
    """The row of `ids` that labels the columns. Given the transpose, this finds the column."""
    if min(ids.shape) < 2:
        return 0 if len(ids) > 1 and _is_wordy(grid, ids[0]) else None
    corner, *others = grid.texts(ids[0, [0, 1, -1]])
    if _is_wordy(grid, ids[0, 1:]) or any(words.names(x, "supply", "demand") for x in others):
        return 0
    if _is_wordy(grid, ids[-1, 1:]) and any(
        words.names(x, "supply", "demand") for x in grid.texts(ids[-1, [1, -1]])
    ):
        return len(ids) - 1
    if min(ids.shape) > 2 and (_is_wordy(grid, ids[1, 2:]) or not ids[:2, :2].any()):
        # The quantities stand outside the names.
        return 1 if not is_number(grid.kinds(ids[:2, :2])).any() else 0
    # What is left may be numbers that serve as labels.
    corner_kind, far_kind, opposite_kind = grid.kinds(ids[[0, 0, -1], [0, -1, 0]])
    if is_number(corner_kind) or words.names(corner, "supply", "demand"):
        return None
    is_corner = corner_kind == EMPTY or any(
        words.mentions(corner, role) for role in ("source", "destination", "cost", "maximize")
    )
    is_corner &= not any(x.isdigit() or len(x) == 1 for x in words.split(corner))
    if not (is_corner or counts_up(grid, ids[0, 1:])):
        return None
    if far_kind in (EMPTY, TEXT) and not is_number(opposite_kind):
        return 0
    ends_in_margin = words.names(grid.texts(ids[-1, 0])[0], "supply", "demand")
    if ends_in_margin and corner_kind == EMPTY:
        return 0
    if far_kind == TEXT and corner_kind == EMPTY:
        return 0
    return 0 if is_corner and not needs_margins and not are_ones(grid, ids[0, 1:]) else None


def _check_numeric_labels(grid: Grid) -> None:
    """Where costs may be empty, an empty corner does not show that numbers are labels."""
    edges = grid.ids[0, 1:], grid.ids[1:, 0]
    if not (grid.ids[0, 0] or any(_is_wordy(grid, x) or counts_up(grid, x) for x in edges)):
        raise InputError(
            f"{grid.place(0, None)}: the first row and column may be labels or costs; say "
            f"{advice('labels', 'both', 'none')}"
        )
