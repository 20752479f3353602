"""Two problems as one network, where the destinations of the first are the second's sources."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any

import numpy as np

from ...._arguments.values import Floats, corners
from ...._data.figures import ROUTES, as_keywords
from ....network import Network
from ....problem import Name, Problem, table_of, with_notes
from ..cells.notation import narrowed


def joined(first: Problem, second: Problem) -> Network:
    """It has the supply of the first and the demand of the second. Both have dense costs."""
    (m, d), n = first.shape, second.shape[1]
    tails = np.r_[np.repeat(np.arange(m), d), m + np.repeat(np.arange(d), n)]
    heads = np.r_[m + np.tile(np.arange(d), m), m + d + np.tile(np.arange(n), d)]
    costs = np.concatenate([_by_route(x, "costs") for x in (first, second)])
    is_open = np.isfinite(costs[:, 0])
    limits: dict[str, Any] = {
        name: narrowed(np.concatenate([_by_route(x, name) for x in (first, second)])[is_open])
        for name in (*table_of(first).given(ROUTES), *table_of(second).given(ROUTES))
    }
    supply = np.pad(corners(first.supply, 1), ((0, d + n), (0, 0)))
    demand = np.pad(corners(second.demand, 1), ((m + d, 0), (0, 0)))
    depots = second.sources if isinstance(first.destinations, range) else first.destinations
    network = Network(
        tails[is_open],
        heads[is_open],
        narrowed(costs[is_open]),
        narrowed(supply),
        narrowed(demand),
        node_names({"source": first.sources, "depot": depots, "destination": second.destinations}),
        maximize=first.maximize,
        _by_index=True,
        **as_keywords(limits),
    )
    with_notes(network, *first.notes, *second.notes)
    return network


def _by_route(problem: Problem, name: str) -> Floats:
    """Four corners for each route, row after row."""
    return corners(table_of(problem).values(name), 2).reshape(-1, 4)


def node_names(tiers: dict[str, Sequence[Name]]) -> list[Name]:
    """A name that two tiers share, or a mere index, is told apart by its tier."""
    counts = Counter(str(name) for names in tiers.values() for name in names)
    return [
        f"{name} ({tier})" if counts[str(name)] > 1 or isinstance(names, range) else name
        for tier, names in tiers.items()
        for name in names
    ]
