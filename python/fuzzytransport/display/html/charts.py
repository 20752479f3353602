"""The charts of the report and of notebooks, as inline SVG.

Only their shapes stretch with the page. Text keeps its size, so it can be read on a phone.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from ...objectives import Tradeoff
from ...ranges import CostRange
from ...solution import Solution
from ..content.briefing import Briefing
from ..content.chances import mean_of, movement, service_note
from ..content.tradeoff_tables import savings
from ..content.wording import NO_SCENARIO, bound_noun, cost_noun
from ..numbers import DIGITS, number
from ..phrases import listed
from ..pictures.curves import Level, levels, membership_curve
from ..pictures.flows import (
    COLOURS,
)
from ..rounding import grouped, places, trimmed
from ..text.grid import digits_wide
from .tags import captioned, escape, stretched, svg, tag

BLUE, ORANGE = COLOURS[:2]
# In letters: what fits across a chart on a phone.
LONGEST_LABEL = 32
# The same in digits, of a wide typeface.
_PHONE_DIGITS = 36
# A chart's height, and where in it α is 1 and 0, in pixels.
HEIGHT, TOP, BOTTOM = 230, 26, 196
_DASHED = 'stroke="currentColor" stroke-dasharray="4 4"'
# A histogram has up to so many bars, and leaves out this share of the scenarios at each end.
_BARS, _TAIL = 50, 0.005
# A chain is drawn through about so many of its corners, which are dots while there are so few.
_MOST_POINTS, _MOST_DOTS = 2000, 40


def membership_figure(solution: Solution) -> str:
    """The exact membership function of the cost, with the objective marked."""
    a, b, c, d = solution.cost.corners
    axis, name = _Axis(a, d), cost_noun(solution.problem)
    decimals = places(solution.cost.corners, is_money=True, apart=True)
    core = " to ".join(dict.fromkeys(trimmed(x, decimals) for x in (b, c)))
    objective = axis.x(solution.objective)
    shapes = [
        _curve(((axis.share(x), alpha) for x, alpha in membership_curve(solution.cost)), BLUE),
        _line(objective, TOP, objective, BOTTOM, _DASHED),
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


def distribution_figure(briefing: Briefing) -> str:
    """A histogram of the cost under each correlation, on one scale, with the mean marked."""
    simulations = [x for x in briefing.simulations if x.mean is not None]
    if not (mean := mean_of(briefing, briefing.simulations)):
        return ""
    ends = [mean.value, *(x.quantile(p) for x in simulations for p in (_TAIL, 1 - _TAIL))]
    if (axis := _Axis(min(ends), max(ends))).is_point:
        return ""
    # Round ends, since they may become the only ticks.
    unit = 10.0 ** math.floor(math.log10(axis.high - axis.low) - 1)
    axis = _Axis(math.floor(axis.low / unit) * unit, math.ceil(axis.high / unit) * unit)
    edges = np.linspace(axis.low, axis.high, min(_BARS, math.isqrt(simulations[0].samples)) + 1)
    counts = [np.histogram(x.cost[~np.isnan(x.cost)], edges)[0] for x in simulations]
    tallest, steps = max(1, *map(np.max, counts)), [*map(axis.share, edges.repeat(2))]
    shapes = [
        _curve(zip(steps, np.pad(bars.repeat(2), 1) / tallest), colour)
        for bars, colour in zip(counts, COLOURS)
    ]
    label = f"mean {briefing.captions.money(*mean)}"
    shapes.append(_line(axis.x(mean.value), TOP - 4, axis.x(mean.value), BOTTOM, _DASHED))
    shapes.append(
        axis.label(mean.value, TOP - 14, label if len(label) <= LONGEST_LABEL else "mean")
    )
    key = (tag("span", movement(x), kind) for x, kind in zip(simulations, ("ft-low", "ft-high")))
    chart = _chart(f"The distribution of the {briefing.noun}", axis, shapes, {0: ""})
    caption = f"How often each {briefing.noun} comes up, for each way that figures may move."
    return captioned(f'<p class="ft-key">{"".join(key)}</p>{chart}', caption)


def service_figure(briefing: Briefing) -> str:
    """The least mean cost at each service level, and a dashed line at that of this plan."""
    found = briefing.outlook.service_costs if briefing.outlook else []
    if not found or not (own := mean_of(briefing, briefing.simulations)):
        return ""
    services, means = np.array(found).T
    axis = _Axis(100 * services[0], 100 * services[-1], "%")
    scale = _Axis(min(own.value, *means), max(own.value, *means))
    points = [(axis.share(100 * level), scale.share(mean)) for level, mean in found]
    shapes = [_curve(points, COLOURS[2], is_filled=False)]
    shapes += [
        f'<circle cx="{x:.2%}" cy="{_y(y):.1f}" r="3" fill="{COLOURS[2]}"/>' for x, y in points
    ]
    shapes.append(_line("0", y := _y(scale.share(own.value)), "100%", y, _DASHED))
    marks = {scale.share(tick): scale.text(tick) for tick in scale.ticks(is_upright=True)}
    chart = _chart(f"The mean {briefing.noun} against the service level", axis, shapes, marks)
    key = tag("span", "hedged for a service level", "ft-hedged") + tag(
        "span", "this plan", "ft-own"
    )
    return captioned(f'<p class="ft-key">{key}</p>{chart}', service_note(briefing, found))


def chain_figure(chain: Tradeoff) -> str:
    """The objective against the measure, with a dashed line at each of the first savings."""
    (objectives, measures), noun = chain.points.T, cost_noun(chain.problem)
    axis, scale = _Axis(measures[-1], measures[0]), _Axis(objectives.min(), objectives.max())
    points = [(axis.share(x), scale.share(y)) for x, y in zip(measures, objectives)]
    shapes = [
        _curve(points[:: 1 + len(points) // _MOST_POINTS] + points[-1:], BLUE, is_filled=False)
    ]
    dots = points if len(points) <= _MOST_DOTS else [points[0], points[-1]]
    shapes += [f'<circle cx="{x:.2%}" cy="{_y(y):.1f}" r="3.5" fill="{BLUE}"/>' for x, y in dots]
    reached = [x for x in savings(chain) if x.extra is not None]
    shapes += [_line(axis.x(x.limit), TOP, axis.x(x.limit), BOTTOM, _DASHED) for x in reached]
    shapes.append(_text("0", TOP - 14, noun.title()))
    marks = {scale.share(tick): scale.text(tick) for tick in scale.ticks(is_upright=True)}
    caption = f"The best {noun} for each limit on {chain.measure}, which runs across."
    if shares := listed([f"{x.share:.0%}" for x in reached]):
        caption += f" Dashed: {shares} less than in the best plan."
    return captioned(_chart(f"The {noun} against the measure", axis, shapes, marks), caption)


class _Axis:
    """A horizontal scale that holds `low` and `high` with a small margin."""

    def __init__(self, low: float, high: float, unit: str = "") -> None:
        self.unit = unit
        self.low, self.high, self.scale = low, high, max(abs(low), abs(high))
        # Ticks that print alike would say nothing, and subnormal steps cannot be computed.
        self.is_point = high - low <= max(self.scale * 10.0 ** (2 - DIGITS), 1e-305)

    def share(self, value: float) -> float:
        return 0.5 if self.is_point else 0.04 + 0.92 * ((value - self.low) / (self.high - self.low))

    def x(self, value: float) -> str:
        return f"{self.share(value):.2%}"

    def text(self, value: float) -> str:
        return grouped(number(value, self.scale)) + self.unit

    def ticks(self, *, is_upright: bool = False) -> list[float]:
        """Round values, as many as fit side by side on a phone, or one above the other."""
        if self.is_point:
            return [self.low]
        power = 10.0 ** math.floor(math.log10(self.high - self.low) - 1)
        for step in (power * factor for factor in (1, 2, 5, 10, 20, 50)):
            first, last = math.ceil(self.low / step), math.floor(self.high / step)
            ticks = [k * step for k in range(first, last + 1)]
            widest = 3 if is_upright else max((len(self.text(x)) for x in ticks), default=0)
            is_sparse = (widest + 3 + 3 * bool(self.unit)) * (self.high - self.low) / step <= 40
            if len(ticks) > 1 and is_sparse and (is_upright or self._are_apart(ticks)):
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
        share, half = self.share(value), min(max(len(text), 4) / 80, 0.5)
        return "start" if share < half else "end" if share > 1 - half else "middle"

    def label(self, value: float, y: float, text: str) -> str:
        """Text centred on a value, or turned inwards if it would leave a narrow picture."""
        return _text(self.x(value), y, text, self._anchor(value, text))


def _y(alpha: float) -> float:
    return BOTTOM + alpha * (TOP - BOTTOM)


def _chart(
    title: str, axis: _Axis, shapes: Sequence[str], marks: dict[float, str] | None = None
) -> str:
    """`marks` label heights from 0 to 1. Without them, the heights are α."""
    faint, frame = 'stroke="currentColor" stroke-opacity=".16"', []
    if marks is None:
        marks = {alpha: number(alpha) for alpha in (0, 0.25, 0.5, 0.75, 1)}
        frame.append(_text("-6", TOP - 18, "α", "end"))
    for height, label in marks.items():
        frame.append(_line("0", _y(height), "100%", _y(height), faint))
        frame += [_text("-6", _y(height), label, "end")] * bool(label)
    for tick in axis.ticks():
        frame.append(_line(axis.x(tick), TOP, axis.x(tick), BOTTOM + 7, faint))
        frame.append(axis.label(tick, BOTTOM + 19, axis.text(tick)))
    room = 8 + 7.5 * max(map(digits_wide, marks.values()))
    picture = svg(title, HEIGHT, [*frame, *shapes])
    return f'<div class="ft-chart" style="padding-left:{room:.0f}px">{picture}</div>'


def _curve(points: Iterable[tuple[float, float]], colour: str, *, is_filled: bool = True) -> str:
    """Through points whose two coordinates run from 0 to 1."""
    path = " ".join(f"{x:.4f},{_y(height):.1f}" for x, height in points)
    fill = f'fill="{colour}" fill-opacity=".18"' if is_filled else 'fill="none"'
    stroke = 'stroke-width="2" stroke-linejoin="round" vector-effect="non-scaling-stroke"'
    return stretched(f'<polyline points="{path}" {fill} stroke="{colour}" {stroke}/>', HEIGHT)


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
