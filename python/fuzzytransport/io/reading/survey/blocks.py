"""Cutting a sheet into blocks of figures, and finding the words that stand round each."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...._data.figures import QUANTITIES
from ..cells.areas import Area, Indices, Labels
from ..cells.grid import CLOSED, TEXT, Grid, is_number
from ..vocabulary import corners, words
from .margins import counts_up

Mask: TypeAlias = NDArray[np.bool_]
# The rows and the columns of a block, by their index in the grid.
Box: TypeAlias = tuple[range, range]

# A sheet in more pieces than this is no layout of ours, and is not cut any further.
MOST_BLOCKS = 200
# In a grid of more cells, the inside of a large block is not looked at until it is read.
_LARGE = 20_000
# How many lines away from a block its labels, and then its captions, may stand.
_LABEL_REACH, _CAPTION_REACH = 2, 3
_KEYS = frozenset(["id", "no", "nr", "number", "index", "code", "name", "key", "zip"])


def gaps(places: Indices) -> Mask:
    """Which lines have a blank one before them. Double spacing throughout parts nothing."""
    steps = np.diff(places, prepend=places[:1])
    is_even = len(steps) > 3 and bool((steps[1:] == steps[1]).all())
    return steps > (steps[1] if is_even else 1)


def runs(is_used: Mask, has_gap: Mask, start: int = 0) -> list[range]:
    """The stretches of used lines without a gap, counted from `start`."""
    joins = is_used[1:] & is_used[:-1] & ~has_gap[1:]
    firsts = np.flatnonzero(is_used & ~np.append(False, joins))[: MOST_BLOCKS + 1]
    lasts = np.flatnonzero(is_used & ~np.append(joins, False))
    return [range(start + a, start + b + 1) for a, b in zip(firsts.tolist(), lasts.tolist())]


def window(box: Box) -> tuple[slice, slice]:
    rows, columns = box
    return slice(rows.start, rows.stop), slice(columns.start, columns.stop)


def cut(grid: Grid, mask: Mask, within: Box | None = None) -> list[Box]:
    """The blocks of marked cells that unmarked lines set apart, or none if they are too many."""
    row_gaps, column_gaps = gaps(grid.rows), gaps(grid.columns)
    pending = [within or (range(len(grid.rows)), range(len(grid.columns)))]
    boxes: list[Box] = []
    while pending:
        if len(pending) + len(boxes) > MOST_BLOCKS:
            return []
        down, across = window(box := pending.pop())
        rows = runs(np.asarray(mask[down, across].any(axis=1)), row_gaps[down], down.start)
        columns = runs(
            np.asarray(mask[down, across].any(axis=0)), column_gaps[across], across.start
        )
        if len(rows) > 1:
            pending += [(x, box[1]) for x in rows]
        elif len(columns) > 1:
            pending += [(rows[0], x) for x in columns]
        elif rows:
            boxes.append((rows[0], columns[0]))
    return sorted(boxes, key=lambda x: (x[0].start, x[1].start))


def find_figures(grid: Grid) -> Mask:
    """The cells that hold a value, or stand for one as a closing mark or a broken formula does."""
    ids = grid.ids
    kinds = np.ones(ids.shape, np.uint8)
    if ids.size <= _LARGE:
        kinds = grid.kinds(ids)
    else:
        for lines, found in (ids, kinds), (ids.T, kinds.T):
            probes = lines[:, np.linspace(0, lines.shape[1] - 1, 5).astype(int)[1:-1]]
            is_odd = is_number(grid.kinds(probes)).sum(axis=1) == 0
            is_odd[[0, -1]] = True
            found[is_odd] = grid.kinds(lines[is_odd])
    figures: Mask = (ids > 0) & (kinds != TEXT)
    if grid.faults:
        is_fault = np.isin(ids, list(grid.faults))
        figures &= ~is_fault
        # A broken formula before the first row or column of figures is a name.
        down, across = (np.logical_or.accumulate(figures.any(axis=k)) for k in (1, 0))
        figures |= is_fault & (down[:, None] & across | ~figures.any())
    if (is_mark := kinds == CLOSED).any():
        # An `X` or an `M` among names is a name.
        near = np.pad(figures, 1)
        above, below, left, right = near[:-2, 1:-1], near[2:, 1:-1], near[1:-1, :-2], near[1:-1, 2:]
        figures &= ~(is_mark & ~above & ~left & ~(below & right))
    return figures


class Sheet:
    """A grid whose cells are sorted into figures and words.

    Axis 0 is that of the rows, whose labels stand to the left; the labels of axis 1 stand above.
    """

    def __init__(self, grid: Grid, names: Collection[str] = ()) -> None:
        # The `names` are those that other tables list, and so are labels even if they are numbers.
        self.grid, self.names = grid, names
        self.figures = find_figures(grid)
        self.words: Mask = (grid.ids > 0) & ~self.figures

    def blocks(self, without: list[Area]) -> list[Box]:
        """The blocks of figures, apart from some cells that are known already."""
        mask = self.figures.copy()
        for area in without:
            mask[area.i, area.j] = False
        for box in cut(self.grid, mask):
            self._mark_numeric_labels(box)
        mask &= self.figures
        boxes: list[Box] = []
        for box in cut(self.grid, mask):
            if boxes and self._goes_on(boxes[-1], box):
                box = range(boxes.pop()[0].start, box[0].stop), box[1]
            boxes.append(box)
        return [x for box in boxes for x in self._parted(box, mask)]

    def _goes_on(self, upper: Box, lower: Box) -> bool:
        """Whether a table only goes on after a blank line, with new names and no new header."""
        if upper[1] != lower[1] or upper[0].stop != lower[0].start or not upper[1].start:
            return False
        names = self.line(0, range(upper[0].start, lower[0].stop), upper[1].start - 1).texts
        at_gap = names[len(upper[0]) - 1 : len(upper[0]) + 1]
        roles = "supply", "demand", "total", "sum"
        is_plain = not any(words.mentions(x, role) for x in at_gap for role in roles)
        return is_plain and len(set(names) - {""}) == len(names)

    def _parted(self, box: Box, mask: Mask) -> list[Box]:
        """Lines such as `Supply 35 45` are blocks of their own, even right under bare costs."""
        rows, columns = box
        texts = self.line(0, rows, columns.start).texts
        named = [k for k, x in zip(rows, texts) if x and words.names(x, "supply", "demand")]
        ends = sorted({rows.start, rows.stop, *named[:4], *(k + 1 for k in named[:4])})
        if not named and columns.start:
            ends = sorted({*ends, *_restart(self.line(0, rows, columns.start - 1).texts, rows)})
        strips = [(range(a, b), columns) for a, b in pairwise(ends)]
        return [x for strip in strips for x in cut(self.grid, mask, strip)] if strips[1:] else [box]

    def mark_numeric_labels(self, outside: Box) -> None:
        """Takes the lines just before some cells for their labels, if they count up."""
        for axis, span in enumerate(outside):
            if at := outside[1 - axis].start:
                edge = Area.line(self.grid, axis, span, at - 1)
                if counts_up(self.grid, edge.ids):
                    self.words[edge.i, edge.j], self.figures[edge.i, edge.j] = edge.ids > 0, False

    def _mark_numeric_labels(self, box: Box) -> None:
        edges = [Area.line(self.grid, axis, box[axis], box[1 - axis].start) for axis in (0, 1)]
        counts = [counts_up(self.grid, x.ids[self.figures[x.i, x.j]]) for x in edges]
        has_corner = not self.figures[box[0].start, box[1].start]
        tiers = [self.tiers(box, axis) for axis in (0, 1)]
        for axis, edge in enumerate(edges):
            if len(box[1 - axis]) < 2 or (tiers[axis] and is_full(tiers[axis][0])):
                continue
            own, *others = tiers[1 - axis][0].texts if tiers[1 - axis] else [""]
            is_named = counts[axis] or all(x in self.names for x in self.grid.texts(edge.ids))
            if (
                (all(counts) and has_corner)
                or (is_named and not own and any(others))
                or (
                    _heads_keys(own)
                    and any(words.mentions(x, y) for x in others for y in QUANTITIES)
                )
                or (
                    words.names(own, "source", "destination")
                    and not words.names(others[0] if others else "", "source", "destination")
                )
            ):
                self.words[edge.i, edge.j] = edge.ids > 0
                self.figures[edge.i, edge.j] = False

    def line(self, axis: int, span: range, at: int) -> Labels:
        """The words in a line of cells, with "" for a figure or a blank."""
        area = Area.line(self.grid, axis, span, at)
        return Labels(self.grid.texts(area.ids * self.words[area.i, area.j]), area)

    def _before(self, box: Box, axis: int) -> Iterator[tuple[Labels, bool]]:
        """The lines before a block from the nearest on, and whether each holds figures."""
        start = box[1 - axis].start
        for at in range(start - 1, max(start - MOST_BLOCKS, 0) - 1, -1):
            line = self.line(axis, box[axis], at)
            has_figures = bool(self.figures[line.area.i, line.area.j].any())
            if axis and self.grid.lengths is not None and not has_figures:
                line = self._typed_header(box, line, at)
            yield line, has_figures

    def _typed_header(self, box: Box, line: Labels, at: int) -> Labels:
        """Text may leave out the corner of a header, and spaces cut a caption into cells."""
        rows, columns = box
        texts = self.grid.texts(self.grid.filled(at))
        if not self.words[at, columns.start : columns.stop].any() or len(texts) < 2:
            return line
        is_short = self.grid.lengths is not None and (
            self.grid.lengths[self.grid.rows[at]] == len(texts) == len(columns)
        )
        if is_short and not words.names(texts[0], "source", "destination"):
            line = self.line(1, range(len(columns)), at)
        if not self.grid.is_aligned:
            return line
        roles = ["cost"] + ["supply", "demand"] * (len(rows) == 1 and not columns.start)
        is_prose = (
            texts[-1].endswith(":")
            or texts[0] in ("#", "//")
            or len(texts) > columns.stop
            or not all(line.texts)
            or any(words.mentions(x, role) for x in line.texts for role in roles)
        )
        caption = [" ".join(texts)] + [""] * (len(columns) - 1)
        return replace(line, texts=caption) if is_prose else line

    def tiers(self, box: Box, axis: int) -> list[Labels]:
        """The lines of labels right beside a block, the nearest first."""
        found: list[Labels] = []
        for k, (line, has_figures) in enumerate(self._before(box, axis)):
            if has_figures or k > _LABEL_REACH or any(map(words.sign, line.texts)):
                break
            if any(line.texts):
                found.append(line)
        is_caption = found and len(box[axis]) > 1 and not any(found[0].texts[1:])
        return [] if is_caption else found[:_LABEL_REACH]

    def distant_labels(self, box: Box, axis: int) -> Labels | None:
        """The names that stand in line with a block, beyond any other figures and signs."""
        crossed = 0
        for line, has_figures in self._before(box, axis):
            crossed += has_figures
            if not has_figures and any(x and not words.sign(x) for x in line.texts):
                return replace(line, is_own=not crossed) if is_full(line) else None
        return None

    def captions(self, box: Box) -> list[str]:
        """The words at a block's corner and above it, the nearest first, without its labels."""
        rows, columns = box
        left = columns.start
        while left > max(columns.start - _CAPTION_REACH, 0):
            if self.figures[rows.start : rows.stop, left - 1].any():
                break
            left -= 1
        headers = [x for x in self.tiers(box, 1) if is_full(x) and len(columns) > 1]
        found = []
        for at in range(rows.start - 1, max(rows.start - 2 - _CAPTION_REACH, -1), -1):
            if self.figures[at, left : columns.stop].any():
                break
            header = next((x for x in headers[:1] if x.area.i[0] == at), None)
            span = range(left, int(header.area.j[0]) if header else columns.stop)
            texts = [x for x in self.line(1, span, at).texts if x]
            found += [" ".join(texts)] if self.grid.is_aligned else texts[:_CAPTION_REACH]
        for at in range(left, columns.start):
            if len(texts := [x for x in self.line(0, rows, at).texts if x]) == 1:
                found.insert(0 if len(rows) == 1 or not headers else len(found), texts[0])
        return [x for x in found if x]


def _heads_keys(header: str) -> bool:
    """Such as `id` or `Store no`, under which numbers are names."""
    parts = set(words.split(header))
    places = words.of("source") | words.of("destination") | words.of("site")
    return bool(parts & _KEYS) and parts <= _KEYS | places


def _restart(labels: list[str], rows: range) -> list[int]:
    """The row at which the names start again right after a margin, as a second table's do."""
    if labels[0] and labels[0] in labels[1:]:
        k = labels.index(labels[0], 1)
        is_once = labels.count(labels[0]) == 2 and corners.rank(labels[k - 1]) is None
        is_shorter = labels[k:] != labels[:k]
        if is_once and is_shorter and words.names(labels[k - 1], "supply", "demand", "total"):
            return [rows[k]]
    return []


def is_full(line: Labels) -> bool:
    return sum(map(bool, line.texts)) * 2 > len(line.texts)
