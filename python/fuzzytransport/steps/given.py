"""A plan of the reader's own as the start: checked, completed to a basis, and judged by MODI."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from .. import _core
from .._arguments.options import Corners
from .._data.table import ranks
from .._models.support import WORKING
from ..display.names import named_place
from ..display.numbers import number
from ..errors import InputError
from ..evaluation.entries import ROUNDING, Entries
from ..evaluation.figures import Violation
from ..evaluation.judging import judged
from ..problem import Problem, arrays_for, table_of
from .alternative import loop_from
from .notation import Notation, listed
from .working import Balance, Cell, GivenPlan, ModiRound

_MOST_NAMED = 8


class Basis(NamedTuple):
    """The cells that ship, the empty ones in the order in which they were added, and the row that
    those were reached from."""

    shipping: list[Cell]
    zeros: list[Cell]
    root: int

    @property
    def cells(self) -> list[Cell]:
        """As the core takes them: it hangs the tree from the row of the last."""
        return sorted(self.shipping + self.zeros, key=lambda cell: cell[0] == self.root)


def basis_of(problem: Problem, ranking: str | Corners, balance: Balance, plan: Entries) -> Basis:
    """Raises `InputError` unless the plan is feasible and basic."""
    words = Notation(problem, balance)
    amounts, broken = _placed(problem, ranking, balance, plan)
    if broken:
        faults = listed([_breach(problem, x) for x in broken], _MOST_NAMED)
        fault = f"is not feasible: {faults}"
    elif loop := _first_loop(amounts):
        fault = (
            f"is feasible but not basic: its cells form the loop {' '.join(words.loop(loop))}. "
            f"{_way_out(words, amounts, loop)}"
        )
    else:
        # The usual case, one empty cell, so gets the cheapest of all that close no loop.
        bases = (_completed(words, [*amounts], i) for i in sorted({i for i, _ in amounts}) or [0])
        return min(bases, key=lambda basis: _price(words, basis.zeros))
    if exact := _unrounded(problem, ranking, words, plan, amounts):
        fault += f". Its figures look rounded; give them in full: {listed(exact, _MOST_NAMED)}"
    raise InputError(f"the plan {fault}")


def _placed(
    problem: Problem, ranking: str | Corners, balance: Balance, plan: Entries
) -> tuple[dict[Cell, float], list[Violation]]:
    """What ships in the balanced tableau, and the rules that this breaks."""
    taken, _, broken = judged(table_of(problem), plan, ranking)
    cells = zip(plan.rows.tolist(), plan.columns.tolist())
    amounts = dict(zip(cells, ranks(plan.amounts, ranking).tolist()))
    if balance.dummy is not None:
        side, k = balance.dummy
        for line, left in enumerate(taken.leftovers[side == "row"].tolist()):
            amounts[(k, line) if side == "row" else (line, k)] = left

    def noise(i: int, j: int) -> float:
        return ROUNDING * min(balance.supply[i].rank, balance.demand[j].rank)

    return {cell: x for cell, x in sorted(amounts.items()) if x > noise(*cell)}, broken


def _breach(problem: Problem, broken: Violation) -> str:
    place = ", ".join(named_place(problem, broken.source, broken.destination))
    actual, limit = number(broken.actual), number(broken.limit)
    return {
        "closed": f"the closed cell ({place}) ships {actual}",
        "supply": f"row {place} sends {actual} where its supply is {limit}",
        "demand": f"column {place} gets {actual} where its demand is {limit}",
    }[broken.rule]


def _first_loop(cells: Iterable[Cell]) -> tuple[Cell, ...]:
    forest: list[Cell] = []
    for cell in cells:
        if loop := loop_from(cell, forest, []):
            return loop
        forest.append(cell)
    return ()


def _way_out(words: Notation, amounts: dict[Cell, float], loop: tuple[Cell, ...]) -> str:
    plus, minus = loop[::2], loop[1::2]
    gives, way = (
        (minus, "") if _price(words, plus) <= _price(words, minus) else (plus, " backwards")
    )
    emptied = min(gives, key=amounts.__getitem__)
    return (
        f"Moving {number(amounts[emptied])} round it{way} empties {words.cell(emptied)}, "
        "and makes the plan no worse"
    )


def _price(words: Notation, cells: Sequence[Cell]) -> tuple[int, float]:
    """What a unit in each of these cells costs: so many M, and a number."""
    costs = [words.balance.costs[i][j] for i, j in cells]
    return costs.count(None), math.fsum(words.sign * x.rank for x in costs if x)


def _completed(words: Notation, shipping: list[Cell], root: int) -> Basis:
    """Grow a tree from one row, by the cheapest empty cell wherever the shipments end.

    Each leads from a row of the tree to a new column. Under the ε rule it then holds a positive
    multiple of ε, as the empty cells of a textbook start do, and so the pivots cannot cycle.
    """
    (m, n), zeros = (len(words.balance.supply), len(words.balance.demand)), list[Cell]()
    rows, columns = {root}, set[int]()

    def cheapest(cells: Iterable[Cell]) -> Cell:
        return min(cells, key=lambda cell: (_price(words, [cell]), cell))

    while True:
        while new := [(i, j) for i, j in shipping if (i in rows) != (j in columns)]:
            rows.update(i for i, _ in new)
            columns.update(j for _, j in new)
        if len(columns) == n:
            break
        zeros.append(cheapest((i, j) for i in rows for j in range(n) if j not in columns))
        columns.add(zeros[-1][1])
    # The rows that are left have nothing to send.
    zeros += [cheapest((i, j) for j in range(n)) for i in range(m) if i not in rows]
    return Basis(shipping, zeros, root)


def _unrounded(
    problem: Problem,
    ranking: str | Corners,
    words: Notation,
    plan: Entries,
    amounts: dict[Cell, float],
) -> list[str]:
    """The figures in full, if the plan is a basic one but for its last decimal place."""
    m, n = problem.shape
    exact_at = (k for k in range(9) if (plan.amounts.round(k) == plan.amounts).all())
    step, typed = 0.1 ** next(exact_at, 9), {(i, j) for i, j in amounts if i < m and j < n}

    def slack(i: int, j: int) -> float:
        return step / 2 * sum(row == i or column == j for row, column in typed)

    # What rounding alone could have left over is not the dummy's.
    cells = [cell for cell, x in amounts.items() if cell in typed or x > slack(*cell)]
    if _first_loop(cells):
        return []
    forced = _core.amounts_on(arrays_for(problem, WORKING), ranking, cells)
    exact = {cell: x["rank"] for cell, x in forced if cell in typed}
    rows, columns = np.array([*exact], np.intp).reshape(-1, 2).T
    routes = table_of(problem).find(rows, columns)
    entries = Entries.of(rows, columns, np.array([*exact.values()]), routes)
    is_far = any(abs(x - amounts[cell]) > 0.999 * step for cell, x in exact.items())
    if is_far or _placed(problem, ranking, words.balance, entries)[1]:
        return []
    texts = ((cell, number(x), number(amounts[cell])) for cell, x in exact.items())
    return [f"{full} at {words.cell(cell)}" for cell, full, short in texts if full != short]


def outcome(basis: Basis, balance: Balance, rounds: Sequence[ModiRound]) -> GivenPlan:
    first, last = rounds[0].cost, rounds[-1].cost
    assert first is not None
    assert last is not None
    saving = abs(first.rank - last.rank)
    # A pivot that only rounding error prompted leads to a plan that is just as good.
    terms = ((balance.costs[i][j], x) for (i, j), x in rounds[0].basis.items())
    gross = math.fsum(abs(cost.rank) * x.rank for cost, x in terms if cost)
    saving = saving if saving > 1e-13 * gross else 0.0
    return GivenPlan(tuple(basis.zeros), basis.root, saving == 0, saving)
