"""Many assignments in one call."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._arguments.closed import with_losses_closed
from .._arguments.options import (
    Corners,
    Limits,
    Progress,
    Ranking,
    check_flag,
    check_limits,
    check_ranking,
)
from .._arguments.values import Floats, read_only
from .._bridge.failures import batch_error, value_error
from .._data.intake.alignment import unwrap_costs
from ..assignment import Assignment, assign, is_empty
from ..errors import InputError, warn
from .in_memory import in_problem


@dataclass(frozen=True, eq=False)
class Assignments:
    """The optima of k assignments. `objective` has shape (k,), with NaN where there is no pairing.

    In matrix i, row `rows[i, p]` gets column `columns[i, p]`, for each p below `counts[i]`; the
    other places hold −1. `assignments[i]` is a full `Assignment`; it is solved again from the input
    array, and raises `InfeasibleError` if it has no pairing.
    """

    objective: Floats
    _pairs: NDArray[np.int32] = field(repr=False)
    _costs: Floats | list[Floats] = field(repr=False)
    _maximize: bool = field(repr=False)
    _ranking: str | Corners = field(repr=False)

    @cached_property
    def feasible(self) -> NDArray[np.bool_]:
        """Which matrices have a pairing of their whole shorter side."""
        return read_only(~np.isnan(self.objective))

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        """How many pairs each matrix has."""
        return read_only((self.rows >= 0).sum(axis=1))

    @property
    def rows(self) -> NDArray[np.int32]:
        """The rows of each matrix's pairs, in rising order."""
        return self._pairs[..., 0]

    @property
    def columns(self) -> NDArray[np.int32]:
        """Their partners."""
        return self._pairs[..., 1]

    def __len__(self) -> int:
        return len(self.objective)

    def __getitem__(self, index: int) -> Assignment:
        k = range(len(self))[operator.index(index)]
        pairs = assign(self._costs[k].copy(), maximize=self._maximize, ranking=self._ranking)
        if not np.array_equal(pairs.columns, self.columns[k, : self.counts[k]]) or not np.isclose(
            pairs.objective, self.objective[k], rtol=1e-14, atol=0
        ):
            raise InputError(f"matrix {k} has changed since the batch was solved")
        return pairs


def assign_many(
    costs: Any,
    *,
    maximize: bool = False,
    ranking: Ranking = "mean",
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Assignments:
    """As `assign` for each of k matrices, on all cores.

    `costs` has shape (k, m, n), with a further axis if the costs are fuzzy, or is a list of
    matrices of any sizes. Rows and columns go by their positions.

    >>> found = assign_many([[[4, 1], [2, 5]], [[7, 3, 9]]])
    >>> found.objective, found.columns.tolist()
    (array([3., 3.]), [[1, 0], [1, -1]])
    """
    options = check_flag("maximize", maximize), check_ranking(ranking)
    limits = check_limits(threads, time_limit, progress)
    # Clean arrays go straight to the core. All else takes the longer way.
    found = None
    if type(costs) is np.ndarray and costs.ndim > 2 and np.can_cast(costs.dtype, np.float64):
        found = _solve(np.require(costs, np.float64, ["C", "A"]), *options, limits)
    elif type(costs) in (list, tuple):
        found = _solve(list(costs), *options, limits)
    if found is None:
        found = _solve(_as_matrices(costs), *options, limits)
    return cast(Assignments, found)


def _solve(
    costs: Floats | list[Floats], maximize: bool, ranking: str | Corners, limits: Limits | None
) -> Assignments | None:
    """None unless the costs are plain arrays of floats in C order."""
    try:
        found = _core.assign_many(costs, maximize, ranking, limits)
    except (_core.Stopped, _core.BadRequest) as failure:
        raise batch_error(failure) from None
    except _core.BadValue as failure:
        k, cell = failure.problem, failure.index
        if maximize and with_losses_closed(costs[k], 2) is not None:
            return _solve([_closed(x) for x in costs], maximize, ranking, limits)
        error = value_error("costs", cell, failure.cause, costs[k][tuple(cell)])
        raise in_problem(error, k, "matrix") from None
    if found is None:
        return None
    pairs = read_only(found["pairs"]).reshape(-1, found["width"], 2)
    return Assignments(read_only(found["objectives"]), pairs, costs, maximize, ranking)


def _as_matrices(costs: Any) -> list[Floats]:
    axes = getattr(costs, "ndim", 1 if isinstance(costs, Sequence) else 0)
    if axes == 2:
        raise InputError(f"costs has shape {costs.shape}; for one matrix, use assign")
    if axes == 0 or isinstance(costs, (str, bytes)):
        raise InputError(
            f"costs must be an array or a list of matrices, got {type(costs).__name__}"
        )
    return [_as_matrix(matrix, k) for k, matrix in enumerate(costs)]


def _as_matrix(matrix: Any, k: int) -> Floats:
    if is_empty(matrix):
        return np.empty((0, 0))
    notes: list[str] = []
    try:
        values = unwrap_costs(matrix, (None, None), notes).values
    except InputError as error:
        raise in_problem(error, k, "matrix") from None
    if not isinstance(values, np.ndarray):
        raise InputError(f"matrix {k} is sparse or between points; give it to assign")
    warn(*(f"matrix {k}: {note}" for note in notes))
    return values


def _closed(matrix: Floats) -> Floats:
    closed = with_losses_closed(matrix, 2)
    return matrix if closed is None else closed
