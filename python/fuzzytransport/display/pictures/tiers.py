"""A network's nodes in tiers from left to right, ordered so that few routes cross.

This is Sugiyama's method: turn routes round until no loop is left, put each node to the right of
all that send to it, give a route a waypoint in each tier that it skips, and sort each tier by
where its neighbours are.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from graphlib import TopologicalSorter
from itertools import pairwise
from typing import NamedTuple

# The order seldom changes after so many passes to the right and back.
_SWEEPS = 4
# On two sides of up to this many lines, the order that the user knows is worth a few crossings.
_MOST_IN_OWN_ORDER = 8


class Route(NamedTuple):
    """A shipment to draw, between the lines with these indices."""

    source: int
    destination: int
    quantity: float
    limit: str | None
    text: str


class Stop(NamedTuple):
    """A place in a tier: that of a node, or else the waypoint of the route with this index."""

    tier: int
    is_waypoint: bool
    key: int


def paths(routes: Sequence[Route]) -> list[list[Stop]]:
    """The stops of each route from left to right, which for some is from its end to its start."""
    ends = _without_loops(routes)
    tier = _tiers(ends)
    return [
        [
            Stop(tier[left], False, left),
            *(Stop(between, True, k) for between in range(tier[left] + 1, tier[right])),
            Stop(tier[right], False, right),
        ]
        for k, (left, right) in enumerate(ends)
    ]


def across(routes: Sequence[Route]) -> list[list[Stop]]:
    """The stops of each route on just two sides, where a node may stand on both."""
    return [[Stop(0, False, x.source), Stop(1, False, x.destination)] for x in routes]


def ordered(routes: Sequence[Route], paths: Sequence[Sequence[Stop]]) -> list[list[Stop]]:
    """Each tier's stops from the top."""
    stops = sorted({stop for path in paths for stop in path})
    tiers = [[stop for stop in stops if stop.tier == k] for k in range(stops[-1].tier + 1)]
    if len(tiers) == 2 and max(map(len, tiers)) <= _MOST_IN_OWN_ORDER:
        return tiers
    neighbours: dict[Stop, list[tuple[Stop, float]]] = defaultdict(list)
    for route, path in zip(routes, paths):
        for left, right in pairwise(path):
            neighbours[left].append((right, route.quantity))
            neighbours[right].append((left, route.quantity))
    if len(tiers) == 2:
        walked = _depth_first(stops, neighbours)
        tiers = [[stop for stop in walked if stop.tier == k] for k in (0, 1)]

    def heights(tier: list[Stop]) -> dict[Stop, float]:
        return {stop: (k + 0.5) / len(tier) for k, stop in enumerate(tier)}

    def follow(tier: list[Stop], leader: list[Stop]) -> None:
        theirs, centres = heights(leader), heights(tier)
        for stop in tier:
            if near := [(theirs[x], weight) for x, weight in neighbours[stop] if x in theirs]:
                centres[stop] = sum(y * weight for y, weight in near) / sum(x for _, x in near)
        tier.sort(key=lambda stop: round(centres[stop], 12))

    for sweep in range(2 * _SWEEPS + 1):
        for leader, tier in pairwise(tiers[::-1] if sweep % 2 else tiers):
            follow(tier, leader)
    return tiers


def _depth_first(stops: list[Stop], neighbours: dict[Stop, list[tuple[Stop, float]]]) -> list[Stop]:
    """Two sides form long chains, which sorting alone cannot untangle. Dead ends come first."""
    seen, stack = dict[Stop, None](), stops[::-1]
    while stack:
        if (stop := stack.pop()) not in seen:
            seen[stop] = None
            near = sorted((len(neighbours[x]), x) for x, _ in neighbours[stop])
            stack += (x for _, x in reversed(near))
    return list(seen)


def _without_loops(routes: Sequence[Route]) -> list[tuple[int, int]]:
    """The left and the right end of each route. The smallest of a loop runs leftwards."""
    onward: dict[int, set[int]] = defaultdict(set)
    ends = {}
    for k in sorted(range(len(routes)), key=lambda k: -routes[k].quantity):
        left, right = routes[k].source, routes[k].destination
        if _reaches(onward, right, left):
            left, right = right, left
        onward[left].add(right)
        ends[k] = left, right
    return [ends[k] for k in range(len(routes))]


def _reaches(onward: dict[int, set[int]], start: int, goal: int) -> bool:
    seen, stack = {start}, [start]
    while stack:
        new = onward[stack.pop()] - seen
        seen |= new
        stack += new
    return goal in seen


def _tiers(ends: Sequence[tuple[int, int]]) -> dict[int, int]:
    """Nodes that get nothing are in the first tier, and those that send nothing in the last."""
    senders: dict[int, list[int]] = defaultdict(list)
    for left, right in ends:
        senders[right].append(left)
    tier: dict[int, int] = {}
    for node in TopologicalSorter(senders).static_order():
        tier[node] = max((tier[sender] + 1 for sender in senders[node]), default=0)
    last, sending = max(tier.values()), {left for left, _ in ends}
    return {node: k if node in sending else last for node, k in tier.items()}
