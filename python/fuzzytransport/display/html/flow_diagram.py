"""A plan's flow diagram as inline SVG. Only its shapes stretch with the page, not its text."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..numbers import number
from ..pictures.flows import LABEL_HEIGHT, Bar, Flows, Ribbon, named, named_depots, numbered
from ..rounding import grouped
from ..text.grid import digits_wide
from .tags import captioned, escape, stretched, svg, tag

BAR_WIDTH = 8
# The least room between two tiers of depots. On a narrower screen the picture scrolls.
TIER_WIDTH = 110
# In widths of a digit: the least length of a ribbon, and where a name may be shortened.
LEAST_RIBBON, LONGEST_NAME = 14, 36
# The share of the report's picture that the names of one side may take, as in its style sheet.
WIDEST_SIDE = 0.42
_AT_LIMIT = {"capacity": "its capacity", "minimum": "its minimum", "both": "its only quantity"}


def flow_figure(layout: Flows) -> str:
    """Sources on the left, destinations on the right, depots between, and ribbons."""
    if not layout.ribbons:
        return ""
    sides = layout.sources, layout.destinations
    left, right = map(named, sides)
    shapes = [stretched("".join(map(_ribbon, layout.ribbons)), layout.height)]
    depots = [bar for tier in layout.depots for bar in named_depots(tier)]
    labelled = {*left, *depots, *right}
    bars = [bar for tier in (layout.sources, *layout.depots, layout.destinations) for bar in tier]
    shapes += [_bar(bar, bar in labelled) for bar in bars]
    shapes += map(_quantity, numbered(layout))
    caption = "From sources to destinations, as thick as the quantity."
    if len(labelled) < len(bars):
        caption += " The darker bars are named; point at any ribbon for its route."
    picture = svg("The flows of the plan", layout.height, shapes)
    if layout.depots:
        picture = _with_depot_names(picture, layout, depots)
    kind = "ft-flows ft-tiers" if depots else "ft-flows"
    style = _room(left, depots, right, len(layout.depots))
    content = f'<div class="{kind}" style="{style}">{_names(left)}{picture}{_names(right)}</div>'
    return captioned(content, " ".join(filter(None, [caption, layout.key, layout.note])))


def _room(left: Sequence[Bar], depots: Sequence[Bar], right: Sequence[Bar], tiers: int) -> str:
    """The width that the picture needs for whole labels, and for its names alone, in digits.

    The report's page makes the labels small enough by these.
    """

    def need(label: Callable[[Bar], float]) -> float:
        sides = [max(map(label, bars), default=0) for bars in (left, depots, right)]
        between = max(LEAST_RIBBON, (tiers + 1) * (sides[1] + 1) / 0.94)
        return max(sides[0] + sides[2] + between, max(sides[0], sides[2]) / WIDEST_SIDE)

    def name(bar: Bar) -> float:
        return min(digits_wide(bar.name), LONGEST_NAME) + 1

    whole = need(lambda bar: name(bar) + digits_wide(bar.figures))
    return f"--whole:{whole:.0f};--names:{need(name):.0f}"


def _ribbon(ribbon: Ribbon) -> str:
    points = [f"{x:g},{y:.2f}" for x, y in ribbon.outline()]
    upper, lower = points[: len(points) // 2], points[len(points) // 2 :]
    path = f"M{upper[0]}C{' '.join(upper[1:])}L{lower[0]}C{' '.join(lower[1:])}Z"
    ends = [ribbon.source.name, ribbon.destination.name][:: -1 if ribbon.is_reversed else 1]
    route = " → ".join(ends) + f" ({ribbon.text})" * bool(ribbon.text)
    route += f": {grouped(number(ribbon.amount))}"
    # The hairline keeps the smallest shipments visible.
    stroke = f'stroke="{ribbon.colour}" stroke-width=".5"'
    if ribbon.limit:
        route += f", at {_AT_LIMIT[ribbon.limit]}"
        dashes = ' stroke-dasharray="5 4"' * (ribbon.limit == "minimum")
        stroke = f'stroke="currentColor" stroke-width="1.5"{dashes}'
    return (
        f'<path d="{path}" fill="{ribbon.colour}" {stroke} vector-effect="non-scaling-stroke" '
        f'opacity=".45">{tag("title", route)}</path>'
    )


def _place(bar: Bar, shift: float = 0) -> str:
    """So far to the right of the bar's left edge. The outermost bars stay inside the picture."""
    return f'x="{100 * bar.x:g}%" transform="translate({shift - BAR_WIDTH * bar.x:g})"'


def _quantity(ribbon: Ribbon) -> str:
    place = f'{_place(ribbon.source, BAR_WIDTH + 5)} y="{ribbon.middle:.1f}" dy=".35em"'
    return f'<text {place} fill="currentColor">{escape(ribbon.label)}</text>'


def _bar(bar: Bar, is_named: bool) -> str:
    return (
        f'<rect {_place(bar)} y="{bar.top:.2f}" width="{BAR_WIDTH}" '
        f'height="{max(bar.height, 1):.2f}" fill="{bar.colour}" '
        f'opacity="{1 if is_named else 0.35}">{tag("title", bar.name)}</rect>'
    )


def _label(bar: Bar) -> str:
    return tag("span", bar.name, "ft-label") + tag("small", bar.figures)


def _with_depot_names(picture: str, layout: Flows, depots: Sequence[Bar]) -> str:
    """Each name is centred above its bar, and as wide as the tiers are apart."""
    gaps = len(layout.depots) + 1
    names = "".join(
        f'<div style="left:{bar.x - 0.47 / gaps:.2%};width:{0.94 / gaps:.2%};'
        f'top:{bar.top - LABEL_HEIGHT:.1f}px;height:{LABEL_HEIGHT}px">{_label(bar)}</div>'
        for bar in depots
    )
    style = f"min-width:{gaps * TIER_WIDTH}px"
    return f'<div class="ft-names ft-depots" style="{style}">{picture}{names}</div>'


def _names(bars: Sequence[Bar]) -> str:
    """A column of labels. They are HTML, because SVG cannot shorten a name to fit."""
    rows, y = [], 0.0
    for bar in bars:
        top = round(bar.middle - LABEL_HEIGHT / 2, 1)
        style = f"margin-top:{top - y:.1f}px;height:{LABEL_HEIGHT}px"
        rows.append(f'<div style="{style}">{_label(bar)}</div>')
        y = top + LABEL_HEIGHT
    return f'<div class="ft-names">{"".join(rows)}</div>'
