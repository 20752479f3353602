"""The figures of an assessment."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._arguments.labels import Name
from .._arguments.values import Floats
from .._tables import Records, Shown, Tabular
from ..ranges import CostRange
from ..solution import Solution


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The most demand that any scenario must leave unmet, whatever a shortage costs.

    `amount` is 0 if there is no such risk. `unmet_demand` is one way to spread it, with a number
    for each destination, but it could fall on any of `destinations`. What holds those back is that
    `sources` have no more or are at their throughput, and that `routes`, each given by its two
    ends, are full.
    """

    amount: float
    unmet_demand: Floats
    destinations: tuple[Name, ...]
    sources: tuple[Name, ...]
    routes: tuple[tuple[Name, Name], ...]


@dataclass(frozen=True, slots=True)
class Driver:
    """What one uncertain figure does to the optimum, with all others at their ranks.

    `figure` is "cost", "supply", "demand", "capacity", "minimum", "shortage_cost",
    "surplus_cost", or a figure of sites such as "handling_cost". A figure of a line has only one of
    `source` and `destination`, and one of a route also has `route`, its index into the flattened
    costs.

    `at_low` and `at_high` are the optima at `low` and `high`, the ends of its support, and NaN
    where there is no plan. `swing` is how far apart they are; the optimum of the ranks stands in
    for a NaN. `unmet_at_low` and `unmet_at_high` are the demand that they leave unmet.
    """

    figure: str
    source: Name | None
    destination: Name | None
    low: float
    high: float
    at_low: float
    at_high: float
    swing: float
    unmet_at_low: float
    unmet_at_high: float
    route: int | None

    @property
    def leaves_demand_unmet(self) -> bool:
        """Whether either end does. Without a price, a shortage makes the bill look smaller."""
        return self.unmet_at_low > 0 or self.unmet_at_high > 0


class Drivers(Records[Driver]):
    """The largest swing first."""

    __slots__ = ()
    _kind = Driver


@dataclass(frozen=True, eq=False, repr=False)
class Assessment(Tabular, Shown):
    """What uncertainty does to `solution`. Each figure is one that some scenario produces.

    span: the range of the optimum at α = 0, 0.5 and 1.
    likely: the optimum with every figure at the middle of its core; None if that has no plan.
    likely_unmet: the demand that this optimum leaves unmet.
    covered_from: the least α from which every scenario can meet all demand; None if not even at 1.
    shortfall: the most demand that must go unmet at α = 0, and where.
    optimal_from: the least α from which the plan is optimal for all costs and prices in their cuts,
        with the quantities and limits at their ranks; None if not even at 1.
    optimal_from_is_exact: if not, that is a safe bound, and the true level may be lower.
    marginal_supply, marginal_demand: the rate at which the optimum changes as each line's quantity
        rises. It is `inf` where more cannot be served, or `-inf` when maximising.
    drivers: up to 20 uncertain figures that move the optimum most, the largest swing first.
    omitted: what was left out and why, a sentence each.
    omitted_fields: the names of those fields, which are then None or empty.
    """

    solution: Solution
    span: CostRange | None = None
    likely: float | None = None
    likely_unmet: float | None = None
    covered_from: float | None = None
    shortfall: Shortfall | None = None
    optimal_from: float | None = None
    optimal_from_is_exact: bool = False
    marginal_supply: Floats | None = None
    marginal_demand: Floats | None = None
    drivers: Drivers = Drivers()  # noqa: RUF009 (a tuple)
    omitted: tuple[str, ...] = ()
    omitted_fields: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """A row for each source and each destination: `side`, `name`, `marginal`, `may_run_short`.

        `drivers` is a table of its own, with the same methods.
        """
        problem, shortfall = self.solution.problem, self.shortfall
        (m, n), exposed = problem.shape, set(shortfall.destinations if shortfall else ())
        risks = [False] * m + [name in exposed for name in problem.destinations]
        sides = (self.marginal_supply, m), (self.marginal_demand, n)
        rates = [np.full(count, np.nan) if x is None else x for x, count in sides]
        return {
            "side": ["source"] * m + ["destination"] * n,
            "name": [*problem.sources, *problem.destinations],
            "marginal": np.concatenate(rates),
            "may_run_short": risks if shortfall else [None] * (m + n),
        }

    def __repr__(self) -> str:
        return (
            f"<Assessment: objective {self.solution.objective:.12g}, {len(self.drivers)} drivers>"
        )
