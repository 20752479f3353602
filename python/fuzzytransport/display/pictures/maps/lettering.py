"""Which words fit on a map, and where. None covers another, or leaves the frame."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from ...._arguments.values import Floats
from ...text.grid import digits_wide
from .layout import FAINT, FEW_LANES, INK, RED, Map, Mark
from .surfaces import WIDTH

# Where the scale bar starts, from the right and from the top, and how long its end strokes are.
_BAR_INSET, _TICK = 12, 4
# In font sizes: the width of a digit in a wide typeface, and the height of a line.
_DIGIT, _LINE = 0.64, 1.25
_BOLD = 1.13
# So many marks are tried, and their names may cover this share of the frame.
_MOST_TRIED, _MOST_INK = 300, 0.2
_LONGEST_NAME = 28
# Among very many marks, a name may cover those that are smaller than this.
_SPECK, _CROWD = 4, 200
# Beside a mark, above or below it, and then at its corners.
_DIRECTIONS = (1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (-1, -1), (1, 1), (-1, 1)

Anchor = Literal["start", "middle", "end"]
_ANCHORS: dict[int, Anchor] = {1: "start", 0: "middle", -1: "end"}


class Label(NamedTuple):
    """Text whose start, middle or end is at x, and whose middle is at y."""

    text: str
    x: float
    y: float
    anchor: Anchor
    size: float
    colour: str
    is_bold: bool = False

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, top, right and bottom."""
        width = digits_wide(self.text) * _DIGIT * self.size * (_BOLD if self.is_bold else 1)
        left = self.x - width * {"start": 0, "middle": 0.5, "end": 1}[self.anchor]
        return left, self.y - _LINE * self.size / 2, left + width, self.y + _LINE * self.size / 2


def scale_line(chart: Map) -> list[tuple[float, float]]:
    """The corners of the scale bar, if there is one."""
    if chart.scale_bar is None:
        return []
    right, y = WIDTH - _BAR_INSET, _BAR_INSET
    left = right - chart.scale_bar.length
    return [(left, y - _TICK), (left, y), (right, y), (right, y - _TICK)]


def lettering(chart: Map, size: float) -> list[Label]:
    """The labels at this size of type, in the units of the frame."""
    page, small = _Page(chart), 0.85 * size
    if chart.scale_bar:
        y = _BAR_INSET + 1 + _LINE * small / 2
        page.write(Label(chart.scale_bar.label, WIDTH - _BAR_INSET, y, "end", small, INK))
    room = _MOST_INK * WIDTH * chart.height
    for mark in chart.worth_naming[:_MOST_TRIED]:
        if room > 0 and (label := page.name(mark, size)):
            left, top, right, bottom = page.write(label)
            room -= (right - left) * (bottom - top)
    for rule in chart.rules:
        label = _within(Label(rule.label, *rule.spot, "middle", small, FAINT), chart.height)
        if rule.label and page.has_room(label):
            page.write(label)
    return page.labels


class _Page:
    """The labels so far, and the boxes that another must keep clear of."""

    def __init__(self, chart: Map) -> None:
        marks = np.array([x[:3] for x in chart.marks])
        self.taken = np.hstack([marks[:, :2] - marks[:, 2:], marks[:, :2] + marks[:, 2:]])
        # The marks, which come first among the boxes, that a name may cover, or may if it must.
        is_short, is_source = np.array([(x.short > 0, x.is_source) for x in chart.marks]).T
        is_slight = (marks[:, 2] < _SPECK * (len(marks) > _CROWD)) & ~is_short
        self.slight = np.flatnonzero(is_slight)
        self.ordinary = np.flatnonzero(is_slight | ~(is_source | is_short))
        if line := scale_line(chart):
            self.taken = np.vstack([self.taken, (*line[0], *line[2])])
        self.height, self.on_lanes = chart.height, _along_lanes(chart)
        self.labels: list[Label] = []

    def has_room(self, label: Label, *, is_pressing: bool = False) -> bool:
        left, top, right, bottom = label.box
        if left < 0 or top < 0 or right > WIDTH or bottom > self.height:
            return False
        starts, ends = self.taken[:, :2], self.taken[:, 2:]
        is_met = np.asarray(((starts < (right, bottom)) & (ends > (left, top))).all(1))
        is_met[self.ordinary if is_pressing else self.slight] = False
        return not is_met.any()

    def name(self, mark: Mark, size: float) -> Label | None:
        """The first place that has room and lies across no lane, or else the first with room."""
        places = list(_around(mark, size))
        free = list(filter(self.has_room, places))
        if not free and (mark.is_source or mark.short):
            free = [x for x in places if self.has_room(x, is_pressing=True)]
        return min(free, key=self._crosses_a_lane, default=None)

    def _crosses_a_lane(self, label: Label) -> bool:
        box = label.box
        return bool(((self.on_lanes > box[:2]) & (self.on_lanes < box[2:])).all(1).any())

    def write(self, label: Label) -> tuple[float, float, float, float]:
        self.labels.append(label)
        self.taken = np.vstack([self.taken, box := label.box])
        return box


def _along_lanes(chart: Map) -> Floats:
    """Points on the lanes, closer together than a label is tall. Of many lanes, none."""
    points = [np.empty((0, 2))]
    for piece in (x for lane in chart.lanes * (len(chart.lanes) <= FEW_LANES) for x in lane.pieces):
        reached = np.append(0, np.hypot(*np.diff(piece, axis=0).T).cumsum())
        stops = np.arange(0, reached[-1], _SPECK)
        points.append(np.column_stack([np.interp(stops, reached, x) for x in piece.T]))
    return np.vstack(points)


def _around(mark: Mark, size: float) -> Iterator[Label]:
    """Its name in each place that it could take, the best first."""
    if len(mark.name) > _LONGEST_NAME:
        mark = mark._replace(name=f"{mark.name[: _LONGEST_NAME - 1]}…")
    colour = RED if mark.short else INK
    # The second round clears a larger mark at the same place.
    for gap in (mark.radius + 2, mark.radius + 6):
        for across, down in _DIRECTIONS:
            reach = gap * (0.75 if across and down else 1)
            x, y = mark.x + across * (reach + 1), mark.y + down * (reach + _LINE * size / 2)
            yield Label(mark.title, x, y, _ANCHORS[across], size, colour, mark.is_source)


def _within(label: Label, height: float) -> Label:
    """Moved as little as brings it into the frame."""
    left, top, right, bottom = label.box
    x = label.x + max(2 - left, 0) - max(right - WIDTH + 2, 0)
    return label._replace(x=x, y=label.y + max(1 - top, 0) - max(bottom - height + 1, 0))
