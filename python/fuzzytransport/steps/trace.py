"""The core's raw trace, read into the steps of the working."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import Any

from .. import _core
from .._arguments.options import Corners
from .._arguments.values import corners
from ..problem import Problem, table_of
from ..trapezoid import Trapezoid
from .working import Balance, Cell, Figure, Line, ModiRound, StartRound

NOTHING = Figure(Trapezoid(0, 0, 0, 0), 0.0)


def figure(raw: _core._Figure) -> Figure:
    return Figure(Trapezoid(*raw["fuzzy"]), raw["rank"], raw["big"])


def total(figures: Iterable[Figure]) -> Figure:
    *sums, rank = map(math.fsum, zip(*((*x.fuzzy, x.rank) for x in (NOTHING, *figures))))
    return Figure(Trapezoid(*sums), rank)


def by_line(rows: Sequence[Figure], columns: Sequence[Figure]) -> dict[Line, Figure]:
    """In the core's order: the rows and then the columns."""
    figures: dict[Line, Figure] = {("row", i): x for i, x in enumerate(rows)}
    return figures | {("column", j): x for j, x in enumerate(columns)}


def plan_cost(balance: Balance, amounts: dict[Cell, Figure]) -> Figure | None:
    """The corners of a plan's cost, with its objective as the rank; None if a closed cell ships."""
    # In fractions, since products of both signs may cancel.
    sums = [Fraction(0)] * 5
    for (i, j), amount in amounts.items():
        if (cost := balance.costs[i][j]) is not None:
            support, core = (_products(cost.fuzzy, amount.fuzzy, alpha) for alpha in (0, 1))
            rank = Fraction(cost.rank) * Fraction(amount.rank)
            terms = min(support), min(core), max(core), max(support), rank
            sums = [x + term for x, term in zip(sums, terms)]
        elif amount.rank > 0:
            return None
    return Figure(Trapezoid(*map(float, sums[:4])), float(sums[4]))


def _products(x: Trapezoid, y: Trapezoid, alpha: float) -> list[Fraction]:
    return [Fraction(a) * Fraction(b) for a in {*x.cut(alpha)} for b in {*y.cut(alpha)}]


def read_cost(problem: Problem, ranking: str | Corners, cell: Cell) -> Figure | None:
    given = corners(table_of(problem).cost(*cell), 0).tolist()
    if not math.isfinite(given[0]):
        return None
    fuzzy = Trapezoid(*given)
    return Figure(fuzzy, _core.rank(fuzzy.corners, ranking))


def read_balance(trace: dict[str, Any], problem: Problem, ranking: str | Corners) -> Balance:
    (m, n), rows = problem.shape, trace["rows"]
    quantities = tuple(map(figure, trace["quantities"]))
    supply, demand = quantities[:rows], quantities[rows:]

    def cost(i: int, j: int) -> Figure | None:
        return NOTHING if i == m or j == n else read_cost(problem, ranking, (i, j))

    costs = tuple(tuple(cost(i, j) for j in range(len(demand))) for i in range(rows))
    dummy: Line | None = ("row", m) if rows > m else ("column", n) if len(demand) > n else None
    return Balance(costs, supply, demand, total(supply[:m]), total(demand[:n]), dummy)


def read_start_round(raw: dict[str, Any], lines: Sequence[Line]) -> StartRound:
    def of_lines(name: str) -> dict[Line, Figure]:
        return {line: figure(x) for line, x in zip(lines, raw[name]) if x is not None}

    return StartRound(
        penalties=of_lines("penalties"),
        line=None if raw["line"] is None else lines[raw["line"]],
        cell=raw["cell"],
        amount=figure(raw["amount"]),
        remainders=dict(zip(lines, map(figure, raw["remainders"]))),
        struck=lines[raw["struck"]],
        dearest=of_lines("dearest"),
        deltas={cell: figure(delta) for cell, delta in raw["deltas"]},
    )


def read_modi_round(raw: dict[str, Any], balance: Balance) -> ModiRound:
    basis = {cell: figure(amount) for cell, amount in raw["basis"]}
    potentials, rows = tuple(map(figure, raw["potentials"])), len(balance.supply)
    return ModiRound(
        basis=basis,
        cost=plan_cost(balance, basis),
        zero_row=raw["zero_row"],
        u=potentials[:rows],
        v=potentials[rows:],
        deltas={cell: figure(delta) for cell, delta in raw["deltas"]},
        loop=tuple(raw["corners"]),
        leaving=raw["leaving"],
    )
