"""The figures of a simulation."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np

from .. import _core
from .._arguments.labels import Name
from .._arguments.options import Corners, check_number
from .._arguments.values import Floats, corners, read_only
from .._data.figures import AT_SITES, FIGURES, ROUTES
from .._data.table import ranks
from .._holding import Held
from .._tables import Records, Shown, Tabular
from ..errors import CellError, InfeasibleError, InputError
from ..problem import Problem, as_matrix, table_of, with_values
from .sampling import KINDS, Commitment, Draws, Sample, drawn_from

_LEVELS = 0.01, 0.05, 0.1, 0.25, 0.5, 0.75, 0.9, 0.95, 0.99


@dataclass(frozen=True, slots=True)
class Quantile:
    """With this `chance` the cost is at most `cost`. `error` is the standard error of that."""

    chance: float
    cost: float
    error: float


@dataclass(frozen=True, slots=True)
class Service:
    """`destination` runs short with `shortage_chance`, and lacks `unmet` on average.

    `fill_rate` is the share of its demand that is met, over all scenarios together.
    """

    destination: Name
    shortage_chance: float
    unmet: float
    fill_rate: float


@dataclass(frozen=True, slots=True)
class RouteUse:
    """A route is used with this `chance`, and carries `quantity` on average over all scenarios.

    `route` is an index into the flattened costs.
    """

    source: Name
    destination: Name
    chance: float
    quantity: float
    route: int


class Quantiles(Records[Quantile]):
    """From 1% to 99%."""

    __slots__ = ()
    _kind = Quantile


class Services(Records[Service]):
    """One for each destination that has a demand."""

    __slots__ = ()
    _kind = Service


class RouteUses(Records[RouteUse]):
    """One for each route that some scenario uses, in the order of the routes."""

    __slots__ = ()
    _kind = RouteUse


@dataclass(frozen=True, eq=False, repr=False)
class Simulation(Tabular, Shown):
    """What `problem` came to in each of many scenarios.

    A scenario without an optimum has NaN in `cost` and `unmet`. `infeasible` and `unbounded` count
    those, and the mean, the quantiles and the tables leave them out. A fixed plan has none.

    is_certain: no figure is fuzzy, so all scenarios are the same.
    notes: what was passed over or assumed in taking the arguments, a sentence each.
    """

    problem: Problem
    is_certain: bool
    notes: tuple[str, ...]
    _draws: Draws
    _plan: Commitment | None
    _sample: Sample

    @property
    def samples(self) -> int:
        return self._draws.samples

    @property
    def seed(self) -> int:
        return self._draws.seed

    @property
    def ranking(self) -> str | Corners:
        return self._draws.ranking

    @property
    def correlation(self) -> dict[str, float]:
        """That of each kind of figure."""
        return dict(zip(KINDS, self._draws.correlation))

    @property
    def is_committed(self) -> bool:
        """Whether one plan was kept in every scenario, and not made again for each."""
        return self._plan is not None

    @property
    def cost(self) -> Floats:
        """Each scenario's objective, with the prices of what is left, lacking or too much."""
        return read_only(self._sample.costs)

    @property
    def unmet(self) -> Floats:
        """Each scenario's unmet demand."""
        return read_only(self._sample.unmet)

    @property
    def infeasible(self) -> int:
        """How many scenarios have no plan."""
        return self.samples - len(self._known) - self.unbounded

    @property
    def unbounded(self) -> int:
        """How many have a loop that gains without limit."""
        return self._sample.unbounded

    @property
    def shortage_chance(self) -> float:
        """The share of the scenarios that leave some demand unmet, or have no plan at all."""
        return (int(np.count_nonzero(self.unmet > 0)) + self.infeasible) / self.samples

    @property
    def overdraw_chance(self) -> float:
        """The share in which a fixed plan draws more on some source than it has."""
        return self._sample.overdrawn / self.samples

    @property
    def violation_chance(self) -> float:
        """The share in which a fixed plan breaks a limit, or meets a price that is infinite.

        `cost` has no charge for either.
        """
        return self._sample.broken / self.samples

    @property
    def overdraw_cost(self) -> Floats | None:
        """The rank of what a fixed plan pays at each source for a unit that is not there."""
        if self._plan is None:
            return None
        prices = ranks(self._plan.overdraw_cost, self.ranking)
        return np.broadcast_to(prices, len(self.problem.sources))

    @cached_property
    def _known(self) -> Floats:
        """The costs that are not NaN, in rising order."""
        costs = np.sort(self.cost)
        return costs[: len(costs) - np.count_nonzero(np.isnan(costs))]

    @property
    def mean(self) -> float | None:
        """Of the cost; None if no scenario has one."""
        if not len(costs := self._known):
            return None
        # Counted from one of them, equal costs have exactly their own mean.
        middle = costs[len(costs) // 2]
        return float(middle + (costs - middle).mean())

    @property
    def standard_error(self) -> float | None:
        """Of `mean`; None with fewer than two costs."""
        if (count := len(self._known)) < 2:
            return None
        spread = float(self._known[-1] - self._known[0]) or 1.0
        return spread * float(((self._known - self._known[0]) / spread).std(ddof=1) / count**0.5)

    def quantile(self, chance: float) -> float:
        """The cost that is not exceeded with this chance."""
        if not 0 <= check_number("chance", chance) <= 1:
            raise InputError(f"chance must be between 0 and 1, such as 0.95; got {chance!r}")
        if not len(costs := self._known):
            raise InfeasibleError("no scenario has an optimum, so the cost has no quantiles")
        place = float(chance) * (len(costs) - 1)
        low, high = costs[math.floor(place)], costs[math.ceil(place)]
        return float(low + place % 1 * (high - low))

    @cached_property
    def quantiles(self) -> Quantiles:
        def at(chance: float) -> Quantile:
            # The share of the scenarios that fall below the true quantile is binomial.
            slip = math.sqrt(chance * (1 - chance) / len(self._known))
            low, high = self.quantile(max(chance - slip, 0)), self.quantile(min(chance + slip, 1))
            return Quantile(chance, self.quantile(chance), (high - low) / 2)

        return Quantiles(map(at, _LEVELS if len(self._known) else ()))

    @cached_property
    def destinations(self) -> Services:
        table, count = table_of(self.problem), len(self._known)
        if not count:
            return Services()
        short, unmet = self._sample.lacks[len(table.sources) :].T
        wanted = self._sample.quantities[len(table.sources) :, 1]
        filled = 1 - unmet / np.where(wanted > 0, wanted, 1)
        rows = np.column_stack([short / count, unmet / count, filled.clip(0, 1)]).tolist()
        demanding = np.flatnonzero(corners(table.demand, 1)[:, 3]).tolist()
        return Services(Service(table.destinations[j], *rows[j]) for j in demanding)

    @cached_property
    def routes(self) -> RouteUses:
        table, plan = table_of(self.problem), self._plan
        if plan is None:
            positions, means = self._sample.routes, self._sample.carried / (len(self._known) or 1)
        else:
            positions = plan.routes.astype(np.intp)
            means = np.column_stack([np.ones(len(positions)), plan.flows])
        order = np.argsort(routes := table.from_core(positions))
        columns = *table.ends(routes[order]), *means[order].T, routes[order]
        rows = zip(*(column.tolist() for column in columns))
        return RouteUses(RouteUse(*table.named(i, j), *rest) for i, j, *rest in rows)

    def scenario(self, k: int) -> Problem:
        """Scenario `k` in plain numbers, drawn again from the seed.

        No `Problem` can have a minimum above a capacity, so such a draw raises `InfeasibleError`.
        """
        if not isinstance(k, Integral) or isinstance(k, bool):
            raise InputError(f"a scenario goes by a whole number; got {k!r}")
        if not -self.samples <= k < self.samples:
            raise IndexError(f"there is no scenario {k} among {self.samples}")
        (table, draws), changed = drawn_from(self.problem, self._draws), {}
        drawn = _core.scenario(table.arrays, draws, k % self.samples)
        for name, values in zip(
            (x for xs in KINDS.values() for x in xs if x not in AT_SITES), drawn
        ):
            if len(values) and table.is_network and FIGURES[name].on == ROUTES:
                values[table.from_core(np.arange(len(values)))] = values.copy()
            if len(values):
                changed |= table.original_values(name, values)
        if "minimum" in changed:
            # One minimum for all routes means only the open ones.
            changed["minimum"] *= table.origin.is_open().ravel()
        try:
            return with_values(self.problem if table.points else as_matrix(self.problem), **changed)
        except CellError as error:
            raise InfeasibleError(f"scenario {k} has no plan: {error}") from None

    def to_dict(self) -> dict[str, Any]:
        """A row for each scenario. `quantiles`, `destinations` and `routes` are tables too."""
        return {"scenario": np.arange(self.samples), "cost": self.cost, "unmet": self.unmet}

    def __repr__(self) -> str:
        from ..display.content.simulation_tables import gist

        return f"<Simulation: {gist(self)}>"


def charged(flow: Simulation, held: Held, notes: list[str]) -> Simulation:
    """From a simulation of the held problem, so that several can share the same choices."""
    return replace(flow, notes=(*notes, *flow.notes), _sample=with_charges(flow._sample, held))


def with_charges(found: Sample, held: Held) -> Sample:
    broken = found.broken if held.is_allowed else len(found.costs)
    return found._replace(costs=found.costs + held.charges, broken=broken)
