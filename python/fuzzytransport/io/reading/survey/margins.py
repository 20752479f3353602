"""Finding the margins of a tableau, which hold its supply and demand."""

from __future__ import annotations

import math
import string
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from ....errors import InputError
from ..cells.grid import CLOSED, EMPTY, TEXT, Grid, Ids, is_number, shown
from ..cells.notation import Block, read_values
from ..options import Options, advice, offer
from ..vocabulary import words
from ..vocabulary.corners import rank as corner_rank

_SAMPLE = 40
# So many quantities on each side may count up by chance. More that do are labels.
_FEW = 4


@dataclass
class Axis:
    """The rows of a tableau, or its columns, by their index in the grid."""

    lines: list[int]
    # The line that holds the labels of the other axis.
    labels: int | None = None
    # The line that holds the quantities of the other axis.
    margin: int | None = None
    # The lines that their labels call sums.
    totals: Sequence[int] = ()


def take_named_margin(grid: Grid, axis: Axis, labels: Ids) -> str | None:
    """Finds a margin by its label, drops totals beside it, and returns what the label says."""
    texts = grid.texts(labels)
    edge = dict.fromkeys([*axis.lines[:-4:-1], *axis.lines[:1]])
    named = [
        (k, role) for k in edge for role in ("supply", "demand") if words.names(texts[k], role)
    ]
    totals = [k for k in edge if words.names(texts[k], "total") and k not in dict(named)]
    if len(named) > 1:
        # Beside `Demand`, a line called `Total demand` is a sum.
        totals += [k for k, _ in named if words.mentions(texts[k], "total")]
        named = [(k, role) for k, role in named if k not in totals]
    if len(named) > 1:
        both = " and ".join(repr(texts[k]) for k, _ in named)
        raise InputError(
            f"{grid.name}: {both} both look like margins; remove one, or put an apostrophe before "
            "the one that is a name"
        )
    role = None
    if named:
        axis.margin, role = named[0]
    elif totals:
        axis.margin, role = min(totals), "total"
    axis.lines = [k for k in axis.lines if k != axis.margin and k not in totals]
    axis.totals = [k for k in totals if k != axis.margin]
    return role


def check_totals(grid: Grid, axis: Axis, other: Axis, ids: Ids, options: Options) -> None:
    """A line called Total inside the margins may be a source or a destination of that name."""
    if axis.margin is None or other.margin is None or not axis.lines:
        return
    quantities = ids[:, other.margin]
    for k in axis.totals:
        if (k < axis.margin) != (axis.lines[0] < axis.margin):
            continue
        stated, total = _sums(grid, [quantities[[k]], quantities[axis.lines]], options)
        if math.isfinite(stated - total) and not math.isclose(stated, total):
            place = grid.place(k, None) if ids is grid.ids else grid.place(None, k)
            raise InputError(
                f"{place}: this total is not the sum of the quantities; correct it, or put an "
                "apostrophe before its label if that is a name"
            )


def drop_bare_total(grid: Grid, axis: Axis, other: Axis, ids: Ids, options: Options) -> None:
    """A line with no name and no costs may only add up the margin that crosses it."""
    for end in (-1, 0) if other.margin is not None and len(axis.lines) > 1 else ():
        k = axis.lines[end]
        rest = [x for x in axis.lines if x != k]
        if np.flatnonzero(ids[k]).tolist() == [other.margin] and is_sum(
            grid, ids[k, other.margin], [ids[rest, other.margin]], options
        ):
            axis.lines, axis.totals = rest, [*axis.totals, k]


def drop_remarks(grid: Grid, axis: Axis, other: Axis, ids: Ids) -> None:
    """Past a last margin, a line with no quantity of its own may be no part of the problem."""
    if axis.margin is None or not axis.lines or axis.margin < axis.lines[0]:
        return
    while axis.lines[-1] > axis.margin:
        line = ids[k := axis.lines.pop()]
        label = grid.texts(line[other.labels or 0])[0]
        is_aside = other.labels is not None and not line[other.margin] and _names_no_place(label)
        if is_number(grid.kinds(line[[*other.lines, other.margin]])).any() and not is_aside:
            is_row = ids is grid.ids
            place = grid.place(k, None, label) if is_row else grid.place(None, k, column=label)
            raise InputError(
                f"{place}: has numbers but stands outside the margins; move it inside, or remove it"
            )


def _names_no_place(label: str) -> bool:
    """As `Fixed cost`, `Slack` and `Distance (km)` do. `Supply high` would be a corner."""
    roles = "source", "destination", "supply", "demand"
    if corner_rank(label) is not None or any(words.mentions(label, x) for x in roles):
        return False
    return any(words.mentions(label, x) for x in ("cost", "profit", "sum", "class", "measure"))


def take_margins_by_corner(grid: Grid, rows: Axis, columns: Axis, options: Options) -> None:
    """Finds the margins that have no known name by the cell where they meet, which has no cost."""

    def corner(end: int) -> tuple[int, int]:
        i, j = (axis.lines[end] if axis.margin is None else axis.margin for axis in (rows, columns))
        return i, j

    is_named = rows.margin is not None or columns.margin is not None
    if options.layout is not None:
        corners = [corner(0 if options.layout == "amounts-first" else -1)]
    else:
        corners = list(dict.fromkeys(map(corner, (-1, 0))))
        if not (options.needs_quantities or is_named):
            corners = [x for x in corners if _has_margins_of_ones(grid, rows, columns, *x)]
            if not corners:
                return
        blank = [x for x in corners if _is_blank_corner(grid, x, is_named)]
        corners = blank or [x for x in corners if _is_grand_total(grid, rows, columns, x, options)]
        if not (corners or options.needs_quantities or is_named):
            return
        if not corners:
            ends = {"amounts-last": corner(-1), "amounts-first": corner(0)}
            likely = [
                x for x, at in ends.items() if _has_equal_sums(grid, rows, columns, at, options)
            ]
            # A 0 may only fill the corner, unless it is one of a diagonal of distances.
            zeros = [x for x, at in ends.items() if grid.texts(grid.ids[at]) == ["0"]]
            raise _no_margins(grid, rows, columns, likely or zeros * (len(zeros) == 1))
        _check_corners(grid, rows, columns, corners)
        if not is_named and options.needs_quantities:
            _check_unknown_labels(grid, rows, columns, corners[0], options)
    for axis, line in zip((rows, columns), corners[0]):
        axis.margin, axis.lines = line, [k for k in axis.lines if k != line]


def _is_blank_corner(grid: Grid, corner: tuple[int, int], is_named: bool) -> bool:
    kind, text = grid.kinds(grid.ids[corner]), grid.texts(grid.ids[corner])[0]
    if kind == TEXT:
        return any(words.mentions(text, role) for role in ("supply", "demand", "total"))
    # No quantity can be closed, so in a named margin such a mark only fills the corner.
    return bool(kind == EMPTY or (kind == CLOSED and (is_named or text == ".")))


def _margins(grid: Grid, rows: Axis, columns: Axis, i: int, j: int) -> list[Ids]:
    across, down = [k for k in columns.lines if k != j], [k for k in rows.lines if k != i]
    return [grid.ids[i, across], grid.ids[down, j]]


def _has_margins_of_ones(grid: Grid, rows: Axis, columns: Axis, i: int, j: int) -> bool:
    """In a matrix of costs that holds a number there too, ones may well be costs."""
    margins = _margins(grid, rows, columns, i, j)
    return not grid.ids[i, j] and all(are_ones(grid, ids) for ids in margins)


def _sums(grid: Grid, lines: list[Ids], options: Options) -> list[float]:
    """The sum of each line's mean values, or NaN where one has no number."""
    try:
        values = read_values([Block(grid, ids, str) for ids in lines], options)
    except InputError:
        return [math.nan] * len(lines)
    with np.errstate(all="ignore"):
        return [float(x.sum()) / 4 if np.isfinite(x).all() else math.nan for x in values]


def is_sum(grid: Grid, cell: Ids, lines: list[Ids], options: Options) -> bool:
    """Whether a cell holds the sum of one of the lines, and so says nothing new."""
    pairs = (_sums(grid, [np.ravel(cell), line[line > 0]], options) for line in lines)
    return any(math.isclose(*pair) for pair in pairs)


def _corner_sums(
    grid: Grid, rows: Axis, columns: Axis, corner: tuple[int, int], options: Options
) -> list[float]:
    """The value in a corner, and the sums of the two lines that meet there."""
    lines = [np.ravel(grid.ids[corner]), *_margins(grid, rows, columns, *corner)]
    return _sums(grid, lines, options)


def _is_grand_total(
    grid: Grid, rows: Axis, columns: Axis, corner: tuple[int, int], options: Options
) -> bool:
    total, *sums = _corner_sums(grid, rows, columns, corner, options)
    matches = [math.isclose(x, total) for x in sums]
    # One sum may match by chance, unless one margin is named and the other has no name of a place.
    at = (corner[0], columns.labels) if rows.margin is None else (rows.labels, corner[1])
    is_named = (rows.margin, columns.margin) != (None, None)
    return all(matches) or (any(matches) and is_named and (None in at or not grid.ids[at]))


def _check_unknown_labels(
    grid: Grid, rows: Axis, columns: Axis, corner: tuple[int, int], options: Options
) -> None:
    """Two unknown labels may be margins in another language, or a route whose cost is empty."""
    if rows.labels is None or columns.labels is None:
        return
    labels = grid.texts(grid.ids[[corner[0], rows.labels], [columns.labels, corner[1]]])
    if all(labels) and not math.isclose(
        *_sums(grid, _margins(grid, rows, columns, *corner), options)
    ):
        layout = "amounts-last" if corner[0] == rows.lines[-1] else "amounts-first"
        raise InputError(
            f"{grid.name}: '{shown(labels[0])}' and '{shown(labels[1])}' may be names or margins, "
            f"and their totals differ; if they are the quantities then say "
            f"{advice('layout', layout)}"
        )


def _has_equal_sums(
    grid: Grid, rows: Axis, columns: Axis, corner: tuple[int, int], options: Options
) -> bool:
    """Whether two lines add up alike, or one of them to the cell where they meet."""
    sums = _corner_sums(grid, rows, columns, corner, options)
    return any(math.isclose(*pair) for pair in combinations(sums, 2))


def _no_margins(grid: Grid, rows: Axis, columns: Axis, layouts: list[str]) -> InputError:
    """Any matrix can be cut into costs and margins, so only likely `layouts` are named."""
    missing = {(True, False): "demand row", (False, True): "supply column"}.get(
        (rows.margin is None, columns.margin is None), "supply column and demand row"
    )
    settle = f", or if they are there then say {advice('layout', *layouts)}" * bool(layouts)
    return InputError(
        f"{grid.name}: found no {missing}; add the quantities and label them Supply and Demand"
        + (delimiter_advice(grid) or settle)
    )


def _check_corners(grid: Grid, rows: Axis, columns: Axis, corners: list[tuple[int, int]]) -> None:
    is_bare = (rows.labels, columns.labels) == (None, None)
    may_be_labels = (is_bare and corners == [(0, 0)]) and (
        counts_up(grid, grid.ids[0]) or counts_up(grid, grid.ids[:, 0])
    )
    edges = grid.ids[0], grid.ids[:, 0]
    if may_be_labels and min(grid.ids.shape) > _FEW and all(counts_up(grid, x) for x in edges):
        raise _no_margins(grid, rows, columns, [])
    if columns.labels is not None and rows.labels is None and corners[0][0] == 0:
        may_be_labels = rows.margin is None and counts_up(grid, grid.ids[0, 1:])
    if len(corners) > 1 or may_be_labels:
        # Where a cost stands in the last corner, no margins meet there.
        layouts = ["amounts-first", "amounts-last"][: len(corners)]
        raise InputError(
            f"{grid.place(0, None)}: the first row and column may be quantities, costs or labels; "
            f"say {offer(*({'layout': x} for x in layouts), {'labels': 'both'})}"
        )


def counts_up(grid: Grid, ids: Ids) -> bool:
    texts = grid.texts(ids[ids > 0])
    return len(texts) > 1 and any(
        texts == [str(start + k) for k in range(len(texts))] for start in (0, 1)
    )


def are_ones(grid: Grid, ids: Ids) -> bool:
    return set(grid.texts(ids)) == {"1"}


def delimiter_advice(grid: Grid) -> str:
    """Names the commonest marks in a text whose lines are one cell each."""
    is_unsplit = grid.separator is not None and grid.ids.shape[1] == 1
    text = "".join(grid.texts(grid.ids[:_SAMPLE])) if is_unsplit else ""
    counts = {x: text.count(x) for x in string.punctuation if x in text and x != '"'}
    if marks := sorted(counts, key=counts.__getitem__, reverse=True)[:2]:
        return f"; if its cells were not told apart, say {advice('delimiter', *marks)}"
    return ""
