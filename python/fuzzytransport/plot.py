"""Trapezoids, costs, ranges and plans on matplotlib axes. It needs the `plot` extra.

Each function draws on `ax`, or on a new figure without one, and returns the axes.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

from .cost import Cost
from .display import names
from .display.content.wording import NO_SCENARIO, bound_noun, cost_noun
from .display.pictures import curves, flows
from .display.pictures.maps.layout import plan_map
from .display.text.grid import width as text_width
from .errors import InputError, missing_extra
from .ranges import CostRange
from .solution import Solution
from .trapezoid import Trapezoid

try:
    import matplotlib
    from matplotlib.patches import PathPatch, Rectangle
    from matplotlib.path import Path
    from matplotlib.ticker import AutoLocator

    from .display.pictures.maps.axes import draw_map
except ImportError as error:
    raise missing_extra("plot", "plotting") from error

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.text import Text

__all__ = ["cost_range", "membership", "plan"]

_CHART_INCHES = 6.4, 3.6
_FONT_POINTS = 9
# As a share of the ribbons' length.
_BAR_WIDTH = 0.02
_TIER_INCHES = 2.0


def membership(
    trapezoid_or_cost: Trapezoid | Cost, *, ax: Axes | None = None, label: str | None = None
) -> Axes:
    """Draw the exact membership function. Call it again with the same axes to compare several.

    `label` is plain text, and puts the curve in a legend.
    """
    _check(trapezoid_or_cost, (Trapezoid, Cost), "a Trapezoid or a Cost, such as solution.cost")
    ax = _axes(ax, _CHART_INCHES)
    x, alphas = zip(*curves.membership_curve(trapezoid_or_cost))
    (line,) = ax.plot(x, alphas, linewidth=2)
    ax.fill(x, alphas, color=line.get_color(), alpha=0.15, linewidth=0)
    _alpha_axes(ax)
    if label is not None:
        line.set_label(_legend_text(label))
        ax.legend()
    return ax


def cost_range(span: CostRange, *, ax: Axes | None = None) -> Axes:
    """Draw a bar from the best to the worst optimum at each α.

    A worst case that is not proved is a hollow dot, with a dashed line to its proved ceiling.
    """
    _check(span, (CostRange,), "a CostRange")
    ax = _axes(ax, _CHART_INCHES)
    found, empty = curves.levels(span)
    if found:
        _draw_levels(ax, found, bound_noun(span.problem))
    elif not ax.has_data():
        ax.set_xticks([])
    for k, alpha in enumerate(empty):
        ax.axhline(alpha, color=flows.GREY, linestyle=":", label=None if k else NO_SCENARIO)
    _alpha_axes(ax)
    ax.set_xlabel(f"Optimal {cost_noun(span.problem)}")
    ax.legend(fontsize="small")
    return ax


def plan(solution: Solution, *, ax: Axes | None = None) -> Axes:
    """Draw each shipment as a ribbon, from its source on the left to its destination on the right.

    A network's depots stand in tiers between, and a route at a limit is outlined. Lines are named
    where there is room. Of a very large plan only the largest shipments are drawn, and a note says
    so. A plan between points with two coordinates is drawn as a map instead.
    """
    _check(solution, (Solution,), "a Solution")
    if chart := plan_map(solution):
        ax = _axes(ax, (8.0, chart.height / 85 + 0.7))
        draw_map(ax, chart)
        return ax
    layout = flows.flows(solution)
    ax = _axes(ax, (7.0 + _TIER_INCHES * len(layout.depots), layout.height / 80 + 0.6))
    for ribbon in layout.ribbons:
        _draw_ribbon(ax, ribbon)

    width, height = (72 * pixels / ax.figure.dpi for pixels in ax.bbox.size)
    spacing = 1.05 * _FONT_POINTS * layout.height / height
    for ribbon in flows.numbered(layout, 1.3 * spacing):
        _write(
            ax,
            ribbon.label,
            ribbon.source.x + _BAR_WIDTH / 4 * bool(ribbon.source.x),
            ribbon.middle,
            1,
        )
    # The names stay inside the axes, where they cannot run into a neighbour or off the figure.
    letters = width / (0.62 * _FONT_POINTS)
    share = 0.2 if layout.depots else 0.3
    left, right = (
        _draw_side(ax, bars, side, spacing, int(share * letters)) / letters
        for side, bars in ((-1, layout.sources), (1, layout.destinations))
    )
    ribbons = max(1 - left - right, 0.2)
    for tier in layout.depots:
        _draw_depots(ax, tier, spacing, int(ribbons * letters / (len(layout.depots) + 1)))
    ax.set_xlim(-_BAR_WIDTH - left / ribbons, 1 + _BAR_WIDTH + right / ribbons)
    ax.set_ylim(layout.height, 0)
    ax.set(xticks=[], yticks=[], frame_on=False)
    note = _legend_text(f"{layout.key} {layout.note}".strip())
    ax.set_xlabel(note, fontsize=_FONT_POINTS, usetex=False, wrap=True)
    return ax


def _check(value: object, kinds: tuple[type, ...], expected: str) -> None:
    if not isinstance(value, kinds):
        raise InputError(f"expected {expected}, got {type(value).__name__}")


def _axes(ax: Axes | None, inches: tuple[float, float]) -> Axes:
    if ax is not None:
        return ax
    # Not before it is needed: a server that brings its own axes must not start a GUI backend.
    from matplotlib import pyplot

    return pyplot.figure(figsize=inches, layout="constrained").add_subplot()


def _alpha_axes(ax: Axes) -> None:
    ax.set(ylim=(-0.05, 1.05), yticks=[0, 0.25, 0.5, 0.75, 1], ylabel="Membership α")
    ax.grid(visible=True, alpha=0.25)
    ax.set_axisbelow(True)
    if isinstance(ticks := ax.xaxis.get_major_locator(), AutoLocator):
        # Costs are long numbers, which touch at the usual spacing.
        ticks.set_params(nbins=6)


def _legend_text(label: str) -> str:
    """The label in a form that any later legend, too, shows as it was given."""
    plain = names.printable(str(label))
    if matplotlib.rcParams["text.parse_math"]:
        plain = plain.replace("$", r"\$")
    # A legend skips a label that starts with an underscore.
    return "\N{ZERO WIDTH SPACE}" * plain.startswith("_") + plain


def _draw_levels(ax: Axes, levels: list[curves.Level], bound_noun: str) -> None:
    blue, orange = flows.COLOURS[:2]
    alphas, best, worst, _ = zip(*levels)
    ax.hlines(alphas, best, worst, color=blue, linewidth=4, alpha=0.55)
    exact = [(level.worst, level.alpha) for level in levels if level.limit is None]
    x, y = zip(*zip(best, alphas), *exact)
    ax.plot(
        x,
        y,
        "o",
        color=blue,
        label="best and worst optimum" if len(exact) == len(levels) else "exact optimum",
    )
    if unproved := [level for level in levels if level.limit is not None]:
        alphas, _, worst, limits = zip(*unproved)
        ax.hlines(alphas, worst, limits, color=orange, linestyle="--")
        ax.plot(worst, alphas, "o", color=orange, fillstyle="none", mew=1.5, label="worst found")
        ax.plot(limits, alphas, "|", color=orange, ms=10, mew=2, label=f"proved {bound_noun}")


def _draw_ribbon(ax: Axes, ribbon: flows.Ribbon) -> None:
    points = ribbon.outline()
    edge = [Path.CURVE4] * (len(points) // 2 - 1)
    path = Path([*points, points[0]], [Path.MOVETO, *edge, Path.LINETO, *edge, Path.CLOSEPOLY])
    patch = PathPatch(path, color=ribbon.colour, alpha=0.45, linewidth=0.3)
    if ribbon.limit:
        style = "--" if ribbon.limit == "minimum" else "-"
        patch.set(edgecolor=matplotlib.rcParams["text.color"], linewidth=1.1, linestyle=style)
    ax.add_patch(patch)


def _draw_depots(ax: Axes, bars: list[flows.Bar], spacing: float, room: int) -> None:
    """Draw one tier, with labels of about `room` letters above its bars."""
    named = flows.named_depots(bars, spacing)
    for bar in bars:
        _draw_bar(ax, bar, bar.x - _BAR_WIDTH / 4, _BAR_WIDTH / 2, is_named=bar in named)
    for bar in named:
        label = _write(ax, _label(bar, room), bar.x, bar.top - 0.75 * spacing, 0)
        # Ribbons pass behind these names.
        label.set_bbox({"facecolor": ax.get_facecolor(), "alpha": 0.7, "linewidth": 0, "pad": 0.5})


def _draw_bar(ax: Axes, bar: flows.Bar, x: float, width: float, *, is_named: bool) -> None:
    opacity = 1 if is_named else 0.35
    ax.add_patch(
        Rectangle((x, bar.top), width, bar.height, color=bar.colour, alpha=opacity, lw=0.3)
    )


def _label(bar: flows.Bar, room: int) -> str:
    most = max(room - len(bar.figures) - 1, 6)
    name = bar.name if len(bar.name) <= most else f"{bar.name[: most - 1]}…"
    return f"{name} {bar.figures}"


def _draw_side(ax: Axes, bars: list[flows.Bar], side: int, spacing: float, room: int) -> int:
    """Draw the left (-1) or right (1) bars with labels of about `room` letters; return the most."""
    edge, named, widest = max(side, 0), flows.named(bars, spacing), 0
    for bar in bars:
        _draw_bar(ax, bar, edge, side * _BAR_WIDTH, is_named=bar in named)
    for bar in named:
        label = _label(bar, room)
        _write(ax, label, edge + side * _BAR_WIDTH, bar.middle, side)
        widest = max(widest, text_width(label) + 1)
    return widest


def _write(ax: Axes, label: str, x: float, y: float, side: int) -> Text:
    """Plain text just to the left (-1) or right (1) of a point, or centred on it (0)."""
    return ax.annotate(
        label,
        (x, y),
        xytext=(4 * side, 0),
        textcoords="offset points",
        horizontalalignment={-1: "right", 0: "center", 1: "left"}[side],
        verticalalignment="center_baseline",
        fontsize=_FONT_POINTS,
        parse_math=False,
        usetex=False,
    )
