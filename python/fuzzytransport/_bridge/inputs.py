"""A problem as the core takes it."""

from __future__ import annotations

from typing import Any

import numpy as np

from .. import _core
from .._arguments.values import Floats
from .._intake.contents import Contents
from .._intake.terms import LIMITS, TERMS, compact
from ..distances import Distances
from ..routes import CompressedRows, Routes


def core_arrays(problem: Contents, rounding: float) -> _core.Arrays:
    costs = problem.costs
    rows: CompressedRows | _core.Points | None = None
    if isinstance(costs, Routes):
        rows, costs = costs._compressed(), costs.costs
    elif isinstance(costs, Distances):
        rows, costs = costs._points, costs.rate[None]
    terms = core_terms(problem._terms, 2 if rows is None else 1)
    quantities = problem.supply, problem.demand
    return _core.Arrays(
        costs, *quantities, problem.maximize, rows=rows, rounding=rounding, terms=terms
    )


def graph_arrays(
    network: Contents, ends: tuple[Any, Any], order: Any, rounding: float
) -> _core.Arrays:
    """The core takes a network's routes sorted by their ends, which `order` does."""
    tails, heads = (side[order] for side in ends)
    rows = CompressedRows.of(tails, heads, len(network.sources))
    terms = {
        name: x[order] if name in LIMITS and x.strides[0] else x
        for name, x in network._terms.items()
    }
    arrays = np.asarray(network.costs)[order], network.supply, network.demand
    return _core.Arrays(
        *arrays,
        network.maximize,
        rows=rows,
        rounding=rounding,
        terms=core_terms(terms, 1),
        is_graph=True,
    )


def core_terms(
    terms: dict[str, Floats], route_axes: int, leading: int = 0
) -> dict[str, Floats | None] | None:
    """All four, with one axis and any corners. `leading` axes come before those of a problem."""
    if not terms:
        return None
    flat = {
        name: compact(x, leading + (route_axes if name in LIMITS else 1))
        for name, x in terms.items()
    }
    return {name: flat.get(name) for name in TERMS}
