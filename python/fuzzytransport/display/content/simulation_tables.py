"""A simulation as sentences and tables, with only the digits that its sampling error allows."""

from __future__ import annotations

import heapq
import math
from typing import NamedTuple

import numpy as np

from ...problem import table_of
from ...simulation import Quantile, Simulation
from ...simulation.sampling import KINDS
from ..names import named
from ..phrases import counted, listed
from ..rounding import LARGEST, SMALLEST, rounded
from .sections import MOST_ROWS, Section, route_names, tabled
from .wording import cost_noun

TOO_FEW = "It takes at least 20 scenarios with a plan to say how far that may vary."

_EVEN = "is as likely to fall below its likeliest values as above them, evenly over each side"
_SHAPES = dict.fromkeys(("mean", "yager", "robust"), _EVEN) | {
    "centroid": "takes a value the more often, the nearer that is to its likeliest",
    "likely": "is at one end or the other of its likeliest values",
    "graded-mean": "is as likely to fall below its likeliest values as above, and mostly near them",
    "magnitude": "is as likely to fall below its likeliest values as above, and very near them",
}


def _decimals(error: float) -> int:
    """The last digit that is shown is about as large as the standard error."""
    return -math.floor(math.log10(2 * error))


class Estimate(NamedTuple):
    """A figure that is rounded to what its standard error allows. An exact one has no decimals."""

    value: float
    decimals: int | None = None

    @classmethod
    def of(cls, x: float, error: float | None) -> Estimate:
        """An unknown error leaves two digits."""
        error = abs(x) / 20 if error is None else error
        if error <= 1e-12 * abs(x):
            return cls(x)
        return cls(round(x, decimals := _decimals(error)) + 0.0, max(decimals, 0))


def estimate(x: float, error: float | None) -> str:
    """`319,900` for 319,871 with a standard error of 116."""
    x, decimals = Estimate.of(x, error)
    is_plain = decimals is None or not x or SMALLEST <= abs(x) < LARGEST
    return rounded(x, decimals) if is_plain else f"{x:.15g}"


def _percent_decimals(share: float, count: int) -> int:
    """A little fewer, or the error of half a point in 10,000 scenarios would allow tenths."""
    return max(_decimals(150 * math.sqrt(share * (1 - share) / count)), 0)


def chance_text(share: float, count: int) -> str:
    """`31%` or `2.1%`, for a share of so many scenarios. Only none is 0%, and only all is 100%."""
    if not 0 < share < 1:
        return f"{share:.0%}"
    decimals = _percent_decimals(share, count)
    text, step = f"{100 * share:.{decimals}f}", 10.0**-decimals
    if float(text) in (0, 100):
        return f"under {step:g}%" if share < 0.5 else f"over {100 - step:.{decimals}f}%"
    return f"{text}%"


def sampled_percent(share: float, count: int) -> float:
    """The same as a number, to a tenth at most. What is nearly 0 or 100 stays apart from that."""
    if not 0 < share < 1:
        return 100 * share
    percent = round(100 * share, min(_percent_decimals(share, count), 1))
    return 100 * share if percent in (0, 100) else percent


def assumption(simulation: Simulation) -> str:
    """The one sentence that must stand beside any chance."""
    plan = "the plan is fixed beforehand"
    if not simulation.is_committed:
        plan = "the plan is made again for each scenario"
    if simulation.is_certain:
        return f"No figure is uncertain, so all scenarios are the same; {plan}."
    shape = _SHAPES.get(str(simulation.ranking), "leans to its corners by the given weights")
    return f"We assume that each uncertain figure {shape}, and that {plan}."


def correlation_text(simulation: Simulation) -> str:
    """How the kinds of figure that are uncertain move."""
    table, kinds = table_of(simulation.problem), dict[float, list[str]]()
    for kind, rho in simulation.correlation.items():
        if table.is_fuzzy(*KINDS[kind]):
            kinds.setdefault(rho, []).append(kind)
    ways = {0.0: "independently", 1.0: "together"}
    parts = [
        f"{listed(names)} move {ways.get(rho, f'with a correlation of {rho:g}')}"
        + (", each kind by itself" if rho and len(names) > 1 else "")
        for rho, names in kinds.items()
    ]
    return f"{'; '.join(parts).capitalize()}." if parts else ""


def mean_error(simulation: Simulation) -> float | None:
    return 0 if simulation.is_certain else simulation.standard_error


def _costed(simulation: Simulation) -> int:
    return simulation.samples - simulation.infeasible - simulation.unbounded


def _is_sampled(simulation: Simulation, chance: float) -> bool:
    """Whether there are scenarios enough for one to lie beyond this quantile."""
    return simulation.is_certain or _costed(simulation) * min(chance, 1 - chance) > 0.999


def nine_in_ten(simulation: Simulation) -> list[Quantile]:
    """The two ends of that span, or nothing if there are too few scenarios to tell."""
    is_known = _is_sampled(simulation, 0.05)
    return [x for x in simulation.quantiles if is_known and x.chance in (0.05, 0.95)]


def gist(simulation: Simulation) -> str:
    mean, count = simulation.mean, simulation.samples
    parts = [f"{count} scenario{'s' * (count > 1)}"]
    if mean is not None:
        parts.append(
            f"mean {cost_noun(simulation.problem)} {estimate(mean, mean_error(simulation))}"
        )
    parts.append(f"short in {chance_text(simulation.shortage_chance, count)}")
    missing = count - _costed(simulation)
    return ", ".join(parts + [f"{missing} without an optimum"] * bool(missing))


def basis(simulation: Simulation) -> list[str]:
    """How the scenarios were drawn, and how often a fixed plan overdraws in them."""
    drawn = f"{counted(simulation.samples, 'scenario')}, from seed {simulation.seed}."
    share = chance_text(simulation.overdraw_chance, simulation.samples)
    overdrawn = f"The plan draws more on a source than it has in {share} of them."
    lines = [f"{correlation_text(simulation)} {drawn}".strip()]
    return lines + [overdrawn] * bool(simulation.overdraw_chance)


def simulation_tables(simulation: Simulation) -> list[Section]:
    return [_quantiles(simulation), _destinations(simulation), _routes(simulation)]


def _quantiles(simulation: Simulation) -> Section:
    known = (x for x in simulation.quantiles if _is_sampled(simulation, x.chance))
    rows = [[f"{x.chance:.0%}", estimate(x.cost, x.error)] for x in known]
    if len({cost for _, cost in rows}) < 2:
        return Section()
    header = ["Chance", f"{cost_noun(simulation.problem).capitalize()} at most"]
    return Section(rows=[header, *rows], left=0)


def _mean_amount(simulation: Simulation, mean: float, chance: float) -> str:
    """Where an amount is positive, it is taken to vary by about its own size."""
    times = max(chance * _costed(simulation), 1)
    return estimate(mean, 0 if simulation.is_certain else mean / math.sqrt(times))


def _destinations(simulation: Simulation) -> Section:
    short, count = [x for x in simulation.destinations if x.shortage_chance], _costed(simulation)
    if not short:
        return Section()
    shown = heapq.nlargest(MOST_ROWS, short, key=lambda x: x.shortage_chance)
    names = named(simulation.problem, 1, [x.destination for x in shown])
    columns = {
        "Runs short": [chance_text(x.shortage_chance, count) for x in shown],
        "Mean unmet": [_mean_amount(simulation, x.unmet, x.shortage_chance) for x in shown],
        "Fill rate": [chance_text(x.fill_rate, count) for x in shown],
    }
    title = "Where goods run short, the likeliest first"
    return tabled([("Destination", names)], columns.items(), title, len(short))


def _routes(simulation: Simulation) -> Section:
    if simulation.is_committed or not simulation.routes:
        return Section()
    shown = heapq.nlargest(MOST_ROWS, simulation.routes, key=lambda x: (x.chance, x.quantity))
    names = route_names(simulation.problem, np.array([x.route for x in shown]))
    columns = {
        "Used in": [chance_text(x.chance, _costed(simulation)) for x in shown],
        "Mean quantity": [_mean_amount(simulation, x.quantity, x.chance) for x in shown],
    }
    title = "The routes, the most often used first"
    return tabled(names, columns.items(), title, len(simulation.routes))
