"""Many problems in one call."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .._arguments.masks import is_dask
from .._arguments.options import Progress, Ranking, check_flag, check_limits, check_ranking
from .._data.figures import OPTIONAL, given_figures
from .._data.intake.alignment import align_batch
from ..errors import InputError, warn
from .in_memory import Batch, solve_now
from .listed import solve_listed
from .members import given_problems, problems_of, sizes_differ
from .terms import batch_terms

__all__ = ["Batch", "solve_many"]


def solve_many(
    costs: Any,
    supply: Any = None,
    demand: Any = None,
    *,
    maximize: bool = False,
    capacity: Any = None,
    minimum: Any = None,
    shortage_cost: Any = None,
    surplus_cost: Any = None,
    ranking: Ranking = "mean",
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    **others: Any,
) -> Batch:
    """Solve k problems in the ranked model, on all cores.

    Each array has one more leading axis than for `Problem`, of length k, or of length 1 to serve
    every problem. A limit or a price may also be one value for all. If any is a Dask array, so are
    `objective`, `cost`, `feasible` and `plan`, and nothing is solved until they are computed.

    For problems of different sizes, give lists with an entry for each problem, or one for all. Or
    give just a list of `Problem`s and `Network`s, which bring their own sense, limits and prices.

    >>> solve_many([[[1, 5], [4, 2]]], [[3, 3], [6, 0]], [[3, 3]]).objective
    array([ 9., 18.])
    >>> from fuzzytransport import Problem
    >>> solve_many([Problem([[1, 5], [4, 2]], [3, 3], [3, 3]), Problem([[7]], [2], [2])]).objective
    array([ 9., 14.])
    """
    for name in others:
        if name not in (*OPTIONAL, "measures"):
            raise TypeError(f"solve_many() got an unexpected keyword argument {name!r}")
        raise InputError(f"a batch of arrays cannot honour {name}; give a list of Problems")
    maximize, checked = check_flag("maximize", maximize), check_ranking(ranking)
    limits = check_limits(threads, time_limit, progress)
    notes: list[str] = []
    data: Sequence[Any] = costs, supply, demand
    given = given_figures(locals())
    if (problems := given_problems(data, maximize, given)) is not None:
        return solve_listed(problems, checked, limits)
    if sizes_differ(costs):
        return solve_listed(problems_of(data, maximize, given), checked, limits)
    labels, narrow = None, None
    if not all(type(array) is np.ndarray and not array.dtype.names for array in data):
        data, labels, narrow = align_batch(data, notes)
        notes = list(dict.fromkeys(notes))
    terms = batch_terms(given, notes)
    warn(*notes)
    if any(map(is_dask, (*data, *terms.values()))):
        from .cluster import solve_lazily

        if time_limit is not None or progress is not None:
            raise InputError("time_limit and progress do not apply to a lazy batch of Dask arrays")
        batch = solve_lazily(data, maximize, checked, threads, narrow, terms)
    else:
        batch = solve_now(data, maximize, checked, limits, narrow, first=0, terms=terms)
    if labels or notes:
        return replace(batch, _labels=labels or [(None, None)], _notes=tuple(notes))
    return batch
