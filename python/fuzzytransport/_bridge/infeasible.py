"""Why no plan exists, in the names and numbers of the user's table."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import cast

import numpy as np

from .. import _core
from .._arguments.labels import Name, up_to
from .._arguments.options import Corners
from .._arguments.values import corners
from .._data.figures import FIGURES, QUANTITIES
from .._data.leftovers import leftover_prices
from .._data.table import RouteTable, ranks
from ..errors import InfeasibleError

_NESTED = "shipments may only grow from one corner to the next"
_ADVICE = ". To get a plan, "
# By side: the least that a line must send, and get.
_MINIMA = "minimum_sent", "minimum_received"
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
    else:
        cause = _bottleneck(proof, table, ranking, routes)
    return InfeasibleError(
        f"no plan exists{where}: {cause}{_ADVICE}{_way_out(proof, table, ranking, model)}",
        [table.sources[i] for i in proof.sources],
        [table.destinations[j] for j in proof.destinations],
        [table.named(*table.ends(x)) for x in routes if table.original_routes(x) >= 0],
        proof.missing,
    )


def check_minima(table: RouteTable, ranking: str | Corners) -> None:
    """A tableau's line cannot send or get more than its quantity. The core takes that on trust."""
    rounding = 4 * max(math.ulp(1), *table.provenance.roundings)
    for side, names in enumerate(zip(_MINIMA, QUANTITIES)):
        if table.is_network or not table.has(names[0]):
            continue
        least, most = (ranks(table.values(x), ranking) for x in names)
        for k in np.flatnonzero(least > most * (1 + rounding))[:1].tolist():
            place, lines = f"{table.nouns[side]} {table.labels[side][k]}", [table.names[side][k]]
            raise InfeasibleError(
                f"no plan exists: a {names[0]} of {least[k]:.15g} at {place} is above its "
                f"{names[1]} of {most[k]:.15g}{_ADVICE}lower that minimum",
                [] if side else lines,
                lines if side else [],
                [],
                float(least[k] - most[k]),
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
    quantity = "supply" if proof.stranded_supply else "demand"
    held, floored = _burdened(proof, table, ranking)
    if (proof.forced_routes or floored) and proof.missing > _total(table, quantity, held, ranking):
        return "lower those minimums"
    if proof.stranded_supply and table.has("surplus_cost"):
        return "give that supply a finite surplus cost"
    if table.has("shortage_cost"):
        return "give that demand a finite shortage cost"
    return _PRICE


def _bottleneck(
    proof: _core.Infeasible, table: RouteTable, ranking: str | Corners, routes: list[int]
) -> str:
    """What must be placed, against all that can take it."""
    side, count = int(not proof.stranded_supply), len(proof.full_routes)
    (held, floored), others = _burdened(proof, table, ranking), (proof.destinations, proof.sources)
    burden = " and ".join(
        _at_sites(table, QUANTITIES[side], held, ranking)
        + _at_sites(table, _MINIMA[side], floored, ranking)
        + _on_routes(table, "minimum", "route", routes[count:], ranking)
    )
    relief = " and ".join(
        _at_sites(table, QUANTITIES[1 - side], others[side], ranking)
        + _on_routes(table, "capacity", "full route", routes[:count], ranking)
    )
    relief += " within reach" * bool(relief and table.is_plain)
    if proof.stranded_supply:
        rest = f"there is only {relief}" if relief else "there is nowhere to go"
        return f"{burden} must be shipped, but {rest}; {proof.missing:.15g} too much"
    rest = f"there is only {relief}" if relief else "no supply gets there"
    return f"{burden} must be met, but {rest}; {proof.missing:.15g} missing"


def _burdened(
    proof: _core.Infeasible, table: RouteTable, ranking: str | Corners
) -> tuple[list[int], list[int]]:
    """The lines whose quantities cannot be placed, and those of which only a minimum must be."""
    side = int(not proof.stranded_supply)
    lines = (proof.sources, proof.destinations)[side]
    if not table.has(_MINIMA[side]):
        return lines, []
    may_leave = np.isfinite(ranks(leftover_prices(table, ranking)[side], ranking))
    return [k for k in lines if not may_leave[k]], [k for k in lines if may_leave[k]]


def _total(table: RouteTable, name: str, lines: list[int], ranking: str | Corners) -> float:
    return float(ranks(table.values(name)[lines], ranking).sum())


def _at_sites(table: RouteTable, name: str, lines: list[int], ranking: str | Corners) -> list[str]:
    """Such as `a supply of 5 at source Leeds`; nothing if there are no lines."""
    if not lines:
        return []
    side, total = FIGURES[name].on, _total(table, name, lines, ranking)
    noun = ("source", "destination")[side] if name in QUANTITIES else table.nouns[side]
    labels = table.labels[side]
    return [f"a {name} of {total:.15g} at {_listed(noun, [labels[k] for k in lines])}"]


def _on_routes(
    table: RouteTable, limit: str, noun: str, routes: list[int], ranking: str | Corners
) -> list[str]:
    """Such as `a capacity of 5 on full route Leeds to Oslo`; nothing if there are no routes."""
    by_figure: dict[str, list[int]] = {}
    for name, index in (table.original(limit, route) for route in routes):
        by_figure.setdefault(name, []).append(index)
    table, parts = table.origin, []
    if routes := by_figure.pop(limit, []):
        total = ranks(table.on_routes(limit, routes), ranking).sum()
        ends = [table.ends_text(*table.ends(route)) for route in routes]
        parts.append(f"a {limit} of {total:.15g} on {_listed(noun, ends)}")
    return parts + [x for item in by_figure.items() for x in _at_sites(table, *item, ranking)]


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
    return f"{noun}{'s' * (len(names) > 1)} {up_to(10, names)}"
