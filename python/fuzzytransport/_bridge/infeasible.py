"""Why no plan exists, in the names and numbers of the user's table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import cast

import numpy as np

from .. import _core
from .._arguments.labels import Name
from .._arguments.options import Corners
from .._arguments.values import corners
from .._data.table import RouteTable
from ..errors import InfeasibleError

_NESTED = "shipments may only grow from one corner to the next"
_ADVICE = ". To get a plan, "
_PRICE = "put a price on unmet demand with --shortage-cost (shortage_cost= in Python)"


def infeasible(
    proof: _core.Infeasible, table: RouteTable, ranking: str | Corners, model: str
) -> InfeasibleError:
    routes = table.from_core(np.array(proof.full_routes + proof.forced_routes, np.intp)).tolist()
    where, growth = "", proof.growth
    if growth and len({(x["start"], x["end"]) for x in growth}) == 1 and growth[0]["start"] is None:
        where = f" at corner {'abcd'[growth[0]['end']]}"
        ranking = cast(Corners, tuple(float(k == growth[0]["end"]) for k in range(4)))
    if growth and not where:
        cause = _unnested(table, growth, proof.stranded_supply)
    elif model == "feasible" and not where:
        nodes = _listed("node", [table.labels[0][k] for k in proof.nodes])
        fault = "cannot get away from" if proof.stranded_supply else "cannot reach"
        cause = f"{_NESTED}, so {proof.missing:.15g} {fault} {nodes}"
    elif proof.nodes or table.numbers:
        cause = _limited(proof, table, ranking, routes)
    else:
        cause = _closed(proof, table, ranking)
    return InfeasibleError(
        f"no plan exists{where}: {cause}{_ADVICE}{_way_out(proof, table, ranking, model)}",
        [table.sources[i] for i in proof.sources],
        [table.destinations[j] for j in proof.destinations],
        [table.named(*table.ends(route)) for route in routes],
        proof.missing,
    )


def with_advice(error: InfeasibleError, advice: str = "") -> InfeasibleError:
    """The error with other advice or none, for a caller that has no `shortage_cost` to offer."""
    cause = str(error).rpartition(_ADVICE)[0] or str(error)
    error.args = (cause + f"{_ADVICE}{advice}" * bool(advice),)
    return error


def _way_out(proof: _core.Infeasible, table: RouteTable, ranking: str | Corners, model: str) -> str:
    """What removes this bottleneck.

    With a price on shortage, any demand may go unmet and any supply may stay. So that is the way
    out unless the problem's own prices forbid it, or minimums alone are too much.
    """
    if model == "feasible":
        return f"open more routes, or use the ranked model and {_PRICE}"
    (_, have), (_, need) = _sides(proof, table, ranking)
    if proof.forced_routes and proof.missing > (have if proof.stranded_supply else need):
        return "lower those minimums"
    if proof.stranded_supply and table.has("surplus_cost"):
        return "give that supply a finite surplus cost"
    if table.has("shortage_cost"):
        return "give that demand a finite shortage cost"
    return _PRICE


def _sides(
    proof: _core.Infeasible, table: RouteTable, ranking: str | Corners
) -> list[tuple[str, float]]:
    """The sources and the destinations of a bottleneck, each with their total."""
    parts = zip(
        ("source", "destination"),
        table.labels,
        (proof.sources, proof.destinations),
        (table.supply, table.demand),
    )
    return [
        (_listed(noun, [names[k] for k in lines]), _core.ranks(values, 1, ranking)[lines].sum())
        for noun, names, lines, values in parts
    ]


def _closed(proof: _core.Infeasible, table: RouteTable, ranking: str | Corners) -> str:
    """Where closed routes are all that stands in the way."""
    (senders, have), (takers, need) = _sides(proof, table, ranking)
    if proof.stranded_supply:
        rest = (
            f"only to {takers}, with a demand of {need:.15g}" if proof.destinations else "nowhere"
        )
        return f"a supply of {have:.15g} at {senders} must be shipped, but can go {rest}"
    rest = (
        f"only from {senders}, with a supply of {have:.15g}" if proof.sources else "from no source"
    )
    return f"a demand of {need:.15g} at {takers} can be served {rest}"


def _limited(
    proof: _core.Infeasible, table: RouteTable, ranking: str | Corners, routes: list[int]
) -> str:
    """With limits or depots: what must be placed, against all that can take it."""
    (senders, have), (takers, need) = _sides(proof, table, ranking)
    supply = [f"a supply of {have:.15g} at {senders}"] * bool(proof.sources)
    demand = [f"a demand of {need:.15g} at {takers}"] * bool(proof.destinations)
    count = len(proof.full_routes)
    full = _on_routes(table, "capacity", "full route", routes[:count], ranking)
    forced = _on_routes(table, "minimum", "route", routes[count:], ranking)
    if proof.stranded_supply:
        burden, relief = " and ".join(supply + forced), " and ".join(demand + full)
        rest = f"there is only {relief}" if relief else "there is nowhere to go"
        return f"{burden} must be shipped, but {rest}; {proof.missing:.15g} too much"
    burden, relief = " and ".join(demand + forced), " and ".join(supply + full)
    rest = f"there is only {relief}" if relief else "no supply gets there"
    return f"{burden} must be met, but {rest}; {proof.missing:.15g} missing"


def _on_routes(
    table: RouteTable, limit: str, noun: str, routes: list[int], ranking: str | Corners
) -> list[str]:
    """Such as `a capacity of 5 on full route Leeds to Oslo`; nothing if there are no routes."""
    if not routes:
        return []
    values = table.on_routes(limit, routes)
    total = _core.ranks(np.ascontiguousarray(values), 1, ranking).sum()
    ends = [table.ends_text(*table.ends(route)) for route in routes]
    return [f"a {limit} of {total:.15g} on {_listed(noun, ends)}"]


def _unnested(table: RouteTable, growth: list[_core._Growth], stranded_supply: bool) -> str:
    """Why corners that each have a plan have none that contain one another."""
    names = [*table.labels[0], *table.labels[1]]
    quantities = np.concatenate([corners(table.supply, 1), corners(table.demand, 1)])
    sides = []
    for is_supply in True, False:
        parts, total = [], 0.0
        for part in (x for x in growth if (x["line"] < len(table.sources)) == is_supply):
            line, start, end = part["line"], part["start"], part["end"]
            amount = quantities[line, end] - (0 if start is None else quantities[line, start])
            span = "up" if start is None else f"from corner {'abcd'[start]}"
            parts.append(f"{names[line]} ({amount:.15g} {span} to corner {'abcd'[end]})")
            total += amount
        noun, line_kind = ("supply", "source") if is_supply else ("demand", "destination")
        sides.append(f"a {noun} of {total:.15g} at {_listed(line_kind, parts)}")
    supply, demand = sides
    cause = (
        f"{supply} must be shipped, but can meet only {demand}"
        if stranded_supply
        else f"{demand} can be served only by {supply}"
    )
    return f"{_NESTED}, so {cause}"


def _listed(noun: str, names: Sequence[Name]) -> str:
    if not names:
        return f"any {noun}"
    more = f" and {len(names) - 10} more" if len(names) > 10 else ""
    return f"{noun}{'s' * (len(names) > 1)} {', '.join(map(str, names[:10]))}{more}"
