"""Having the core draw and cost the scenarios, here or on Dask's workers."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._arguments.options import Corners, Limits
from .._arguments.values import Floats, corners
from .._data.figures import AT_SITES
from .._data.sites import SKEWED, SplitTable, at_lines, for_analysis, is_skewed
from .._data.table import Indices, RouteTable
from .._models.support import SIMULATION
from ..errors import InputError, TimeLimitError, missing_extra
from ..problem import Problem, table_of

# Each kind of figure has a correlation of its own. The core takes them in this order.
KINDS = {
    "costs": ("costs", "handling_cost"),
    "supplies": ("supply",),
    "demands": ("demand",),
    "limits": ("capacity", "minimum", "throughput", "minimum_sent", "minimum_received"),
    "prices": ("shortage_cost", "surplus_cost"),
}


class Draws(NamedTuple):
    """What decides the scenarios of a problem."""

    ranking: str | Corners
    correlation: tuple[float, ...]
    seed: int
    samples: int


class Commitment(NamedTuple):
    """A fixed plan: its routes, by their rising positions in the core, and each line's amount."""

    routes: Any
    flows: Floats
    amounts: Floats
    overdraw_cost: Floats
    excess_cost: Floats


class Sample(NamedTuple):
    """What some scenarios came to.

    The last three have a row for each line or each of `routes`: in how many scenarios an amount was
    positive, and its total. The core rounds those so that they add up alike in any order.
    """

    costs: Floats
    unmet: Floats
    unbounded: int
    overdrawn: int
    broken: int
    routes: Indices
    carried: Floats
    quantities: Floats
    lacks: Floats

    def joined(self, later: Sample) -> Sample:
        routes, places = np.unique(np.r_[self.routes, later.routes], return_inverse=True)
        carried = np.zeros((len(routes), 2))
        np.add.at(carried, places, np.r_[self.carried, later.carried])
        return Sample(
            np.r_[self.costs, later.costs],
            np.r_[self.unmet, later.unmet],
            self.unbounded + later.unbounded,
            self.overdrawn + later.overdrawn,
            self.broken + later.broken,
            routes,
            carried,
            self.quantities + later.quantities,
            self.lacks + later.lacks,
        )

    def repeated(self, times: int) -> Sample:
        """As if each scenario had come up so many times."""
        each = {x: getattr(self, x).repeat(times) for x in ("costs", "unmet")}
        sums = {x: y * times for x, y in self._asdict().items() if x not in (*each, "routes")}
        return self._replace(**each, **sums)


def sample(
    problem: Problem,
    draws: Draws,
    plan: Commitment | None,
    limits: Limits | None,
    span: tuple[int, int],
) -> Sample:
    """The scenarios from the first of `span` up to its second."""
    table, draws = drawn_from(problem, draws)
    if plan and isinstance(table, SplitTable):
        plan = _through_gates(table, plan)
    try:
        found = _core.simulate(table.arrays, draws, plan, span, limits)
    except _core.Stopped:
        raise TimeLimitError("the time limit passed before all scenarios were done") from None
    except _core.BadRequest as failure:
        raise InputError(str(failure)) from None
    counts = found["unbounded"], found["overdrawn"], found["broken"]
    routes = table.original_routes(table.from_core(found["routes"].astype(np.intp)))
    used = table.origin.to_core(routes[routes >= 0]), found["carried"].reshape(-1, 2)[routes >= 0]
    sums = (x.reshape(-1, 2)[table.original_lines()] for x in (found["quantities"], found["lacks"]))
    return Sample(found["costs"], found["unmet"], *counts, *used, *sums)


def drawn_from(problem: Problem, draws: Draws) -> tuple[RouteTable, Draws]:
    """The table whose figures the core draws, and how."""
    table = SIMULATION.check(table_of(problem))
    if is_skewed(table, draws.ranking):
        raise InputError(f"a simulation cannot honour handling_cost; {SKEWED}")
    if table.points and table.has(*AT_SITES) and table.is_fuzzy("costs"):
        # The routes are listed then, and must still move together, as their one rate does.
        if draws.correlation[0] < 1 and table.is_fuzzy("handling_cost"):
            raise InputError(
                "a simulation cannot honour handling_cost; between points it and the rate can "
                'both be fuzzy only with correlation={"costs": 1}'
            )
        draws = draws._replace(correlation=(1.0, *draws.correlation[1:]))
    return for_analysis(table), draws


def _through_gates(table: SplitTable, plan: Commitment) -> Commitment:
    (m, n), routes = table.origin.shape, table.origin.from_core(plan.routes.astype(np.intp))
    routes, flows = table.carrying(routes, plan.flows, plan.amounts[m:])
    order = np.argsort(positions := table.to_core(routes))
    overruns = (corners(x, 1) for x in (plan.overdraw_cost, plan.excess_cost))
    prices = np.vstack([np.broadcast_to(x, (count, 4)) for x, count in zip(overruns, (m, n))])
    return Commitment(
        positions[order].astype(np.uintp),
        flows[order],
        at_lines(table, plan.amounts),
        *np.split(at_lines(table, prices), 2),
    )


def sample_on_dask(
    problem: Problem, draws: Draws, plan: Commitment | None, threads: int | None, chunks: int
) -> Sample:
    """With one task for so many scenarios, on whatever scheduler is active."""
    try:
        from dask.delayed import delayed
    except ImportError as error:
        raise missing_extra("dask", "a simulation in chunks") from error

    # Dask runs a task on each core already. The problem is one node, and travels to a worker once.
    study = delayed([problem, draws, plan, Limits(threads or 1)], traverse=False)
    starts = range(0, draws.samples, chunks)
    parts = [delayed(_part)(study, k, min(k + chunks, draws.samples)) for k in starts]
    # In pairs, so that no worker holds the sums of every chunk.
    while len(parts) > 1:
        pairs = [delayed(Sample.joined)(*pair) for pair in zip(parts[::2], parts[1::2])]
        parts = pairs + parts[2 * len(pairs) :]
    found: Sample = parts[0].compute()
    return found


def _part(study: list[Any], first: int, end: int) -> Sample:
    problem, draws, plan, limits = study
    return sample(problem, draws, plan, limits, (first, end))
