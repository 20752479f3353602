"""A hedged plan, and what it keeps in reserve."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from .._arguments.labels import Name
from .._arguments.values import Floats, read_only
from .._data.figures import OVERRUNS
from .._data.plan import BySide, Plan
from .._tables import Records
from ..problem import Problem
from ..solution import Solution


@dataclass(frozen=True, slots=True)
class Buffer:
    """`destination` is handed `delivered`, which is `buffer` above its `likely` demand.

    It runs short with `shortage_chance`, and on average the share `fill_rate` of its demand is met.
    """

    destination: Name
    likely: float
    delivered: float
    buffer: float
    shortage_chance: float
    fill_rate: float


class Buffers(Records[Buffer]):
    """One for each destination that has a demand."""

    __slots__ = ()
    _kind = Buffer


@dataclass(frozen=True, eq=False, init=False, repr=False)
class Hedge(Solution):
    """A `Solution` of the model "hedged", whose `objective` is its mean cost.

    Its shipments are plain numbers, and `unused_supply` and `unmet_demand` are means.

    service: the level that was asked for, or None.
    buffers: for each destination, the margin above its likely demand, and the risk that remains.
    ranked_objective: the mean cost of committing to the ranked plan; None if there is no such plan.
    saving: how much better `objective` is than that. A service level can make it negative.
    overdraw_cost, excess_cost: the corners of the prices that it was made for, at each line.
    """

    service: float | None
    buffers: Buffers
    ranked_objective: float | None
    overdraw_cost: Floats
    excess_cost: Floats

    def __init__(
        self,
        problem: Problem,
        plan: Plan,
        service: float | None,
        buffers: Buffers,
        ranked_objective: float | None,
        overruns: BySide,
    ) -> None:
        super().__init__(problem, "hedged", plan.ranking, plan)
        self.__dict__.update(service=service, buffers=buffers, ranked_objective=ranked_objective)
        self.__dict__.update(zip(OVERRUNS, map(read_only, overruns)))

    @property
    def saving(self) -> float | None:
        if self.ranked_objective is None:
            return None
        return (self.ranked_objective - self.objective) * (-1 if self.problem.maximize else 1)

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        plan = super().__reduce__()[1][-1]
        overruns = self.overdraw_cost, self.excess_cost
        return Hedge, (
            self.problem,
            plan,
            self.service,
            self.buffers,
            self.ranked_objective,
            overruns,
        )
