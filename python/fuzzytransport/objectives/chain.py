"""The corners that the core's parametric simplex finds, and the plans between them."""

from __future__ import annotations

import math

import numpy as np

from .. import _core
from .._arguments.labels import loop_text
from .._arguments.options import Corners, Limits
from .._arguments.values import Floats, read_only
from .._bridge.failures import translate
from .._data.aims import Within
from .._data.plan import Plan, engine_plan, mixed_plan
from .._data.sites import for_optimum
from .._data.table import RouteTable, ranks
from .._models.support import CHAIN
from ..errors import InfeasibleError, TimeLimitError, UnboundedError
from ..problem import Problem, arrays_for, table_of
from ..solver import solve

# A limit within this share of a corner's measure is that measure, as added up in another order.
_ROUNDING = 1e-13


class Chain:
    """`points` has the objective and the measure of each corner. The measure falls."""

    def __init__(self, problem: Problem, measure: str, ranking: str | Corners, limits: Limits):
        self.table, self.measure, self.ranking = table_of(problem), measure, ranking
        arrays, solved = arrays_for(problem, CHAIN, ranking), for_optimum(self.table, ranking)
        units = unit_measures(solved, measure, ranking)
        units = np.ascontiguousarray(units[solved.from_core(slice(None))])
        try:
            self._core = _core.Chain(arrays, ranking, units, limits)
        except _core.Stopped:
            raise TimeLimitError("the time limit passed before the curve was complete") from None
        except _core.Failure as failure:
            error = translate(failure, self.table, ranking)
            if isinstance(error, UnboundedError):
                # It says so itself, if the objective is what has no bound.
                solve(problem, ranking=ranking, threads=limits.threads)
                names = dict(zip(self.table.sources, self.table.labels[0]))
                loop = loop_text([names[x] for x in error.loop])
                cause = f"the loop {loop} lowers it with every unit, and has no capacity"
                error.args = (f"there is no least {measure}: {cause}",)
            raise error from None
        self.points = read_only(self._core.points.reshape(-1, 2))

    def corner(self, k: int) -> Plan:
        plan = engine_plan(self.table, self.ranking, self._core.answer(k))
        aim = Within(self.measure, float(self.points[k, 1]))
        return plan if plan.is_optimal else _aimed(plan, aim)

    def within(self, limit: float) -> Plan:
        """The best plan whose measure is at most `limit`: a corner, or a mixture of two."""
        measures = self.points[:, 1]
        slack = _ROUNDING * abs(limit) if math.isfinite(limit) else 0
        k = int(np.count_nonzero(measures > limit + slack))
        if k == len(measures):
            raise beyond_reach(self.measure, limit, float(measures[-1]))
        if k == 0 or measures[k] >= limit - slack:
            return self.corner(k)
        above, below = measures[k - 1] - limit, limit - measures[k]
        plan = mixed_plan(self.corner(k - 1), below, self.corner(k), above)
        return _aimed(plan, Within(self.measure, limit))


def unit_measures(table: RouteTable, measure: str, ranking: str | Corners) -> Floats:
    """The rank on each route."""
    values = table.measures[measure]
    corners = values.shape[len(table.route_shape) :]
    return ranks(values.reshape(table.route_count, *corners), ranking)


def beyond_reach(measure: str, limit: float, least: float) -> InfeasibleError:
    message = f"no plan has {measure} of at most {limit:.15g}: the least is {least:.15g}"
    return InfeasibleError(message, missing=least - limit)


def _aimed(plan: Plan, aim: Within) -> Plan:
    """The potentials of its basis would prove nothing."""
    return plan._replace(aim=aim, potentials=None)
