"""A batch whose arrays are in memory, solved in one call to the core."""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arguments.closed import with_losses_closed
from .._arguments.options import Corners, Limits
from .._arguments.precision import narrow_type, widened
from .._arguments.values import Floats, as_values, read_only
from .._bridge.failures import batch_error, value_error
from .._data.figures import LIMITS, REQUIRED
from .._data.intake.alignment import check_shapes
from .._data.provenance import Sides
from .._data.table import compact, core_terms
from ..errors import CellError, InputError
from ..problem import Problem, with_provenance
from ..solution import Solution
from ..solver import solve
from .terms import at_full_shape, axes_of

AXES = 3, 2, 2


@dataclass(frozen=True, eq=False)
class Batch:
    """The optima of k problems: `objective` (k,), the corners of `cost` (k, 4) and `feasible` (k,).

    A problem without a plan has NaN for its figures, and an unbounded network has infinite ones.
    `batch[i]` is a full `Solution`, or raises the error that says why there is none. In a batch of
    one size, it is solved again from the input arrays.
    """

    objective: Floats
    cost: Floats
    feasible: NDArray[np.bool_]
    _arrays: tuple[Floats, Floats, Floats] = field(repr=False)
    _maximize: bool = field(repr=False)
    _ranking: str | Corners = field(repr=False)
    _shipments: tuple[NDArray[np.uint32], Floats] = field(repr=False)
    _roundings: tuple[float, ...] = field(default=(0.0, 0.0), repr=False)
    # The labels of each problem, or one entry for them all.
    _labels: Sequence[Sides] = field(default=((None, None),), repr=False)
    _notes: tuple[str, ...] = field(default=(), repr=False)
    _terms: dict[str, Any] = field(default_factory=dict, repr=False)

    @cached_property
    def plan(self) -> Floats:
        """The quantities, with shape (k, m, n); for a list of problems, a matrix for each."""
        (routes, quantities), (m, n) = self._shipments, self._arrays[0].shape[1:3]
        plan, used = np.zeros((len(self), m * n)), np.flatnonzero(quantities)
        plan[used // (len(routes) // max(len(self), 1) or 1), routes[used]] = quantities[used]
        plan[~self.feasible] = np.nan
        return read_only(plan.reshape(len(self), m, n))

    def __len__(self) -> int:
        return len(self.objective)

    def __getitem__(self, index: int) -> Solution:
        k = range(len(self))[operator.index(index)]
        costs, supply, demand = (array[k % len(array)].copy() for array in self._arrays)
        terms: dict[str, Any] = {name: x[k % len(x)] for name, x in self._terms.items()}
        problem = Problem(costs, supply, demand, maximize=self._maximize, **terms)
        labels = self._labels[k % len(self._labels)]
        with_provenance(problem, notes=self._notes, labels=labels, roundings=self._roundings)
        solution = solve(problem, ranking=self._ranking)
        if solution.objective != self.objective[k]:
            raise InputError(f"the arrays of problem {k} have changed since the batch was solved")
        return solution


def solve_now(
    data: Sequence[Any],
    maximize: bool,
    ranking: str | Corners,
    limits: Limits | None,
    narrow: Sequence[Any] | None,
    first: int,
    terms: dict[str, Any],
) -> Batch:
    """Solve a batch in memory. Errors number its problems from `first`.

    `narrow` says if the supply and the demand came as float32 or float16, where they no longer do.
    """
    try:
        costs, *quantities = map(as_values, data, AXES, REQUIRED)
    except CellError as error:
        raise in_problem(error, first + error.index[0]) if error.index else error from None
    kinds = narrow or map(narrow_type, data[1:])
    (supply, demand), roundings = zip(*(widened(x, kind, 1) for x, kind in zip(quantities, kinds)))
    arrays = costs, supply, demand
    count = count_problems(arrays, terms)
    terms = {name: at_full_shape(name, x, (count, *costs.shape[1:3])) for name, x in terms.items()}
    try:
        given = _core.Arrays(
            costs,
            supply,
            demand,
            maximize,
            rounding=max(roundings),
            terms=core_terms({name: compact(x, axes_of(name)) for name, x in terms.items()}),
        )
        optima = _core.solve_many(given, count, ranking, limits)
    except (_core.Stopped, _core.BadRequest) as failure:
        raise batch_error(failure) from None
    except _core.BadValue as failure:
        if maximize and (closed := with_losses_closed(costs, 3)) is not None:
            return solve_now((closed, *data[1:]), maximize, ranking, limits, narrow, first, terms)
        name, cell, cause, k = failure.array, failure.index, failure.cause, failure.problem
        array = terms[name] if name in terms else arrays[REQUIRED.index(name)]
        if name in LIMITS:
            cell = list(divmod(cell[0], costs.shape[2]))
        index = (k % len(array), *cell)
        place = (first + k if len(array) == count else 0, *cell)
        raise in_problem(value_error(name, place, cause, array[index]), first + k) from None
    return Batch(
        objective=read_only(optima["objectives"]),
        cost=read_only(optima["costs"].reshape(count, 4)),
        feasible=read_only(~np.isnan(optima["objectives"])),
        _arrays=arrays,
        _maximize=maximize,
        _ranking=ranking,
        _shipments=(optima["routes"], optima["quantities"]),
        _roundings=roundings,
        _terms=terms,
    )


def count_problems(arrays: tuple[Any, ...], terms: dict[str, Any]) -> int:
    """How many problems the arrays hold, after checking that their shapes agree."""
    costs, supply, demand = arrays
    check_shapes(costs.shape[1:], supply.shape[1], demand.shape[1])
    lengths = [array.shape[0] for array in arrays]
    if len(set(lengths) - {1}) > 1:
        raise InputError(
            "costs, supply and demand hold {}, {} and {} problems; ".format(*lengths)
            + "these must be equal, or 1"
        )
    lengths += [len(values) for values in terms.values()]
    return int(max(lengths, key=lambda length: length != 1))


def in_problem(error: InputError, k: int, noun: str = "problem") -> InputError:
    """The same error, with the number of its problem."""
    if isinstance(error, CellError):
        return CellError(f"{noun} {k}, {error}", error.array, error.index, error.cause)
    return InputError(f"{noun} {k}: {error}")
