"""The choices as whole-number columns of the linear program."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ..._arguments.values import Floats
from ..._data.table import Indices
from ...errors import InputError
from ..linear_program import LinearProgram, linear_program
from ..ranked import Ranked
from .ceilings import ceilings
from .rules import Choices, Mask, Rules, count_loads

# More loads than this on one route cannot be counted within a solver's tolerances.
_MOST_LOADS = 1e9
# No total may pass this.
_LARGEST = 1e305
# A quantity that is so many times all that can be shipped stands for "no limit".
_BOUNDLESS = 1000


class ChoiceProgram:
    """The flow's program with the columns OPENi for a site, and USE and LOADS for a route."""

    def __init__(self, rules: Rules, ranked: Ranked) -> None:
        self.rules, self.ceilings = rules, ceilings(rules, ranked)
        self.ranked, aside = _within_reach(ranked)
        ranked = self.ranked
        _check_sizes(rules, self.ceilings.routes)
        self.program: LinearProgram = linear_program(
            rules.table, rules.ranking, ranked, may_be_slack=False
        )
        most, sign = self.ceilings.routes, -1 if rules.table.maximize else 1
        most_loads = count_loads(most, rules.load_size)
        self.has_loads: Mask = (rules.fixed_cost > 0) & (most_loads > 1)
        has_minimum = rules.minimum_if_used > rules.minimum
        self.has_switch: Mask = rules.is_switched & (
            ~self.has_loads | has_minimum | rules.is_single
        )
        # Each has the column of every route or site, where that has one.
        fixed = sign * rules.fixed_cost + 0.0
        self.loads = self._add_counts("LOADS", self.has_loads, fixed, most_loads)
        once = np.where(self.has_loads, 0, fixed)
        self.switches = self._add_counts("USE", self.has_switch, once, np.sign(most))
        sites, self.opens = np.flatnonzero(rules.is_site), np.full(len(rules.is_site), -1)
        self.opens[sites] = self.program.add_columns(
            "OPEN", (sites,), sign * rules.opening_cost[sites] + 0.0, 0.0, 1.0, is_whole=True
        )
        self._tie("FILL", self.has_loads, self.loads, rules.load_size, -np.inf, 0.0)
        # A customer's one route carries all that it must get, which HiGHS does well to know.
        is_whole = np.isinf(ranked.shortage_cost)[rules.heads] & (
            most == ranked.demand[rules.heads]
        )
        is_whole &= rules.is_single & (not rules.table.is_network)
        self._tie("IF", self.has_switch, self.switches, most, np.where(is_whole, 0, -np.inf), 0.0)
        self._tie("LOT", has_minimum, self.switches, rules.minimum_if_used, 0.0, np.inf)
        self._add_sites(sites)
        if aside:
            self.add_constant("ASIDE", aside)
        customers, places = np.unique(rules.heads[rules.is_single], return_inverse=True)
        rows = self.program.rows.add("SINGLE", (customers,), -np.inf, 1.0)
        self.program.add_entries(rows[places], self.switches[rules.is_single], 1.0)

    def add_constant(self, name: str, cost: float) -> None:
        """As a column that is always 1."""
        costs = np.array([-cost if self.program.maximize else cost])
        self.program.add_columns(name, (np.zeros(1, np.intp),), costs, 1.0, 1.0, is_whole=True)

    def choices_at(self, values: Floats) -> Choices:
        """The choices in a solver's values for all columns."""
        rules, whole = self.rules, np.round(values)
        is_open = ~rules.is_site | (whole[self.opens] > 0)
        loads = np.where(self.has_loads, whole[self.loads], 1)
        loads *= ~self.has_switch | (whole[self.switches] > 0)
        return Choices(is_open, loads * (is_open[rules.tails] | ~rules.moves))

    def values_of(self, choices: Choices, flows: Floats, leftovers: Floats) -> Floats:
        """The reverse, with the flow on each open route and what each line leaves."""
        program, values = self.program, self.program.columns.bounds()[0].astype(float)
        values[program.flows] = flows
        values[program.leftovers[program.leftovers >= 0]] = leftovers[program.leftovers >= 0]
        values[self.loads[self.has_loads]] = choices.loads[self.has_loads]
        values[self.switches[self.has_switch]] = choices.loads[self.has_switch] > 0
        values[self.opens[self.rules.is_site]] = choices.is_open[self.rules.is_site]
        return values

    def spread_charges(self) -> Floats:
        """For each route, the least that a unit on it bears of the fixed and opening costs."""
        rules, (most, sent) = self.rules, self.ceilings
        full = np.minimum(most, rules.load_size)
        opening = rules.opening_cost / np.where(sent > 0, sent, np.inf)
        fixed = rules.fixed_cost / np.where(full > 0, full, np.inf)
        return np.asarray(fixed + opening[rules.tails] * rules.moves)

    def _numbers(self, where: Mask) -> tuple[Indices, ...]:
        return self.rules.table.address(self.rules.routes[where])

    def _add_counts(self, prefix: str, where: Mask, costs: Floats, most: Floats) -> Indices:
        columns = np.full(len(where), -1)
        columns[where] = self.program.add_columns(
            prefix, self._numbers(where), costs[where], 0.0, most[where], is_whole=True
        )
        return columns

    def _tie(
        self, prefix: str, where: Mask, counts: Indices, sizes: Floats, lower: Any, upper: float
    ) -> None:
        """Bound each of these routes' flow less its size times its count."""
        lower = np.broadcast_to(lower, len(where))[where]
        rows = self.program.rows.add(prefix, self._numbers(where), lower, upper)
        self.program.add_entries(rows, self.program.flows[where], 1.0)
        self.program.add_entries(rows, counts[where], -sizes[where])

    def _add_sites(self, sites: Indices) -> None:
        rules, program, (most, sent) = self.rules, self.program, self.ceilings
        leaves, opens = rules.is_site[rules.tails] & rules.moves, self.opens[rules.tails]
        rows = program.rows.add("SITE", (sites,), -np.inf, 0.0)
        program.add_entries(
            rows[sites.searchsorted(rules.tails[leaves])], program.flows[leaves], 1.0
        )
        program.add_entries(rows, self.opens[sites], -sent[sites])
        # Those rows would do, but one for each route makes the bounds far better.
        is_switch = leaves & self.has_switch
        self._tie(
            "VIA", leaves & ~is_switch & (most < sent[rules.tails]), opens, most, -np.inf, 0.0
        )
        rows = program.rows.add("VIA", self._numbers(is_switch), -np.inf, 0.0)
        program.add_entries(rows, self.switches[is_switch], 1.0)
        program.add_entries(rows, opens[is_switch], -1.0)
        if rules.max_open < np.inf:
            row = program.rows.add("MAXOPEN", (np.zeros(1, np.intp),), -np.inf, rules.max_open)
            counted = self.opens[rules.is_counted]
            program.add_entries(row.repeat(len(counted)), counted, 1.0)


def reach(supply: Floats, demand: Floats) -> float:
    """The most that it is worth telling a solver of any supply or demand."""
    return _BOUNDLESS * float(min(supply.sum(), demand.sum()))


def _within_reach(ranked: Ranked) -> tuple[Ranked, float]:
    """Sets aside what is sure to be left of boundless quantities, and gives the price of that.

    Beside them, the shipments would be lost in a solver's rounding.
    """
    most, amounts, paid = reach(ranked.supply, ranked.demand), [], []
    for given, prices in (
        (ranked.supply, ranked.surplus_cost),
        (ranked.demand, ranked.shortage_cost),
    ):
        is_cut = (given > most) & (prices < np.inf)
        amounts.append(np.where(is_cut, most, given))
        paid += ((given[is_cut] - most) * prices[is_cut]).tolist()
    return ranked._replace(supply=amounts[0], demand=amounts[1]), math.fsum(paid)


def _check_sizes(rules: Rules, most: Floats) -> None:
    for k in np.flatnonzero(most / _MOST_LOADS > rules.load_size)[:1]:
        raise InputError(
            f"load_size, {rules.table.ends_text(rules.tails[k], rules.heads[k])}: at "
            f"{rules.load_size[k]:g} the route could take over {_MOST_LOADS:g} loads; put their "
            "cost into its cost for a unit"
        )
    counts = {
        "opening_cost": len(rules.opening_cost),
        "fixed_cost": count_loads(most, rules.load_size).sum(),
    }
    for name, count in counts.items():
        if float(rules.table.compact(name).max(initial=0)) * max(float(count), 1) > _LARGEST:
            raise InputError(f"{name} is so large that a total would overflow")
