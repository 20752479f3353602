"""The parts that a sheet may give to a problem: matrices, and lines of quantities.

Each block is taken apart by its labels alone. Which parts belong together is for a layout to say.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ....errors import InputError
from ..cells.areas import Area, Labels
from ..cells.grid import Grid, shown
from ..options import Options
from ..vocabulary import corners, words
from .blocks import Box, Mask, Sheet, cut, is_full, window
from .headings import Evidence, Heading, headings, role_of
from .limit_frames import limit_frames

# A sheet with more words or lines than this is a list of some kind, not a few labelled blocks.
_MOST_WORDS, _MOST_LINES = 100_000, 30_000
_MOST_MARGINS = 8


@dataclass(frozen=True, eq=False)
class Part:
    """A matrix or a line of figures, with what the sheet says of it."""

    area: Area
    # The names along each axis.
    labels: tuple[Labels | None, ...]
    # The words that stand round it, the nearest first. The title of its sheet is the last.
    captions: Sequence[str]
    # The block that it was cut from.
    block: Area
    # The corner that its own label gives it.
    rank: int | None = None
    # For a line: as for a `Heading`.
    role: str = ""
    evidence: Evidence = Evidence.SHAPE
    # A line stands beside a matrix, or in line with one.
    is_margin: bool = False
    # For a limit: how each sum compares with it.
    signs: tuple[str, ...] = ()
    # For a matrix of a measure: the name of its figure.
    measure: str = ""


@dataclass
class Survey:
    matrices: list[Part] = field(default_factory=list)
    lines: list[Part] = field(default_factory=list)
    # What the sheets work out from a plan, and the signs beside it.
    sums: list[Area] = field(default_factory=list)
    signs: list[Area] = field(default_factory=list)
    # The cells where two margins meet.
    corners: list[Area] = field(default_factory=list)
    # The cells of words that label each block.
    labels: dict[Area, list[Area]] = field(default_factory=dict)
    # The texts anywhere that speak of profit, or of maximising.
    senses: list[str] = field(default_factory=list)
    # Blocks that could not be taken apart, and why.
    faults: list[tuple[Area, InputError]] = field(default_factory=list)
    # The blocks whose last row and column were taken for margins only because they do not meet.
    notched: list[Area] = field(default_factory=list)
    # The sizes of a block that is known to have no such margins, the smaller first.
    whole: list[int] = field(default_factory=list)

    def add(self, grid: Grid, role: str = "", names: Collection[str] = ()) -> Survey:
        """Takes in a sheet. Given a `role`, it is a file of such quantities."""
        if not 0 < max(grid.ids.shape) <= _MOST_LINES:
            return self
        sheet = Sheet(grid, names)
        if np.count_nonzero(sheet.words) > _MOST_WORDS:
            return self
        texts = dict.fromkeys(grid.texts(grid.ids[sheet.words]))
        self.senses += [x for x in texts if words.mentions(x, "profit") or words.says_maximize(x)]
        title = role or grid.title or ""
        known = [area for axis in (0, 1) for area in self._add_limits(sheet, axis, title)]
        has_limits = not role and any(words.mentions(x, "limit") for x in [title, *texts])
        frames = list(limit_frames(sheet, title)) if has_limits else []
        for box in frames:
            sheet.figures[window(box)] = True
        for box in sheet.blocks(without=known):
            captions = [role] * bool(role) + sheet.captions(box) + [title]
            is_whole = box in frames or sorted(map(len, box)) == self.whole
            block = _Block(sheet, box, captions, has_margins=not is_whole)
            self.notched += [block.area] * all(x[-1].role == "margin" for x in block.headings)
            try:
                self._add_block(block)
            except InputError as error:
                self.faults.append((block.area, error))
        return self

    def extend(self, other: Survey) -> None:
        for name, parts in vars(other).items():
            own = vars(self)[name]
            own.update(parts) if isinstance(own, dict) else own.extend(parts)

    def _add_block(self, block: _Block) -> None:
        block.check_margins()
        self.labels[block.area] = [x.area for tiers in block.tiers for x in tiers]
        margins = [x for axis in (0, 1) for x in block.margins(axis)]
        self.sums += [x.area for x in margins if x.role == "sum"]
        self.lines += [x for x in margins if x.role != "sum"]
        self.corners += block.meetings()
        for matrix in block.matrices():
            if not any(x.role != "sum" for x in margins) and (line := _as_line(matrix)):
                self.lines.append(line)
            self.matrices.append(matrix)

    def _add_limits(self, sheet: Sheet, axis: int, title: str) -> Iterator[Area]:
        """Takes each line of signs with the sums before it and the limits after it."""
        grid, is_sign = sheet.grid, np.zeros_like(sheet.words)
        is_sign[sheet.words] = [bool(words.sign(x)) for x in grid.texts(grid.ids[sheet.words])]
        marks, figures = (x.T if axis else x for x in (is_sign, sheet.figures))
        marks[:, :-1] &= figures[:, 1:]
        marks[:, [0, -1]] = False
        # A blank row does not end a line of signs.
        for box in cut(replace(grid, rows=np.arange(len(grid.rows))), is_sign):
            span, at = box[axis], box[1 - axis].start
            if _ends_in_total(sheet, axis, span, at):
                yield from (Area.line(grid, axis, span[-1:], k) for k in (at - 1, at + 1))
                span = span[:-1]
            signs = sheet.line(axis, span, at)
            sides = [_line_block(sheet, axis, span, k, title) for k in (at - 1, at + 1)]
            # A lone sign compares the cells on one of its axes only.
            if (
                len(span) == 1
                and not figures[span[0], at - 1]
                and _has_sides(figures.T, at, span[0])
            ):
                continue
            spelled = "".join(map(words.sign, signs.texts))
            roles = [role_of(x.area.heading)[0] for x in sides]
            if roles[0] in ("supply", "demand") and roles[1] == "sum":
                sides, spelled = sides[::-1], spelled.translate(str.maketrans("≤≥", "≥≤"))
            sums, limits = sides
            self.lines.append(replace(limits, signs=tuple(spelled)))
            self.signs.append(signs.area)
            self.labels[limits.block] = [y.area for x in sides for y in _tiers_of(sheet, x.area)]
            if figures[span.start : span.stop, at - 1].any():
                self.sums.append(sums.area)
            yield from (sums.area, limits.area)


def _ends_in_total(sheet: Sheet, axis: int, span: range, at: int) -> bool:
    """Whether the last sign, where a plan's two lines of sums meet, only adds up the others."""
    ids = sheet.grid.ids.T if axis else sheet.grid.ids
    after = sheet.grid.texts(ids[span.stop : span.stop + 1, :at])
    if len(span) < 3 or at + 1 == ids.shape[1] or not any(map(words.sign, after)):
        return False
    *limits, total = Area.line(sheet.grid, axis, span, at + 1).means(Options())
    return len(set(sheet.line(axis, span, at).texts)) == 1 and bool(np.isclose(sum(limits), total))


def _has_sides(figures: Mask, line: int, at: int) -> bool:
    return 0 < at < figures.shape[1] - 1 and bool(figures[line, [at - 1, at + 1]].all())


def _tiers_of(sheet: Sheet, line: Area) -> list[Labels]:
    box = range(line.i[0], line.i[-1] + 1), range(line.j[0], line.j[-1] + 1)
    return sheet.tiers(box, 1 - line.is_across)[:1]


def _line_block(sheet: Sheet, axis: int, span: range, at: int, title: str) -> Part:
    box = (range(at, at + 1), span) if axis else (span, range(at, at + 1))
    tiers = sheet.tiers(box, 1 - axis)
    heading = " ".join(x.texts[0] for x in tiers[:1])
    area = Area.line(sheet.grid, axis, span, at, heading)
    role = role_of(corners.split(heading)[0])[0]
    labels = sheet.distant_labels(box, axis)
    return Part(
        area,
        (labels,),
        [*sheet.captions(box), title],
        area,
        role="" if role == "sum" else role,
        evidence=Evidence.SIGNED,
        is_margin=True,
    )


def _as_line(matrix: Part) -> Part | None:
    """One row or column under a caption such as `Supply`, or `Plants` over a list of tonnes."""
    if min(matrix.area.shape) > 1:
        return None
    axis = int(matrix.area.shape[1] > 1)
    labels, own = matrix.labels[axis], matrix.labels[1 - axis]
    heading = own.texts[0] if own and own.is_own else ""
    if matrix.area.shape == (1, 1) and labels is None and own and not role_of(heading)[0]:
        labels, heading = own, ""
    if words.mentions(heading, "cost") or words.mentions(heading, "plan"):
        return None
    area = replace(matrix.area.flat(), heading=heading)
    line = replace(
        matrix, area=area, labels=(labels,), is_margin=bool(labels and not labels.is_own)
    )
    for caption in matrix.captions:
        role, evidence = role_of(corners.split(caption)[0])
        if role in ("supply", "demand"):
            return replace(line, role=role, evidence=evidence)
        if role or words.mentions(caption, "cost"):
            break
    for caption in matrix.captions if words.is_filler(heading, "quantity", "limit") else ():
        for side, role in ("source", "supply"), ("destination", "demand"):
            if words.names(caption, side) and labels and labels.is_own:
                return replace(line, role=role)
    return None


class _Block:
    """A block with its headings, of which those in `core` are plain names and the rest margins."""

    def __init__(self, sheet: Sheet, box: Box, captions: list[str], *, has_margins: bool) -> None:
        self.sheet, self.box, self.captions = sheet, box, captions
        self.area = Area.of(sheet.grid, *box)
        self.filled = sheet.grid.ids[window(box)] > 0
        self.tiers = [sheet.tiers(box, axis) for axis in (0, 1)]
        if not self.tiers[1] and (header := sheet.distant_labels(box, 1)):
            # One row of `Low`, `Likely` and `High` may head several blocks.
            self.tiers[1] = [header] * (None not in corners.bare_ranks(header.texts))
        self.headings = [headings(x, len(span)) for x, span in zip(self.tiers, box)]
        if has_margins:
            self._find_notch()
        self.core = [self._core(axis) for axis in (0, 1)]
        for axis, core in enumerate(self.core):
            # A long line of quantities makes the block wider than its matrix.
            while core[1:] and not core[-1].name and self._is_blank(axis, core[-1]):
                core.pop()

    def _cells(self, axis: int, own: Sequence[Heading], across: Sequence[Heading]) -> Mask:
        lines = [[k for x in side for k in x.lines] for side in (own, across)]
        return (self.filled.T if axis else self.filled)[np.ix_(*lines)]

    def _is_blank(self, axis: int, heading: Heading) -> bool:
        across = self.core[1 - axis]
        return bool(across) and not self._cells(axis, [heading], across).any()

    def _find_notch(self) -> None:
        """Where the last row and column do not meet, they are margins whatever their names."""
        last = [x[-1] for x in self.headings]
        if min(map(len, self.headings)) < 2 or self._cells(0, last[:1], last[1:]).any():
            return
        for side in self.headings:
            # Two margins on one side need not be as long as each other, nor as the matrix.
            if {"supply", "demand"} <= {x.role for x in side}:
                return
        for axis, side in enumerate(self.headings):
            is_whole = self._cells(axis, side[-1:], self.headings[1 - axis][:-1]).any()
            if is_whole and not any(x.role for x in side):
                side[-1].role = "margin"

    def _core(self, axis: int) -> list[Heading]:
        core: list[Heading] = []
        for heading in self.headings[axis]:
            if not heading.role:
                core.append(heading)
            elif core:
                break
        return core

    def check_margins(self) -> None:
        """A line past a margin may be a source or a destination, or a cell that slipped."""
        for axis, side in enumerate(self.headings):
            core, across = self.core[axis], self.core[1 - axis]
            limits = [
                x for x in self.headings[1 - axis] if x.role in ("supply", "demand", "margin")
            ]
            inside = {id(x) for x in core}
            has_corners = any(x.role and set(x.ranks) != {None} for x in side)
            for heading in (x for x in side if not x.role and id(x) not in inside and across):
                cells = self._cells(axis, [heading], across)
                has_quantity = bool(limits) and self._cells(axis, [heading], limits).any()
                is_odd = has_corners if cells.all() else not heading.name
                if cells.any() and (has_quantity or is_odd):
                    line = self.box[axis][heading.lines[0]]
                    i, j = (None, line) if axis else (line, None)
                    place = self.sheet.grid.place(i, j, heading.name, heading.name)
                    raise InputError(
                        f"{place}: has numbers but stands outside the margins; move it inside, or "
                        "remove it"
                    )

    def _labels(self, axis: int, core: list[Heading]) -> Labels | None:
        firsts = [x.lines[0] for x in core]
        if self.tiers[axis] and is_full(own := self.tiers[axis][0].take(firsts)):
            names = [x.name for x in core]
            return replace(own, texts=names) if any(names) else None
        distant = None if self.tiers[axis] else self.sheet.distant_labels(self.box, axis)
        return distant and distant.take(firsts)

    def _by_corner(self, axis: int, core: list[Heading]) -> dict[int | None, list[int]]:
        """For each corner, the line of each heading. One that has no corners serves them all."""
        model = max(core, key=lambda x: len(x.lines))
        for heading in core if len(model.lines) > 1 else ():
            is_crisp = heading.ranks == [None]
            if not is_crisp and (
                set(heading.ranks) != set(model.ranks) or corners.order(heading.ranks) is None
            ):
                line = self.box[axis][heading.lines[0]]
                i, j = (None, line) if axis else (line, None)
                raise InputError(
                    f"{self.sheet.grid.place(i, j)}: the labels of '{shown(heading.name)}' are not "
                    "one set of corners like the others, such as Low, Likely and High"
                )
        start = self.box[axis].start
        return {
            rank: [start + x.lines[x.ranks.index(rank) if x.lines[1:] else 0] for x in core]
            for rank in model.ranks
        }

    def _captions(self, axis: int, line: int) -> list[str]:
        """With a line's own labels last, which alone may say that a corner is the welcome one."""
        own = (x.texts[line - self.box[axis].start] for x in self.tiers[axis])
        return [*filter(corners.is_mood, own), *self.captions]

    def meetings(self) -> list[Area]:
        rows, columns = (
            [span[k] for x in side if x.role for k in x.lines][:_MOST_MARGINS]
            for span, side in zip(self.box, self.headings)
        )
        cells = (Area.of(self.sheet.grid, [i], [j]) for i in rows for j in columns)
        return [x for x in cells if x.ids.any()]

    def matrices(self) -> Iterator[Part]:
        if not all(self.core):
            return
        labels = tuple(self._labels(axis, core) for axis, core in enumerate(self.core))
        down, across = (self._by_corner(axis, core) for axis, core in enumerate(self.core))
        for row_rank, rows in down.items():
            for column_rank, columns in across.items():
                by_rows = column_rank is None and row_rank is not None
                captions = self._captions(0, rows[0]) if by_rows else self._captions(1, columns[0])
                area = Area.of(self.sheet.grid, rows, columns)
                yield Part(area, labels, captions, self.area, row_rank if by_rows else column_rank)

    def margins(self, axis: int) -> Iterator[Part]:
        """The lines that have a figure for each row, or with axis 1, for each column."""
        has_matrix = all(self.core)
        for heading in (x for x in self.headings[1 - axis] if x.role):
            plain = [x for x in self.headings[axis] if not x.role]
            core = self.core[axis] if all(x.name for x in plain) else plain
            is_given = np.take(self.filled, heading.lines, 1 - axis).sum(axis=1 - axis)
            while core and not is_given[core[-1].lines].any():
                core = core[:-1]
            if not core:
                continue
            labels = self._labels(axis, core)
            if labels and has_matrix:
                labels = replace(labels, is_own=False)
            is_margin = has_matrix or bool(labels and not labels.is_own)
            role = "" if heading.role == "margin" else heading.role
            for line, own_rank in zip(heading.lines, heading.ranks):
                at = self.box[1 - axis][line]
                for rank, span in self._given(axis, core, at).items():
                    yield Part(
                        Area.line(self.sheet.grid, axis, span, at, heading.name),
                        (labels,),
                        self._captions(1 - axis, at)
                        if rank is None
                        else self._captions(axis, span[0]),
                        self.area,
                        own_rank if rank is None else rank,
                        role,
                        heading.evidence,
                        is_margin,
                    )

    def _given(self, axis: int, core: list[Heading], at: int) -> dict[int | None, list[int]]:
        """The corners of a margin. It is crisp if it is given under one corner of each name."""
        spans = self._by_corner(axis, core)
        grid = self.sheet.grid
        shared = set.intersection(*map(set, spans.values()))
        given = [
            span
            for span in spans.values()
            if Area.line(grid, axis, sorted(set(span) - shared), at).ids.any()
        ]
        return {None: given[0]} if len(given) == 1 else spans
