"""Generalized, LR, intuitionistic, pentagonal, hexagonal and octagonal fuzzy numbers.

Papers on these nearly all do the same, and so does `solve`: rank each value, solve in plain
numbers, and add the components of the costs up as Σ x·c.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from . import solver
from ._arguments.containers import unwrap
from ._arguments.dimensions import transposed
from ._arguments.other_kinds import KINDS, Components, two_trapezoids
from ._arguments.stand_ins import StandIns
from ._arguments.values import Floats, corners
from ._data.figures import FIGURES, LIMITS, REQUIRED
from ._tables import Shown
from .errors import InputError
from .problem import Problem, table_of, with_provenance, with_values
from .solution import Solution, plan_of

__all__ = ["RankedSolution", "solve"]


@dataclass(frozen=True, repr=False)
class RankedSolution(Shown):
    """`solution` is that of the ranks, and `total` has the components of its cost in `kind`.

    `unit_costs` has those of the cost of each of `solution.shipments`. `formula` is the ranking,
    in words.
    """

    kind: str
    solution: Solution
    total: Components
    unit_costs: tuple[Components, ...]
    formula: str

    @property
    def objective(self) -> float:
        """The ranked unit costs times the quantities."""
        return self.solution.objective

    @property
    def plan(self) -> Floats:
        """The quantities, with shape (m, n)."""
        return self.solution.plan

    def __repr__(self) -> str:
        total = KINDS[self.kind].spelled([f"{x:.12g}" for x in self.total])
        return f"<RankedSolution: objective {self.objective:.12g}, total {total}>"


def solve(
    costs: Any,
    supply: Any,
    demand: Any,
    kind: str,
    *,
    ranking: str | Sequence[float] | Callable[[Floats], float] | None = None,
    maximize: bool = False,
) -> RankedSolution:
    """The best plan for the ranks of the values, with its total cost in their own kind.

    A value is a plain number, its components in a list or along the last axis, or a text as papers
    print it. None or `inf` closes a route. Labels are matched as in `Problem.from_frame`.

    kind: "generalized" (a,b,c,d;height), "lr" (m,n,α,β), "intuitionistic" (2,4,5;1,4,6) or two
        trapezoids, "pentagonal", "hexagonal" or "octagonal".
    ranking: a weight for each component, or a function of an array of the components. The weights
        are divided by their sum; for "generalized" and "lr" they are those of the four corners.
        The first three kinds also take the names of `ft.solve`. A plain number is its own rank.

    >>> solve([["(1,2,3,4;0.8)", 9], [7, (2, 3, 5, 6, 0.5)]], [10, 20], [10, 20], "generalized")
    <RankedSolution: objective 105, total (50, 80, 130, 160; 0.5)>
    """
    stand_ins, notes, parts = StandIns(kind, ranking), list[str](), []
    for data, axes, name in zip(transposed((costs, supply, demand), 0), (2, 1, 1), REQUIRED):
        part = unwrap(data, axes, name, notes)
        parts.append(replace(part, values=stand_ins.within(part.values, axes, name)))
    problem = Problem.from_frame(*parts, maximize=maximize)
    with_provenance(problem, notes=(*notes, *problem.notes))
    return added_up(solver.solve(ranked(problem, stand_ins)), problem, stand_ins)


def ranked(problem: Problem, stand_ins: StandIns) -> Problem:
    """A problem of stand-ins in plain numbers."""
    table, name, ranks = table_of(problem), stand_ins.kind.name, {}
    others = [FIGURES[x].noun for x in table.numbers if x not in LIMITS]
    for other in others + ["costs from coordinates"] * bool(table.points):
        raise InputError(f"{name} numbers do not go with this problem's {other}")
    for figure in *REQUIRED, *table.numbers, *table.measure_keys.values():
        values = corners(table.compact(figure), 1)
        if not all(map(stand_ins.components, values[values[:, 0] < values[:, 3]])):
            raise InputError(
                f"{FIGURES[figure].title}: a value is given by corners; with {name} numbers, write "
                f"each in one cell of a table, such as {stand_ins.kind.example}"
            )
        ranks[figure] = values[:, 0].copy()
    return with_provenance(with_values(problem, **ranks), **table.provenance._asdict())


def added_up(solution: Solution, problem: Problem, stand_ins: StandIns) -> RankedSolution:
    """The solution of the ranks of `problem`, with Σ x·c for each component."""
    plan, kind = plan_of(solution), stand_ins.kind
    used = corners(table_of(problem).on_routes("costs", plan.routes), 1)
    costs = tuple(filter(None, map(stand_ins.components, used)))
    terms = np.array([kind.plain(0.0)])
    if costs:
        is_mixed = len(set(map(len, costs))) > 1
        terms = np.array([*map(two_trapezoids, costs)] if is_mixed else costs)
    with np.errstate(over="ignore", invalid="ignore"):
        total = (plan.quantities @ terms if costs else terms[0]).tolist()
    if kind.name == "generalized":
        total[-1] = float(terms[:, -1].min())
    if not all(map(math.isfinite, total)):
        raise InputError("a component of the total is too large for a float")
    return RankedSolution(kind.name, solution, tuple(total), costs, stand_ins.formula)
