"""Simulating a problem or a plan."""

from __future__ import annotations

import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from .._arguments.options import (
    Progress,
    Ranking,
    check_alpha,
    check_limits,
    check_ranking,
    check_whole,
)
from .._arguments.values import corners
from .._data.figures import CHOICES
from .._models.commitment import overrun_prices
from .._models.support import SIMULATION
from ..errors import InputError, warn
from ..problem import Problem, check_problem, table_of
from .commitment import commit
from .figures import Simulation, with_charges
from .held import hold_choices
from .sampling import KINDS, Draws, sample, sample_on_dask

# What else each kind may be called: in the singular, or as an argument of `Problem`.
_SPELLINGS = {name: kind for kind, names in KINDS.items() for name in (kind, *names)}
_SPELLINGS |= {"cost": "costs", "rate": "costs", "limit": "limits", "price": "prices"}


def simulate(
    problem: Problem,
    plan: Any = None,
    *,
    samples: int = 10_000,
    correlation: float | Mapping[str, float] = 0,
    ranking: Ranking = "mean",
    seed: int = 0,
    excess_cost: Any = 0,
    overdraw_cost: Any = None,
    threads: int | None = None,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    chunks: int | None = None,
) -> Simulation:
    """The cost and the unmet demand in many scenarios, drawn at random.

    Each fuzzy figure has the distribution whose mean is its rank. Without a `plan`, each scenario
    is solved afresh. A `plan`, in any form that `evaluate` takes, is kept in all of them.
    Choices of yes or no are held fixed: the plan's, or else the optimum's. The result's `problem`
    and its scenarios are then the flow that they leave, and `cost` has their charges on top.

    correlation: how far figures of one kind move together, from 0 to 1. It is one number, or a
        dict by "costs", "supplies", "demands", "limits" and "prices", in which a missing one is 0.
    seed: one seed gives one answer, whatever `threads` and `chunks` are.
    excess_cost, overdraw_cost: what a fixed plan pays for a unit that arrives and is not wanted,
        and for one that was promised and is not there, as in `hedge`.
    chunks: have Dask run the study, in tasks of so many scenarios.

    >>> problem = Problem([[10]], [120], [(80, 100, 140)], shortage_cost=40)
    >>> chances = simulate(problem)
    >>> round(chances.mean, -2), round(chances.shortage_chance, 2), chances.cost.shape
    (1100.0, 0.25, (10000,))
    """
    table, checked = SIMULATION.check(table_of(check_problem(problem))), check_ranking(ranking)
    limits = check_limits(threads, time_limit, progress)
    samples = check_whole("samples", samples, 1)
    draws = Draws(checked, _correlations(correlation), check_whole("seed", seed, 0), samples)
    if chunks is not None:
        chunks = check_whole("chunks", chunks, 1)
        if time_limit is not None or progress is not None:
            raise InputError("time_limit and progress do not apply to chunks, which Dask runs")
    overruns, notes = overrun_prices(table, checked, overdraw_cost, excess_cost), list[str]()
    held, said, started = None, list[str](), time.monotonic()
    if table.has(*CHOICES):
        held = hold_choices(
            problem, plan, checked, said, threads=threads, time_limit=time_limit, progress=progress
        )
        problem, table = held.problem, table_of(held.problem)
        time_limit = time_limit and max(0, started + time_limit - time.monotonic())
        limits = check_limits(threads, time_limit, progress)
    is_certain = not table.is_fuzzy(*(name for names in KINDS.values() for name in names))
    if plan is None:
        fixed = None
        unused = {"excess_cost": overruns[1].any(), "overdraw_cost": overdraw_cost is not None}
        for name in filter(unused.get, unused):
            notes.append(f"{name} was not used: only a fixed plan pays it, and none was given.")
    else:
        fixed = commit(problem, plan, checked, overruns, notes)
        is_certain &= all(np.array_equal(*corners(x, 1).T[::3]) for x in overruns)
    warn(*notes)
    if is_certain:
        found = sample(problem, draws, fixed, limits, (0, 1)).repeated(samples)
    elif chunks is None:
        found = sample(problem, draws, fixed, limits, (0, samples))
    else:
        found = sample_on_dask(problem, draws, fixed, threads, chunks)
    if np.isinf(found.costs).any():
        raise InputError("the plan's quantities and prices are so large that its cost overflows")
    found = with_charges(found, held) if held else found
    return Simulation(problem, is_certain, (*said, *notes), draws, fixed, found)


def _correlations(given: Any) -> tuple[float, ...]:
    if not isinstance(given, Mapping):
        return (check_alpha(given, "correlation"),) * len(KINDS)
    found: dict[str, float] = {}
    for key, value in given.items():
        if key not in _SPELLINGS:
            raise InputError(f"correlation takes the keys {', '.join(KINDS)}; got {key!r}")
        kind, rho = _SPELLINGS[key], check_alpha(value, f"correlation[{key!r}]")
        if found.setdefault(kind, rho) != rho:
            raise InputError(f"correlation gives the {kind} two values, but they share one")
    return tuple(found.get(kind, 0.0) for kind in KINDS)
