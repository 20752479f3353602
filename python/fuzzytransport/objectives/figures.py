"""The trade-off between the objective and a measure, and the compromise between several."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from .._arguments.options import Corners, Limits, check_number
from .._arguments.values import Floats, read_only
from .._data.aims import Payoff
from .._data.figures import CHOICES
from .._tables import Shown, Tabular
from ..errors import InputError
from ..problem import Problem, table_of
from ..solution import Solution, plan_of
from .chain import Chain


@dataclass(frozen=True, eq=False, repr=False)
class Tradeoff(Tabular, Shown):
    """The convex chain of `problem`'s objective against its `measure`, under `ranking`.

    With choices of yes or no there is no such chain, and only `at` answers.
    """

    problem: Problem
    measure: str
    ranking: str | Corners
    _limits: Limits = field(default_factory=Limits)

    @cached_property
    def _chain(self) -> Chain:
        return Chain(self.problem, self.measure, self.ranking, self._limits)

    @property
    def points(self) -> Floats:
        """The objective and the measure at each corner, with shape (k, 2).

        The first is the optimum, of least measure among those. The last has the least measure, and
        the best objective among those.
        """
        return self._chain.points

    def solution(self, corner: int) -> Solution:
        """The plan at one of the `points`; -1 is the last. Only the first `is_optimal`."""
        count = len(self.points)
        if not isinstance(corner, Integral) or not -count <= corner < count:
            raise InputError(
                f"the corners are numbered from 0 to {count - 1}; got {corner!r}. For a limit on "
                f"{self.measure}, use at"
            )
        return Solution(self.problem, "ranked", self.ranking, self._chain.corner(corner % count))

    def at(self, limit: float) -> Solution:
        """The best plan whose measure is at most `limit`. Between two corners, it is their mixture.

        Below the least measure, an `InfeasibleError` names that.
        """
        limit = check_number("limit", limit)
        if table_of(self.problem).has(*CHOICES):
            from .choices import choose_within

            return choose_within(self.problem, self.measure, limit, self.ranking, self._limits)
        return Solution(self.problem, "ranked", self.ranking, self._chain.within(limit))

    def to_dict(self) -> dict[str, Any]:
        """A row for each corner: its objective, its measure, and `rate`, which is what each unit
        saved since the corner before costs."""
        objective, measure = self.points.T
        rate = np.r_[np.nan, abs(np.diff(objective) / np.diff(measure))]
        return {"objective": objective, "measure": measure, "rate": rate}

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        """The chain is walked again when it is needed."""
        return Tradeoff, (self.problem, self.measure, self.ranking)

    def __repr__(self) -> str:
        if table_of(self.problem).has(*CHOICES):
            return f"<Tradeoff: against {self.measure!r}, with choices of yes or no; use at(limit)>"
        count = len(self.points)
        return f"<Tradeoff: against {self.measure!r}, {count} corner{'s' * (count > 1)}>"


@dataclass(frozen=True, eq=False, repr=False)
class Compromise(Shown):
    """The `solution` whose least satisfied objective has the greatest `satisfaction`, from 0 to 1.

    objectives: their names: "cost" or "profit", and then the measures.
    payoff: a row for each, with every objective's total in the plan that is best for that one.
    satisfactions: each one's, which is 1 at its best total and 0 at its worst in `payoff`.
    """

    solution: Solution
    satisfaction: float
    objectives: tuple[str, ...]
    payoff: Floats
    satisfactions: Floats

    def __repr__(self) -> str:
        return f"<Compromise: satisfaction {self.satisfaction:.6g} of {self.objectives}>"


def compromise_of(solution: Solution) -> Compromise | None:
    """That of a solution, if it is one."""
    if not isinstance(payoff := plan_of(solution).aim, Payoff):
        return None
    totals, first = solution.totals, "profit" if solution.problem.maximize else "cost"
    each = read_only(payoff.satisfactions(np.array([solution.objective, *totals.values()])))
    return Compromise(solution, float(each.min()), (first, *totals), read_only(payoff.table), each)
