"""The ranked problem as matrices, for any solver or format that takes a linear program."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arguments.options import Corners
from .._arguments.values import Floats
from .._data.table import Indices, RouteTable, ranks
from .ranked import Ranked


class _Block(NamedTuple):
    """Rows or columns that were added together. Their names are spelled only when asked for."""

    prefix: str
    # Such as the two ends of a route, from 0.
    numbers: tuple[Indices, ...]
    lower: Floats
    upper: Floats

    def names(self) -> Iterator[str]:
        numbers = zip(*((x + 1).tolist() for x in self.numbers))
        return (self.prefix + "_".join(map(str, x)) for x in numbers)


class Axis(list[_Block]):
    """The rows or the columns of a linear program, each with a name and two bounds."""

    def add(self, prefix: str, numbers: tuple[Indices, ...], lower: Any, upper: Any) -> Indices:
        """Returns the indices of the new ones. A bound may be one number for all."""
        first, count = sum(len(block.lower) for block in self), len(numbers[0])
        self.append(_Block(prefix, numbers, *(np.broadcast_to(x, count) for x in (lower, upper))))
        return np.arange(first, first + count)

    def names(self) -> Iterable[str]:
        return (name for block in self for name in block.names())

    def bounds(self) -> tuple[Floats, Floats]:
        return np.concatenate([x.lower for x in self]), np.concatenate([x.upper for x in self])


@dataclass
class LinearProgram:
    """Optimise `costs()` · x, with x within the bounds of `columns` and A·x those of `rows`."""

    maximize: bool
    rows: Axis = field(default_factory=Axis)
    columns: Axis = field(default_factory=Axis)
    # The column of each open route, and of what each line leaves: -1 if it has none.
    flows: Indices = field(init=False)
    leftovers: Indices = field(init=False)
    _is_whole: list[bool] = field(default_factory=list)
    _costs: list[Floats] = field(default_factory=list)
    _entries: list[tuple[Indices, Indices, Floats]] = field(default_factory=list)

    def add_columns(
        self,
        prefix: str,
        numbers: tuple[Indices, ...],
        costs: Floats,
        lower: Any,
        upper: Any,
        *,
        is_whole: bool = False,
    ) -> Indices:
        self._is_whole.append(is_whole)
        self._costs.append(costs)
        return self.columns.add(prefix, numbers, lower, upper)

    def add_entries(self, rows: Indices, columns: Indices, values: Any) -> None:
        self._entries.append((rows, columns, np.broadcast_to(values, len(rows))))

    def minimising(self, costs: Floats) -> LinearProgram:
        """A copy with other costs, which can be added to by itself."""
        other = LinearProgram(False, Axis(self.rows), Axis(self.columns))
        other.flows, other.leftovers = self.flows, self.leftovers
        other._is_whole, other._entries = [*self._is_whole], [*self._entries]
        other._costs = np.split(costs, np.cumsum([len(x) for x in self._costs[:-1]]))
        return other

    def costs(self) -> Floats:
        return np.concatenate(self._costs)

    def is_whole(self) -> NDArray[np.bool_]:
        """Which columns must be whole numbers."""
        return np.repeat(self._is_whole, [len(x) for x in self._costs])

    def matrix(self) -> tuple[Indices, Indices, Floats]:
        """A by columns: where each starts, and the row and the value of every entry."""
        rows, columns, values = map(np.concatenate, zip(*self._entries))
        order = np.argsort(columns, kind="stable")
        starts = columns[order].searchsorted(np.arange(sum(map(len, self._costs)) + 1))
        return starts, rows[order], values[order]


def linear_program(
    table: RouteTable, ranking: str | Corners, ranked: Ranked, *, may_be_slack: bool = True
) -> LinearProgram:
    """A row for each line or node, and a column for each open route and each leftover.

    A tableau has the rows S1.. and D1.., and the columns Xi_j. A network has the rows N1.., for
    what a node sends beyond what it gets, and Xk for its k-th route.
    """
    program, amounts = LinearProgram(table.maximize), (ranked.supply, ranked.demand)
    prices = ranked.surplus_cost, ranked.shortage_cost
    # A tableau's leftovers need no columns unless they cost something: they are its rows' slack.
    has_slack = may_be_slack and not (table.is_network or table.is_priced)
    program.leftovers = np.full(sum(table.shape), -1)
    if table.is_network:
        net = ranked.supply - ranked.demand
        lines = [program.rows.add("N", (np.arange(len(net)),), net, net)] * 2
        signs, numbers = (1.0, -1.0), [np.flatnonzero(table.is_open())]
    else:
        lines = [
            program.rows.add(
                letter, (np.arange(len(x)),), np.where(has_slack & (price < np.inf), -np.inf, x), x
            )
            for letter, x, price in zip("SD", amounts, prices)
        ]
        signs, numbers = (1.0, 1.0), [ranked.rows, ranked.columns]
    routes = program.flows = program.add_columns(
        "X", (*numbers,), ranked.costs, ranked.minimum, ranked.capacity
    )
    # A route from a node to itself changes no balance.
    moves = table.moves(ranked.rows, ranked.columns)
    for side, (ends, prefix) in enumerate([(ranked.rows, "UNUSED"), (ranked.columns, "UNMET")]):
        program.add_entries(lines[side][ends[moves]], routes[moves], signs[side])
        # Each is at most its own line's quantity, or else a cheap shortage would become a source.
        own = np.flatnonzero((amounts[side] > 0) & (prices[side] < np.inf) & (not has_slack))
        costs = (-1 if table.maximize else 1) * prices[side][own] + 0.0
        left = program.add_columns(prefix, (own,), costs, 0.0, amounts[side][own])
        program.add_entries(lines[side][own], left, signs[side])
        program.leftovers[side * table.shape[0] + own] = left
    _add_site_limits(program, table, ranking, ranked)
    return program


def _add_site_limits(
    program: LinearProgram, table: RouteTable, ranking: str | Corners, ranked: Ranked
) -> None:
    """The rows THROUGHi, SENTi and GOTj, for the lines that have such a limit."""
    moves = table.moves(ranked.rows, ranked.columns)
    for name, prefix in (
        ("throughput", "THROUGH"),
        ("minimum_sent", "SENT"),
        ("minimum_received", "GOT"),
    ):
        limits = ranks(table.values(name), ranking)
        is_limited = limits < np.inf if name == "throughput" else limits > 0
        own = np.flatnonzero(is_limited)
        if name == "minimum_received" and table.is_network:
            # What passes through a node does not meet its demand, so the row limits what is unmet.
            rows = program.rows.add(prefix, (own,), -np.inf, (ranked.demand - limits)[own])
            unmet = program.leftovers[table.shape[0] + own]
            program.add_entries(rows[unmet >= 0], unmet[unmet >= 0], 1.0)
            continue
        bounds = (-np.inf, limits[own]) if name == "throughput" else (limits[own], np.inf)
        rows = program.rows.add(prefix, (own,), *bounds)
        ends = ranked.columns if name == "minimum_received" else ranked.rows
        counts = is_limited[ends] & moves
        program.add_entries(rows[own.searchsorted(ends[counts])], program.flows[counts], 1.0)
