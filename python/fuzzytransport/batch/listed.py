"""A batch of problems of any sizes and kinds, solved in one call to the core."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from .. import _core
from .._arguments.options import Corners, Limits
from .._arguments.values import read_only
from .._bridge.failures import batch_error, input_error
from .._data.sites import for_optimum
from .._models.support import BATCH
from ..errors import InfeasibleError, InputError
from ..network import Network
from ..problem import Problem, arrays_for, table_of
from ..solution import Solution
from ..solver import solve
from .in_memory import Batch, in_problem


@dataclass(frozen=True, eq=False)
class ListedBatch(Batch):
    """A `Batch` that keeps each problem and its answer. Its `plan` is a tuple of matrices."""

    # What a batch of one size keeps in their place.
    _arrays: Any = field(default=None, init=False, repr=False)
    _maximize: bool = field(default=False, init=False, repr=False)
    _shipments: Any = field(default=None, init=False, repr=False)

    _problems: Sequence[Problem] = field(default=(), repr=False)
    _answers: Sequence[_core.Answer | None] = field(default=(), repr=False)

    @cached_property
    def plan(self) -> Any:
        return tuple(
            np.broadcast_to(np.nan, problem.shape) if answer is None else self[k].plan
            for k, (problem, answer) in enumerate(zip(self._problems, self._answers))
        )

    def __getitem__(self, index: int) -> Solution:
        k = range(len(self))[operator.index(index)]
        problem, answer = self._problems[k], self._answers[k]
        if answer is not None:
            return Solution(problem, "ranked", self._ranking, answer)
        # This raises the error that says why there is no optimum.
        solve(problem, ranking=self._ranking)
        raise InputError(f"the arrays of problem {k} have changed since the batch was solved")


def _arrays(problem: Problem, ranking: str | Corners) -> _core.Arrays:
    """One that plainly has no plan must not end the batch, so a closed route stands in for it."""
    try:
        return arrays_for(problem, BATCH, ranking)
    except InfeasibleError:
        return _core.Arrays(np.full((1, 1), np.inf), np.ones(1), np.ones(1), False)


def solve_listed(problems: list[Problem], ranking: str | Corners, limits: Limits | None) -> Batch:
    try:
        found = _core.solve_each([_arrays(x, ranking) for x in problems], ranking, limits)
    except (_core.Stopped, _core.BadRequest) as failure:
        raise batch_error(failure) from None
    except _core.BadValue as failure:
        table = for_optimum(table_of(problems[failure.problem]), ranking)
        raise in_problem(input_error(failure, table), failure.problem) from None
    costs = found["costs"].reshape(-1, 4)
    for k, (problem, answer) in enumerate(zip(problems, found["answers"])):
        # The core's cost has the handling of a node's total, and not of each shipment.
        if isinstance(problem, Network) and problem.handling_cost is not None and answer:
            costs[k] = Solution(problem, "ranked", ranking, answer).cost.corners
    return ListedBatch(
        objective=read_only(found["objectives"]),
        cost=read_only(costs),
        feasible=read_only(~np.isnan(found["objectives"])),
        _ranking=ranking,
        _problems=problems,
        _answers=found["answers"],
    )
