"""Where the bars and ribbons of a network's plan go: its depots stand in tiers."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise

from ...problem import table_of
from ...solution import Solution
from ..names import labels
from ..phrases import first_few
from ..rounding import rounded
from . import flows, tiers
from .flows import COLOURS, GREY, LABEL_HEIGHT, MOST_NAMES, Bar, Flows, Ribbon, Route
from .tiers import Stop

# More would leave no room for the names between them.
MOST_TIERS = 8
_MOST_LISTED = 5


def layout(solution: Solution) -> Flows:
    """The picture of any plan."""
    is_network = table_of(solution.problem).is_network
    picture = _in_tiers(solution) if is_network else flows.flows(solution)
    served = set(solution.shipments.columns.tolist())
    if unserved := [j for j in flows.shortfalls(solution) if j not in served]:
        names = labels(solution.problem)[1]
        note = _listing("Short, and sent nothing", [names[j] for j in unserved])
        return picture._replace(note=f"{picture.note} {note}".strip())
    return picture


def _in_tiers(solution: Solution) -> Flows:
    drawn, note = flows.drawn_routes(solution)
    routes = [route for route in drawn if route.source != route.destination]
    paths = tiers.paths(routes) if routes else []
    if not 0 < (count := max((path[-1].tier + 1 for path in paths), default=0)) <= MOST_TIERS:
        both_sides = "A node that passes goods on is drawn on both sides."
        cause = f"Goods pass through {count} tiers, too many to draw. {both_sides}" * bool(count)
        picture = flows.flows(solution)
        return picture._replace(note=f"{cause} {picture.note}".strip())
    names = labels(solution.problem)[0]
    picture = _picture(routes, paths, names, flows.shortfalls(solution), is_whole=not note)
    loops = [f"{names[x.source]} {rounded(x.quantity)}" for x in drawn if x.source == x.destination]
    own_loops = _listing("Sent from a node to itself, and not drawn", loops)
    return picture._replace(note=f"{note} {own_loops}".strip())


def _listing(title: str, items: Sequence[str]) -> str:
    """A sentence for what has no place in the picture, if there is any."""
    return f"{title}: {first_few(items[:_MOST_LISTED], len(items))}." * bool(items)


def _picture(
    routes: Sequence[Route],
    paths: Sequence[Sequence[Stop]],
    names: Sequence[str],
    shortfalls: dict[int, str],
    *,
    is_whole: bool,
) -> Flows:
    columns, widths = tiers.ordered(routes, paths), _widths(routes, paths)
    last = len(columns) - 1
    ink = min(180 + 8 * max(map(len, columns)), 520)
    scale = ink / max(sum(widths[stop] for stop in column) for column in columns)
    tops, height = _stacked(columns, {stop: x * scale for stop, x in widths.items()})
    received, sent = defaultdict[int, float](float), defaultdict[int, float](float)
    for route in routes:
        received[route.destination] += route.quantity
        sent[route.source] += route.quantity
    nodes = [stop for column in columns for stop in column if not stop.is_waypoint]
    colours, bars = _colours(nodes, paths), {}
    for stop in nodes:
        node = stop.key
        remarks = [_own_part(received[node], sent[node]) * is_whole, shortfalls.get(node)]
        bars[stop] = Bar(
            name=names[node],
            amount=max(received[node], sent[node]),
            top=tops[stop],
            height=widths[stop] * scale,
            colour=colours.get(stop, GREY),
            x=stop.tier / last,
            remark=", ".join(filter(None, remarks)),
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
        slots.update(zip(column, flows.slots([sizes[stop] for stop in column])))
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
