"""Our own search for plans with fixed costs on routes, without the help of HiGHS."""

import itertools
from dataclasses import replace

import numpy as np
import pytest

import fuzzytransport as ft
from choices import KINDS, Judge, draw, hard
from fuzzytransport._arguments.options import Limits
from fuzzytransport._models.choices import contest, fixed_charge
from fuzzytransport.problem import table_of

OTHERS = (
    *("load_size", "opening_cost", "capacity", "minimum", "shortage_cost", "surplus_cost"),
    *("handling_cost", "throughput", "minimum_sent", "minimum_received"),
)


def searched(problem, *limits):
    """The amount on every route."""
    table = table_of(problem)
    found = fixed_charge.search(table, "mean", Limits(*limits))
    return found and np.bincount(found.routes, found.quantities, table.route_count)


@pytest.mark.parametrize("kind", KINDS)
def test_tiny_plans_are_feasible_and_nearly_always_the_best(kind):
    excesses = []
    for seed in range(20):
        judge = Judge(problem := draw(seed, kind, ["fixed_cost"], OTHERS))
        best, flows = judge.optimum(), searched(problem)
        assert (best is None) == (flows is None)
        if best is not None:
            excesses.append(judge.sign * (judge.cost_of(flows) - best))
    assert len(excesses) >= 10
    assert -1e-9 < min(excesses) <= max(excesses) < np.inf
    assert np.mean(np.array(excesses) < 1e-9) >= 0.9


SMALL = hard(6, 9)
VARIANTS = {
    "balanced": {},
    "surplus": {"supply": SMALL.supply + 7},
    "shortage": {"demand": SMALL.demand + 4},
    "priced": {"shortage_cost": 25, "surplus_cost": 2},
    "capacities": {"capacity": 18},
    "loads": {"load_size": 22},
    "sites": {"supply": 2 * SMALL.supply, "opening_cost": 900},
    "profit": {"costs": 60 - SMALL.costs, "maximize": True, "shortage_cost": 0},
}


@pytest.mark.parametrize("changes", VARIANTS.values(), ids=VARIANTS)
def test_small_plans_are_near_the_optimum_of_highs(changes, monkeypatch):
    monkeypatch.setattr(contest, "SEARCHES", [])
    problem = replace(SMALL, **changes)
    cost = Judge(problem).cost_of(searched(problem))
    assert cost == pytest.approx(ft.solve(problem).objective, rel=0.02)


@pytest.mark.parametrize("unit", [0.1, 1 / 3, 1e-9, 1e12])
def test_rounding_opens_no_route_and_begins_no_load(unit):
    def cost_in(unit):
        quantities = {"supply": SMALL.supply * unit, "demand": SMALL.demand * unit}
        problem = replace(SMALL, costs=SMALL.costs / unit, load_size=22 * unit, **quantities)
        flows = searched(problem) / unit
        assert flows == pytest.approx(flows.round())
        assert np.array_equal(flows > 0, flows > 0.5)
        return Judge(replace(SMALL, load_size=22)).cost_of(flows.round())

    assert cost_in(unit) == pytest.approx(cost_in(1), rel=0.02)


def test_the_plan_does_not_depend_on_the_threads():
    problem = hard(15, 20)
    assert np.array_equal(searched(problem, 1), searched(problem, 3))


@pytest.mark.parametrize("error", [KeyboardInterrupt, ZeroDivisionError])
def test_ctrl_c_keeps_the_plan_and_other_errors_pass(error):
    def report(*_):
        # The first report comes at once, and may come before any plan.
        if next(reports) == 3:
            raise error

    problem, limits, reports = hard(), Limits(2, 600, report), itertools.count()
    if error is not KeyboardInterrupt:
        with pytest.raises(error):
            fixed_charge.search(table_of(problem), "mean", limits)
        return
    found = fixed_charge.search(table_of(problem), "mean", limits)
    assert found.was_interrupted
    assert np.bincount(found.routes % 40, found.quantities) == pytest.approx(problem.demand)


@pytest.mark.parametrize("rule", ["max_open", "minimum_if_used", "single_source"])
def test_it_does_not_apply_to_rules_that_it_would_break(rule):
    assert fixed_charge.applies(table_of(SMALL))
    assert not fixed_charge.applies(
        table_of(replace(SMALL, **{rule: True if "single" in rule else 2}))
    )


def test_solve_takes_its_plan():
    assert ft.solve(hard(), gap=0.3).stats.start == "fixed-charge"
