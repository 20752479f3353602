"""Where the bars and ribbons of a plan's picture go, for the report and for matplotlib alike.

Heights are in pixels, from the top. Sources stand at x = 0, destinations at x = 1, and a network's
depots in tiers between them.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from ..._arguments.values import Floats
from ...problem import table_of
from ...solution import Solution, plan_of
from ..content.sections import largest
from ..content.wording import NOTHING_SHIPPED, sure_shortages
from ..names import labels, route_texts
from ..phrases import first_few
from ..rounding import rounded
from . import tiers
from .tiers import Route, Stop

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
# More would leave no room for the names between them.
MOST_TIERS = 8
_MOST_LISTED = 5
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


def flows(solution: Solution) -> Flows:
    """Lay out any plan. The height is bounded, whatever the size of the problem."""
    (drawn, note), names = _drawn_routes(solution), labels(solution.problem)
    routes, paths, unshown = _paths(drawn, names[0], table_of(solution.problem).is_network)
    # Only unmet demand that has a price is marked.
    unmet = sure_shortages(solution) * (solution.problem.shortage_cost is not None)
    picture = _picture(routes, paths, names, unmet, is_whole=not note)
    unserved = np.setdiff1d(unmet.nonzero()[0], solution.shipments.columns).tolist()
    notes = note, unshown, _listing("Short, and sent nothing", [names[1][j] for j in unserved])
    return picture._replace(note=" ".join(filter(None, [picture.note, *notes])))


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


def _drawn_routes(solution: Solution) -> tuple[list[Route], str]:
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


def _paths(
    drawn: list[Route], nodes: Sequence[str], is_network: bool
) -> tuple[list[Route], list[list[Stop]], str]:
    """The routes that have a place in the picture, the stops of each, and a note on the choice."""
    routes = [x for x in drawn if x.source != x.destination]
    if not (is_network and routes):
        return drawn, tiers.across(drawn), ""
    paths = tiers.paths(routes)
    if (count := max(path[-1].tier + 1 for path in paths)) > MOST_TIERS:
        both_sides = "A node that passes goods on is drawn on both sides."
        cause = f"Goods pass through {count} tiers, too many to draw. {both_sides}"
        return drawn, tiers.across(drawn), cause
    loops = [f"{nodes[x.source]} {rounded(x.quantity)}" for x in drawn if x.source == x.destination]
    return routes, paths, _listing("Sent from a node to itself, and not drawn", loops)


def _listing(title: str, items: Sequence[str]) -> str:
    """A sentence for what has no place in the picture, if there is any."""
    return f"{title}: {first_few(items[:_MOST_LISTED], len(items))}." * bool(items)


def _picture(
    routes: Sequence[Route],
    paths: Sequence[Sequence[Stop]],
    names: Sequence[Sequence[str]],
    unmet: Floats,
    *,
    is_whole: bool,
) -> Flows:
    if not routes:
        return Flows([], [], [], 4 * LABEL_HEIGHT, NOTHING_SHIPPED)
    columns, widths = tiers.ordered(routes, paths), _widths(routes, paths)
    last = len(columns) - 1
    ink = min(190 + (3 if last == 1 else 7) * max(map(len, columns)), 520)
    scale = ink / max(sum(widths[stop] for stop in column) for column in columns)
    tops, height = _stacked(columns, {stop: x * scale for stop, x in widths.items()})
    received, sent = defaultdict[Stop, float](float), defaultdict[Stop, float](float)
    for route, path in zip(routes, paths):
        start, *_, end = path if path[0].key == route.source else path[::-1]
        received[end] += route.quantity
        sent[start] += route.quantity
    nodes = [stop for column in columns for stop in column if not stop.is_waypoint]
    colours, bars = _colours(nodes, paths), {}
    for stop in nodes:
        lack = unmet[stop.key] if received[stop] else 0
        own = _own_part(received[stop], sent[stop]) * is_whole
        bars[stop] = Bar(
            name=names[stop.tier > 0][stop.key],
            amount=max(received[stop], sent[stop]),
            top=tops[stop],
            height=widths[stop] * scale,
            colour=colours.get(stop, GREY),
            x=stop.tier / last,
            remark=", ".join(filter(None, [own, f"{rounded(lack)} short" * bool(lack)])),
        )
    ribbons = _ribbons(routes, paths, bars, tops, scale)
    first, *between, final = ([bars[x] for x in column if x in bars] for column in columns)
    return Flows(first, final, ribbons, height, "", between)


def _colours(nodes: Sequence[Stop], paths: Sequence[Sequence[Stop]]) -> dict[Stop, str]:
    """A colour for each node that sends. Ribbons that meet at a node differ where they can."""
    meeting: dict[Stop, set[Stop]] = defaultdict(set)
    for path in paths:
        meeting[path[-1]] |= {path[0], path[-1]}
    colours: dict[Stop, str] = {}
    for node in nodes:
        if node.tier < nodes[-1].tier:
            near = Counter(
                colours.get(x) for ends in meeting.values() if node in ends for x in ends
            )
            used = Counter(colours.values())
            colours[node] = min(COLOURS, key=lambda colour: (near[colour], used[colour]))
    return colours


def _own_part(received: float, sent: float) -> str:
    """What a node that passes goods on adds of its own supply, or keeps for its own demand."""
    if min(received, sent) == 0 or rounded(received) == rounded(sent):
        return ""
    return f"{'adds' if sent > received else 'keeps'} {rounded(abs(sent - received))}"


def _widths(routes: Sequence[Route], paths: Sequence[Sequence[Stop]]) -> dict[Stop, float]:
    """The quantity that each stop needs room for, on the fuller of its two sides."""
    arriving, leaving = defaultdict[Stop, float](float), defaultdict[Stop, float](float)
    for route, path in zip(routes, paths):
        for left, right in pairwise(path):
            leaving[left] += route.quantity
            arriving[right] += route.quantity
    return {stop: max(arriving[stop], leaving[stop]) for path in paths for stop in path}


def _stacked(
    columns: Sequence[Sequence[Stop]], sizes: dict[Stop, float]
) -> tuple[dict[Stop, float], float]:
    """The top of each stop, and the height of the picture. A depot's name goes above its bar."""
    slots: dict[Stop, float] = {}
    headroom = Counter[Stop]()
    for column in columns:
        nodes = [stop for stop in column if not stop.is_waypoint]
        # Each needs the height of its bar and a gap, and on a short side that of its name.
        gap, least = min(12, 150 / len(column)), LABEL_HEIGHT * (len(column) <= MOST_NAMES)
        slots |= {stop: max(sizes[stop] + gap, least) for stop in column}
        if 0 < column[0].tier < len(columns) - 1 and len(nodes) <= MOST_NAMES:
            headroom.update(dict.fromkeys(nodes, LABEL_HEIGHT))
    needs = [sum(slots[stop] + headroom[stop] for stop in column) for column in columns]
    height, tops = max(needs), {}
    for column, need in zip(columns, needs):
        spare, y = (height - need) / len(column), 0.0
        for stop in column:
            tops[stop] = y + headroom[stop] + (slots[stop] + spare - sizes[stop]) / 2
            y += headroom[stop] + slots[stop] + spare
    return tops, height


def _ribbons(
    routes: Sequence[Route],
    paths: Sequence[Sequence[Stop]],
    bars: dict[Stop, Bar],
    tops: dict[Stop, float],
    scale: float,
) -> list[Ribbon]:
    thicknesses = [route.quantity * scale for route in routes]
    starts = _edges([(path[0], path[1]) for path in paths], thicknesses, tops)
    ends = _edges([(path[-1], path[-2]) for path in paths], thicknesses, tops)
    return [
        Ribbon(
            source=bars[path[0]],
            destination=bars[path[-1]],
            amount=route.quantity,
            start=start,
            end=end,
            thickness=thickness,
            limit=route.limit,
            text=route.text,
            via=tuple(tops[stop] for stop in path[1:-1]),
            is_reversed=path[0].key != route.source,
        )
        for route, path, start, end, thickness in zip(routes, paths, starts, ends, thicknesses)
    ]


def _edges(
    steps: Sequence[tuple[Stop, Stop]], thicknesses: Sequence[float], tops: dict[Stop, float]
) -> list[float]:
    """Where each ribbon's upper edge meets the first stop of its step.

    They are in the order of the second stops, so that the ribbons of one bar never cross.
    """
    free, edges = dict(tops), [0.0] * len(steps)
    for k in sorted(range(len(steps)), key=lambda k: tops[steps[k][1]]):
        edges[k] = free[steps[k][0]]
        free[steps[k][0]] += thicknesses[k]
    return edges
