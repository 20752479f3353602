"""A second optimal plan, found from the last round of the working."""

from __future__ import annotations

import heapq

from .. import _core
from .._arguments.options import Corners
from .._models.support import WORKING
from ..problem import Problem, arrays_for
from .trace import figure, plan_cost
from .working import Alternative, Balance, Cell, Line, ModiRound


def find_alternative(
    problem: Problem, ranking: str | Corners, balance: Balance, last: ModiRound
) -> Alternative | None:
    """Move as much as possible round the first loop that costs nothing and can move something."""
    amounts = {cell: amount.rank for cell, amount in last.basis.items() if amount.rank > 0}
    empty = [(i, j) for i, j in last.basis if (i, j) not in amounts and balance.costs[i][j]]
    tied = last.zero_deltas
    loops = (loop_from(cell, list(amounts), tied + empty) for cell in tied)
    if (loop := next(filter(None, loops), None)) is None:
        return None
    moved = last.basis[min(loop[1::2], key=amounts.__getitem__)]
    emptied = {cell for cell in loop[1::2] if amounts[cell] == moved.rank}
    found = _core.amounts_on(
        arrays_for(problem, WORKING), ranking, sorted({*amounts, *loop} - emptied)
    )
    shipments = {cell: figure(amount) for cell, amount in found if amount["rank"] > 0}
    return Alternative(loop, moved, shipments, plan_cost(balance, shipments))


def loop_from(entering: Cell, shipping: list[Cell], empty: list[Cell]) -> tuple[Cell, ...]:
    """A loop from `entering` whose minus corners all ship, or () if there is none.

    It passes the fewest empty cells, so it visits no tree of shipments twice, and the plan that it
    leads to is a forest again.
    """
    queue: list[tuple[int, tuple[Cell, ...], Line]] = [(0, (entering,), ("row", entering[0]))]
    seen = set()
    while queue:
        count, loop, line = heapq.heappop(queue)
        if line == ("column", entering[1]):
            return loop
        if line in seen:
            continue
        seen.add(line)
        for i, j in shipping:
            if line == ("row", i):
                heapq.heappush(queue, (count, (*loop, (i, j)), ("column", j)))
        for extra, cells in enumerate((shipping, empty)):
            for i, j in cells:
                if line == ("column", j):
                    heapq.heappush(queue, (count + extra, (*loop, (i, j)), ("row", i)))
    return ()
