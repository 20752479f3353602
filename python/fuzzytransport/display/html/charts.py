"""The charts of the report and of notebooks, as inline SVG.

Only their shapes stretch with the page. Text keeps its size, so it can be read on a phone.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ..content.wording import NO_SCENARIO, bound_noun, cost_noun
from ..numbers import DIGITS, number
from ..pictures.curves import Level, levels, membership_curve
from ..pictures.flows import (
    COLOURS,
)
from ..rounding import grouped, places, trimmed
from ..text.grid import digits_wide
from .tags import captioned, escape, stretched, svg

if TYPE_CHECKING:
    from ...ranges import CostRange
    from ...solution import Solution

BLUE, ORANGE = COLOURS[:2]
# In letters: what fits across a chart on a phone.
LONGEST_LABEL = 32
# The same in digits, of a wide typeface.
_PHONE_DIGITS = 36
# A chart's height, and where in it α is 1 and 0, in pixels.
HEIGHT, TOP, BOTTOM = 230, 26, 196


def membership_figure(solution: Solution) -> str:
    """The exact membership function of the cost, with the objective marked."""
    a, b, c, d = solution.cost.corners
    axis, name = _Axis(a, d), cost_noun(solution.problem)
    points = " ".join(
        f"{axis.share(x):.4f},{_y(alpha):.1f}" for x, alpha in membership_curve(solution.cost)
    )
    curve = (
        f'<polyline points="{points}" fill="{BLUE}" fill-opacity=".18" stroke="{BLUE}" '
        'stroke-width="2" stroke-linejoin="round" vector-effect="non-scaling-stroke"/>'
    )
    decimals = places(solution.cost.corners, is_money=True, apart=True)
    core = " to ".join(dict.fromkeys(trimmed(x, decimals) for x in (b, c)))
    objective = axis.x(solution.objective)
    shapes = [
        stretched(curve, HEIGHT),
        _line(objective, TOP, objective, BOTTOM, 'stroke="currentColor" stroke-dasharray="4 4"'),
        axis.label(b / 2 + c / 2, TOP - 14, core * (len(core) <= LONGEST_LABEL)),
    ]
    caption = f"How possible each {name} is, from 0 to 1. The dashed line is the objective."
    return captioned(_chart(f"The membership function of the {name}", axis, shapes), caption)


def range_figure(span: CostRange) -> str:
    """A bar for each level, which goes on dashed where the worst case is not proved."""
    found, empty = levels(span)
    if not found:
        return ""
    ends = [x for level in found for x in level[1:] if x is not None]
    axis = _Axis(min(ends), max(ends))
    shapes = [shape for level in found for shape in _level(level, axis)]
    dotted = 'stroke="currentColor" stroke-dasharray="1 5"'
    shapes += [_line("0", _y(alpha), "100%", _y(alpha), dotted) for alpha in empty]
    if empty:
        shapes.append(_text("50%", _y(max(empty)) - 11, NO_SCENARIO, "middle"))
    caption = "From the best to the worst optimum, at each level α."
    if not span.exact.all():
        caption += (
            " A hollow dot is only the worst found: the true worst lies on the dashed line, "
            f"which ends at the proved {bound_noun(span.problem)}."
        )
    if empty:
        caption += f" A dotted level has {NO_SCENARIO}."
    title = f"The range of the optimal {cost_noun(span.problem)}"
    return captioned(_chart(title, axis, shapes), caption)


class _Axis:
    """A horizontal scale that holds `low` and `high` with a small margin."""

    def __init__(self, low: float, high: float) -> None:
        self.low, self.high, self.scale = low, high, max(abs(low), abs(high))
        # Ticks that print alike would say nothing, and subnormal steps cannot be computed.
        self.is_point = high - low <= max(self.scale * 10.0 ** (2 - DIGITS), 1e-305)

    def share(self, value: float) -> float:
        return 0.5 if self.is_point else 0.04 + 0.92 * ((value - self.low) / (self.high - self.low))

    def x(self, value: float) -> str:
        return f"{self.share(value):.2%}"

    def text(self, value: float) -> str:
        return grouped(number(value, self.scale))

    def ticks(self) -> list[float]:
        """Round values, as many as fit side by side on a phone."""
        if self.is_point:
            return [self.low]
        power = 10.0 ** math.floor(math.log10(self.high - self.low) - 1)
        for step in (power * factor for factor in (1, 2, 5, 10, 20, 50)):
            first, last = math.ceil(self.low / step), math.floor(self.high / step)
            ticks = [k * step for k in range(first, last + 1)]
            widest = max((len(self.text(x)) for x in ticks), default=0)
            is_sparse = (widest + 3) * (self.high - self.low) / step <= 40
            if len(ticks) > 1 and is_sparse and self._are_apart(ticks):
                return ticks
        return [self.low, self.high]

    def _are_apart(self, ticks: Sequence[float]) -> bool:
        """A label that is turned inwards may reach its neighbour."""
        end = -math.inf
        for tick in ticks:
            text = self.text(tick)
            width = digits_wide(text) / _PHONE_DIGITS
            before = {"start": 0, "middle": 0.5, "end": 1}[self._anchor(tick, text)]
            if (start := self.share(tick) - before * width) < end:
                return False
            end = start + width
        return True

    def _anchor(self, value: float, text: str) -> str:
        share, half = self.share(value), min(len(text) / 80, 0.5)
        return "start" if share < half else "end" if share > 1 - half else "middle"

    def label(self, value: float, y: float, text: str) -> str:
        """Text centred on a value, or turned inwards if it would leave a narrow picture."""
        return _text(self.x(value), y, text, self._anchor(value, text))


def _y(alpha: float) -> float:
    return BOTTOM + alpha * (TOP - BOTTOM)


def _chart(title: str, axis: _Axis, shapes: Sequence[str]) -> str:
    faint, frame = 'stroke="currentColor" stroke-opacity=".16"', []
    for alpha in (0, 0.25, 0.5, 0.75, 1):
        frame.append(_line("0", _y(alpha), "100%", _y(alpha), faint))
        frame.append(_text("-6", _y(alpha), number(alpha), "end"))
    frame.append(_text("-6", TOP - 18, "α", "end"))
    for tick in axis.ticks():
        frame.append(_line(axis.x(tick), TOP, axis.x(tick), BOTTOM + 7, faint))
        frame.append(axis.label(tick, BOTTOM + 19, axis.text(tick)))
    return f'<div class="ft-chart">{svg(title, HEIGHT, [*frame, *shapes])}</div>'


def _level(level: Level, axis: _Axis) -> list[str]:
    y, best, worst = _y(level.alpha), axis.x(level.best), axis.x(level.worst)
    # The bar is half transparent, so that a hollow dot on it shows as such.
    shapes = [_line(best, y, worst, y, f'stroke="{BLUE}" stroke-width="5" stroke-opacity=".55"')]
    solid = f'fill="{BLUE}"'
    far_dot = solid
    if level.limit is not None:
        limit, stroke = axis.x(level.limit), f'stroke="{ORANGE}" stroke-width="2"'
        shapes.append(_line(worst, y, limit, y, f'{stroke} stroke-dasharray="5 3"'))
        shapes.append(_line(limit, y - 6, limit, y + 6, stroke))
        far_dot = f'class="ft-found" fill="none" {stroke}'
    dots = (best, solid), (worst, far_dot)
    return shapes + [f'<circle cx="{x}" cy="{y:.1f}" r="5" {paint}/>' for x, paint in dots]


def _line(x1: str, y1: float, x2: str, y2: float, paint: str) -> str:
    return f'<line x1="{x1}" y1="{y1:.1f}" x2="{x2}" y2="{y2:.1f}" {paint}/>'


def _text(x: str, y: float, text: str, anchor: str = "start") -> str:
    place = f'x="{x}" y="{y:.1f}" dy=".35em" text-anchor="{anchor}"'
    return f'<text {place} fill="currentColor">{escape(text)}</text>'
