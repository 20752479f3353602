"""A problem with its choices of yes or no made, which is what the analyses then study."""

from __future__ import annotations

import math
from typing import NamedTuple

from . import _core
from ._arguments.options import Corners
from ._arguments.values import Floats
from ._choosing import changed
from ._data.table import Indices
from ._models.choices.rules import Rules, fixed_charges
from .errors import InputError
from .problem import Problem, table_of
from .solution import Solution, plan_of
from .solver import solve


class Held(NamedTuple):
    """`problem` is a flow. The opening and fixed costs are no part of it, and come on top."""

    problem: Problem
    # What those add to the objective, and their `Plan.terms`.
    charges: float
    terms: Floats
    # Whether the choices keep the rules, as those of a user's own plan may not.
    is_allowed: bool
    # As `Rules.stand_ins` gives them.
    stand_ins: dict[str, tuple[str, Indices]]

    @property
    def note(self) -> str:
        return (
            "The plan's choices are held fixed: the sites and routes that it leaves closed stay "
            "closed, and no route gets another load."
        )

    def charges_at(self, alpha: float) -> tuple[float, float]:
        """The least and the most that they add, at this level."""
        return _core.cost_cut(self.terms, alpha)


def hold(problem: Problem, ranking: str | Corners, routes: Indices, quantities: Floats) -> Held:
    """The problem with the choices that these shipments make. Routes keep their indices."""
    rules = Rules(table_of(problem), ranking)
    choices = rules.choices_of(routes, quantities)
    terms, totals = fixed_charges(rules.table, ranking, routes, quantities)
    charges = math.fsum(totals.values()) * (-1 if problem.maximize else 1)
    return Held(
        changed(problem, rules.made(choices)),
        charges,
        terms,
        rules.allow(choices),
        rules.stand_ins(choices),
    )


def held_solution(solution: Solution, threads: int | None = None) -> tuple[Held, Solution]:
    """With the same plan as a solution of the held problem, where it has a basis."""
    plan, ranking = plan_of(solution), solution.ranking
    if plan.aim:
        raise InputError("this plan weighs a measure too, and only an optimum can be analysed")
    held = hold(solution.problem, ranking, plan.routes, plan.quantities)
    if solution.model != "ranked":
        return held, Solution(held.problem, solution.model, ranking, plan._replace(is_optimal=True))
    return held, solve(held.problem, ranking=ranking, threads=threads)
