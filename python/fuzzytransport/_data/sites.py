"""The figures of sites, stated as a network that has none.

A *gate* is a route added inside a site: all that leaves the site goes through it, or all that is
handed to its demand. Its cost, capacity and minimum are then the site's figures.

    routes in ─▶ site ─(handling_cost, throughput)─▶ · ─(minimum_sent)─▶ · ─▶ routes out
                  └─(minimum_received)─▶ its demand

So whatever works on a network honours them. Only the optimum of a tableau goes without this list
of its routes, since the core takes those figures as they are.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from .._arguments.labels import Name
from .._arguments.options import Corners
from .._arguments.values import Floats, corners
from ..errors import InputError
from .figures import AT_SITES, FIGURES, LIMITS, PRICES, QUANTITIES, ROUTES
from .stores import NetworkTable
from .table import LARGEST, Indices, RouteTable, ranks

# The figures that each kind of gate stands for, by the figure of a route that holds them. A minimum
# has a gate of its own, so that one above the throughput is a bottleneck like any other.
_GATES = (
    {"costs": "handling_cost", "capacity": "throughput"},
    {"minimum": "minimum_sent"},
    {"minimum": "minimum_received"},
)
SKEWED = "a fuzzy handling_cost that is taken off a profit needs a symmetric ranking"


class Gates(NamedTuple):
    """Those of one kind: the side of their sites, those sites, and their routes in the network."""

    side: int
    sites: Indices
    routes: Indices
    figures: dict[str, str]


@dataclass(eq=False, repr=False)
class SplitTable(NetworkTable):
    """The open routes of `origin`, and then the gates. Each node has the name of its site."""

    unsplit: RouteTable = field(kw_only=True)
    # For each route, that of `origin`, or -1 for a gate.
    originals: Indices = field(kw_only=True)
    gates: list[Gates] = field(kw_only=True)
    # By side, for each line of `origin`: the node with its quantity, and the one with its routes.
    holders: list[Indices] = field(kw_only=True)
    ports: list[Indices] = field(kw_only=True)
    # For each node, its site among the sources and then the destinations of `origin`.
    sites: Indices = field(kw_only=True)

    @property
    def labels(self) -> list[Sequence[Name]]:
        return [_named(self.origin.labels, self.sites)] * 2

    @property
    def origin(self) -> RouteTable:
        return self.unsplit

    def original_routes(self, routes: Any) -> Any:
        return self.originals[routes]

    def original_lines(self) -> Indices:
        return np.concatenate([self.holders[0], len(self.sources) + self.holders[1]])

    def carrying(self, routes: Indices, flows: Floats, handed: Floats) -> tuple[Indices, Floats]:
        """The routes and flows here of a plan that hands so much to the demands of `origin`."""
        amounts = sent_by(self.origin, routes, flows), handed
        kept = self.originals[self.originals >= 0].searchsorted(routes)
        return (
            np.concatenate([kept, *(x.routes for x in self.gates)]),
            np.concatenate([flows, *(amounts[x.side][x.sites] for x in self.gates)]),
        )

    def on_original_routes(self, values: Floats, closed: float) -> Floats:
        """From a number for each of these routes, one for each route of `origin`."""
        found, is_kept = np.full(self.origin.route_count, closed), self.originals >= 0
        found[self.originals[is_kept]] = values[is_kept]
        return found

    def original(self, name: str, index: int) -> tuple[str, int]:
        if (on := FIGURES[name].on) != ROUTES:
            is_after_sources = on and not self.origin.is_network
            return name, int(self.sites[index]) - len(self.origin.sources) * is_after_sources
        for gates in self.gates:
            if gates.routes[0] <= index <= gates.routes[-1]:
                return gates.figures.get(name, name), int(gates.sites[index - gates.routes[0]])
        return name, int(self.originals[index])

    def original_values(self, name: str, values: Floats) -> dict[str, Floats]:
        origin, on = self.origin, FIGURES[name].on
        if on != ROUTES:
            return {name: values[self.holders[on]]}
        found = {name: self.on_original_routes(values, float(FIGURES[name].default))}
        for gates in (x for x in self.gates if name in x.figures):
            figure = gates.figures[name]
            sign = -1 if origin.maximize and figure == "handling_cost" else 1
            found[figure] = np.full(origin.shape_of(figure), FIGURES[figure].default)
            found[figure][gates.sites] = sign * values[gates.routes] + 0.0
        return {x: y for x, y in found.items() if x == "costs" or origin.has(x)}


def split(table: RouteTable, ranking: str | Corners = "mean") -> SplitTable:
    """The network of a problem with figures of sites. Only `is_skewed` lets `ranking` matter."""
    key = ranking if is_skewed(table, ranking) else None
    # That of a tableau may be many times its size, so it is not kept.
    known: dict[Any, SplitTable] = table.splits if table.is_network else {}
    if key not in known:
        known[key] = _split(table, key)
    return known[key]


def for_optimum(table: RouteTable, ranking: str | Corners = "mean") -> RouteTable:
    """The table on which the core finds the optimum, and to which its basis belongs."""
    return split(table, ranking) if table.is_network and table.has(*AT_SITES) else table


def for_analysis(table: RouteTable, ranking: str | Corners = "mean") -> RouteTable:
    """The table on which the core does all else."""
    return split(table, ranking) if table.has(*AT_SITES) else table


def at_lines(table: RouteTable, values: Floats) -> Floats:
    """From a value for each line of a table's `origin`, one for each of its own. New ones get 0."""
    return _placed(values, table.original_lines(), sum(table.shape))


def is_skewed(table: RouteTable, ranking: str | Corners) -> bool:
    """Whether a handling cost, taken as a negative profit, would get another rank.

    Its gate is then moved to the right rank, and no longer has the right corners.
    """
    is_uneven = isinstance(ranking, tuple) and ranking != ranking[::-1]
    return is_uneven and table.maximize and table.is_fuzzy("handling_cost")


def sent_by(table: RouteTable, routes: Indices, flows: Floats) -> Floats:
    """What leaves each site."""
    moved = flows * leaves_site(table, routes)
    return np.bincount(table.ends(routes)[0], moved, len(table.sources)).astype(float)


def leaves_site(table: RouteTable, routes: Indices) -> Any:
    """All routes do, but those from a node to itself."""
    return table.moves(*table.ends(routes))


def check_sizes(table: RouteTable) -> None:
    """Refuse figures of sites with which a total would overflow."""
    sizes = {
        name: float(abs(table.values(name)).max(initial=0)) * (sum(table.shape) + 1)
        for name in (*QUANTITIES, "minimum_sent", "minimum_received", "handling_cost")
    }
    handling = sizes.pop("handling_cost")
    sizes["handling_cost"] = handling * max(1, *sizes.values()) if handling else 0
    for name in AT_SITES:
        if sizes.get(name, 0) > LARGEST:
            raise InputError(f"{name} is so large that a total would overflow")


def _split(table: RouteTable, ranking: str | Corners | None) -> SplitTable:
    (m, n), (rows, columns, costs) = table.shape, table.open_routes()
    routes = np.flatnonzero(table.is_open())
    homes = np.arange(m), np.arange(n) + (0 if table.is_network else m)
    # The site of each node, and by side the last node of each line so far.
    sites = [homes[0] if table.is_network else np.arange(m + n)]
    last, gates, ends = [x.copy() for x in homes], list[Gates](), list[tuple[Indices, Indices]]()
    for figures in _GATES:
        side = FIGURES[next(iter(figures.values()))].on
        differs = [corners(table.values(x), 1) != FIGURES[x].default for x in figures.values()]
        if len(chosen := np.flatnonzero(np.hstack(differs).any(1))):
            new, first = np.arange(len(chosen)), len(routes) + sum(len(x.sites) for x in gates)
            gates.append(Gates(side, chosen, first + new, figures))
            ends.append((last[side][chosen], sum(map(len, sites)) + new))
            last[side][chosen] = ends[-1][1]
            sites.append(homes[side][chosen])
    holders, ports, nodes = [homes[0], last[1]], [last[0], homes[1]], np.concatenate(sites)
    heads = ports[1][columns]
    tails = np.where(leaves_site(table, routes), ports[0][rows], heads)

    def on_routes(name: str, given: Floats, default: Any) -> Floats:
        parts = [given]
        for gate in gates:
            figure = gate.figures.get(name)
            values = _on_gates(table, figure, ranking) if figure else np.full(m + n, default)
            parts.append(values[gate.sites])
        is_crisp = all(x.ndim == 1 for x in parts)
        return np.concatenate(parts if is_crisp else [corners(x, 1) for x in parts])

    def on_nodes(name: str) -> Floats:
        return _placed(table.values(name), holders[FIGURES[name].on], len(nodes))

    numbers = {
        name: on_routes(name, table.on_open_routes(name), FIGURES[name].default)
        for name in LIMITS
        if table.has(name, *(x.figures.get(name, name) for x in gates))
    }
    numbers |= {name: on_nodes(name) for name in PRICES if table.has(name)}
    numbers |= {x: on_routes(x, table.on_open_routes(x), 0.0) for x in table.measure_keys.values()}
    names = _named(table.names, nodes)
    return SplitTable(
        on_routes("costs", costs, 0.0),
        on_nodes("supply"),
        on_nodes("demand"),
        names,
        names,
        table.maximize,
        table.provenance,
        numbers,
        tails=np.concatenate([tails, *(x[0] for x in ends)]),
        heads=np.concatenate([heads, *(x[1] for x in ends)]),
        unsplit=table,
        originals=np.concatenate([routes, *(np.full(len(x.sites), -1) for x in gates)]),
        gates=gates,
        holders=holders,
        ports=ports,
        sites=nodes,
    )


def _named(sides: Sequence[Sequence[Name]], sites: Indices) -> list[Name]:
    names = [*sides[0], *sides[1]]
    return [names[k] for k in sites.tolist()]


def _on_gates(table: RouteTable, name: str, ranking: str | Corners | None) -> Floats:
    values = table.values(name)
    if name != "handling_cost" or not table.maximize:
        return values
    profits = -corners(values, 1)[:, ::-1] if values.ndim > 1 else -values
    if ranking is None:
        return profits
    return profits - (ranks(profits, ranking) + ranks(values, ranking))[:, None]


def _placed(values: Floats, places: Indices | slice, count: int) -> Floats:
    found = np.zeros((count, *values.shape[1:]))
    found[places] = values
    return found
