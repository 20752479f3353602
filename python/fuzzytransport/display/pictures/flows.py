"""Where the bars and ribbons of a plan's picture go, for the report and for matplotlib alike.

Heights are in pixels, from the top. Sources stand at x = 0, and destinations at x = 1.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

from ...solution import Solution, plan_of
from ..content.sections import largest
from ..content.wording import NOTHING_SHIPPED, sure_shortages
from ..names import labels, route_texts
from ..rounding import rounded

# Mid tones, which show on white and on black.
COLOURS = "#3b82c4", "#e69f00", "#1a9e77", "#d1609b", "#8172d0", "#d5602e", "#45b3c9", "#94a135"
GREY = "#7d8794"

LABEL_HEIGHT = 16
# A plan with more shipments than this would be a blur, so only its largest few are drawn.
MOST_RIBBONS = 400
LARGEST_FEW = 40
# With more ribbons than this, their quantities would crowd each other.
MOST_NUMBERED = 20
# A side with no more lines than this has room for every name.
MOST_NAMES = 60
# Up to this many lines a side, the order that the user knows is worth a few crossings.
MOST_IN_OWN_ORDER = 8
# Of the text on a ribbon, which on a phone has little room.
_MOST_LETTERS = 12


class Bar(NamedTuple):
    """A source, a depot or a destination, as tall as the `amount` of its drawn shipments."""

    name: str
    amount: float
    top: float
    height: float
    colour: str
    x: float
    # Such as "20 short".
    remark: str = ""

    @property
    def figures(self) -> str:
        """What follows the name in a label."""
        return f"({'; '.join(filter(None, [rounded(self.amount), self.remark]))})"

    @property
    def middle(self) -> float:
        return self.top + self.height / 2


class Ribbon(NamedTuple):
    """A shipment. Its upper edge leaves the source at `start` and arrives at `end`."""

    source: Bar
    destination: Bar
    amount: float
    start: float
    end: float
    thickness: float
    # The limit that it stands at, as `limits_reached` says.
    limit: str | None = None
    # The upper edge in each tier that it skips.
    via: tuple[float, ...] = ()
    # Whether the goods go from `destination` back to `source`, as one route of a loop must.
    is_reversed: bool = False
    # Such as its carrier.
    text: str = ""

    @property
    def colour(self) -> str:
        return GREY if self.is_reversed else self.source.colour

    @property
    def label(self) -> str:
        text = (
            self.text if len(self.text) <= _MOST_LETTERS else f"{self.text[: _MOST_LETTERS - 1]}…"
        )
        return f"{'← ' * self.is_reversed}{rounded(self.amount)} {text}".rstrip()

    @property
    def middle(self) -> float:
        """At the source."""
        return self.start + self.thickness / 2

    def outline(self) -> list[tuple[float, float]]:
        """The control points of cubic Bézier curves: the upper edge out, the lower one back."""
        heights = self.start, *self.via, self.end
        step = (self.destination.x - self.source.x) / (len(heights) - 1)
        upper = [(self.source.x, self.start)]
        for before, after in pairwise(heights):
            x = upper[-1][0]
            upper += [(x + step / 2, before), (x + step / 2, after), (x + step, after)]
        return upper + [(x, y + self.thickness) for x, y in reversed(upper)]


class Flows(NamedTuple):
    """The picture. Each side's bars are listed from the top, and `note` says what is left out."""

    sources: list[Bar]
    destinations: list[Bar]
    ribbons: list[Ribbon]
    height: float
    note: str
    # The tiers between the two sides, from the left.
    depots: Sequence[list[Bar]] = ()

    @property
    def key(self) -> str:
        """What the marks on the ribbons mean, as far as there are any."""
        limits = {ribbon.limit for ribbon in self.ribbons}
        sentences = {
            "An outlined route is at its capacity.": limits & {"capacity", "both"},
            "A dashed outline marks a route at its minimum.": "minimum" in limits,
            "Grey routes run from right to left.": any(x.is_reversed for x in self.ribbons),
        }
        return " ".join(sentence for sentence, applies in sentences.items() if applies)


_Shape = TypeVar("_Shape", Bar, Ribbon)


class Route(NamedTuple):
    """A shipment to draw, between the lines with these indices."""

    source: int
    destination: int
    quantity: float
    limit: str | None
    text: str


def flows(solution: Solution) -> Flows:
    """Lay out a plan on two sides. The height is bounded, whatever the size of the problem."""
    routes, note = drawn_routes(solution)
    if not routes:
        return Flows([], [], [], 4 * LABEL_HEIGHT, NOTHING_SHIPPED)
    sent, received = _amounts(routes)
    total = sum(sent.values())
    ink = min(190 + 3 * max(len(sent), len(received)), 520)
    sizes = [[amount / total * ink for amount in side.values()] for side in (sent, received)]
    needs = [slots(side) for side in sizes]
    height, short = max(map(sum, needs)), shortfalls(solution)

    def bars(side: int, amounts: dict[int, float], names: list[str]) -> dict[int, Bar]:
        spare, y, placed = (height - sum(needs[side])) / len(amounts), 0.0, {}
        for k, (line, size, slot) in enumerate(zip(amounts, sizes[side], needs[side])):
            colour = GREY if side else COLOURS[k % len(COLOURS)]
            top = y + (slot + spare - size) / 2
            remark = short.get(line, "") * side
            placed[line] = Bar(names[line], amounts[line], top, size, colour, side, remark)
            y += slot + spare
        return placed

    left, right = map(bars, (0, 1), (sent, received), labels(solution.problem))
    ribbons = _ribbons(routes, left, right)
    return Flows(list(left.values()), list(right.values()), ribbons, height, note)


def named(shapes: Iterable[_Shape], spacing: float = LABEL_HEIGHT) -> list[_Shape]:
    """Those whose labels fit `spacing` apart, from the top. Larger ones have the first claim."""
    kept: list[_Shape] = []
    for shape in sorted(shapes, key=lambda shape: -shape.amount):
        if all(abs(shape.middle - other.middle) > 0.99 * spacing for other in kept):
            kept.append(shape)
    return sorted(kept, key=lambda shape: shape.middle)


def numbered(layout: Flows, spacing: float = LABEL_HEIGHT) -> list[Ribbon]:
    """The ribbons with room for their quantity, unless their source's label gives it already."""
    if len(layout.ribbons) > MOST_NUMBERED:
        return []
    tiers = defaultdict(list)
    for ribbon in layout.ribbons:
        bar = ribbon.source
        if bar.x > 0:
            # Close to the top of a depot's bar, it would run into the name above.
            is_numbered = ribbon.middle - bar.top >= spacing / 3
        else:
            is_numbered = ribbon.amount < bar.amount or ribbon.is_reversed or bool(ribbon.text)
        if is_numbered:
            tiers[bar.x].append(ribbon)
    return [ribbon for tier in tiers.values() for ribbon in named(tier, 0.75 * spacing)]


def named_depots(tier: Sequence[Bar], spacing: float = LABEL_HEIGHT) -> list[Bar]:
    """The bars of a tier that have room for a name above them, or else the largest that do."""
    tops = {bar._replace(height=0): bar for bar in tier}
    return [tops[top] for top in named(tops, spacing)]


def shortfalls(solution: Solution) -> dict[int, str]:
    """A remark for each destination that gets less than its demand, where that has a price."""
    if solution.problem.shortage_cost is None:
        return {}
    unmet = sure_shortages(solution)
    return {j: f"{rounded(unmet[j])} short" for j in unmet.nonzero()[0].tolist()}


def drawn_routes(solution: Solution) -> tuple[list[Route], str]:
    """The shipments to draw, and a note if they are not all."""
    shipments, note = solution.shipments, ""
    quantities = shipments.quantities
    chosen = largest(quantities, MOST_RIBBONS if len(shipments) <= MOST_RIBBONS else LARGEST_FEW)
    # A ranking that ignores some corners can give a fuzzy shipment the quantity 0.
    chosen = [k for k in chosen if quantities[k] > 0]
    if chosen and len(shipments) > MOST_RIBBONS:
        share = quantities[chosen].sum() / quantities.sum()
        note = (
            f"Only the {len(chosen)} largest of {len(shipments):,} shipments are drawn: "
            f"{100 * share:.3g}% of all that is shipped. Bars count only these."
        )
    columns = (x[chosen].tolist() for x in (shipments.rows, shipments.columns, quantities))
    plan = plan_of(solution)
    reached, texts = plan.limits_reached(), route_texts(solution.problem, plan.routes[chosen])
    return list(map(Route, *columns, (reached[k] for k in chosen), texts)), note


def _amounts(routes: Sequence[Route]) -> list[dict[int, float]]:
    """What each source sends and each destination gets, in the order in which they are drawn."""
    partners: list[dict[int, dict[int, float]]] = [defaultdict(dict), defaultdict(dict)]
    for source, destination, quantity, *_ in routes:
        total = partners[0][source].get(destination, 0) + quantity
        partners[0][source][destination] = partners[1][destination][source] = total
    orders = [sorted(side) for side in partners]
    if max(map(len, partners)) > MOST_IN_OWN_ORDER:
        few, many = sorted((0, 1), key=lambda side: len(partners[side]))
        orders[few] = _depth_first(partners[few], partners[many])
        place = {line: k for k, line in enumerate(orders[few])}

        def centre(line: int) -> float:
            return sum(place[other] for other in partners[many][line]) / len(partners[many][line])

        orders[many].sort(key=centre)
    return [
        {line: sum(side[line].values()) for line in order} for side, order in zip(partners, orders)
    ]


def _depth_first(own: dict[int, dict[int, float]], other: dict[int, dict[int, float]]) -> list[int]:
    """One side's lines, so that those that share a partner are close and few ribbons cross."""
    seen: dict[int, None] = {}
    stack = sorted(own, reverse=True)
    while stack:
        line = stack.pop()
        if line not in seen:
            seen[line] = None
            stack += [near for partner in own[line] for near in other[partner] if near not in seen]
    return list(seen)


def slots(sizes: Sequence[float]) -> list[float]:
    """The height that each bar of a side needs, with its gap and perhaps its name."""
    gap = min(12, 150 / len(sizes))
    least = LABEL_HEIGHT if len(sizes) <= MOST_NAMES else 0
    return [max(size + gap, least) for size in sizes]


def _ribbons(routes: Sequence[Route], left: dict[int, Bar], right: dict[int, Bar]) -> list[Ribbon]:
    starts, ends = ({line: bar.top for line, bar in side.items()} for side in (left, right))
    ribbons = []
    # In this order the ribbons of one bar never cross each other.
    for i, j, quantity, limit, text in sorted(routes, key=lambda x: (starts[x[0]], ends[x[1]])):
        thickness = quantity / left[i].amount * left[i].height
        edges = starts[i], ends[j], thickness
        ribbons.append(Ribbon(left[i], right[j], quantity, *edges, limit, text=text))
        starts[i] += thickness
        ends[j] += thickness
    return ribbons
