"""Other kinds of fuzzy number in Python, against an LP on ranks that are worked out here."""

import pickle
import re
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

import fuzzytransport as ft
from fuzzytransport import kinds
from kind_cases import RANKS, draw
from support import highs


def one(value, kind, **options):
    """Two units on the only route."""
    return kinds.solve([[value]], [2], [2], kind, **options)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("name", RANKS)
def test_the_plan_is_the_optimum_of_the_ranks_and_the_total_adds_up(name, seed):
    random, kind, maximize = np.random.default_rng(seed), name.split()[0], seed == 3
    costs, supply, demand = (draw(name, shape, random) for shape in ((4, 5), (4,), (5,)))
    ranks = [np.apply_along_axis(RANKS[name], -1, x) for x in (costs, supply, demand)]
    costs[1, 2] = ranks[0][1, 2] = np.inf
    found = kinds.solve(costs, supply, demand, kind, maximize=maximize)
    assert found.objective == pytest.approx(highs(*ranks, maximize))
    assert found.plan.sum() == pytest.approx(min(ranks[1].sum(), ranks[2].sum()))
    is_used = found.plan > 0
    total = found.plan[is_used] @ costs[is_used]
    if kind == "generalized":
        total[4] = costs[is_used][:, 4].min()
    assert found.total == pytest.approx(total)


@pytest.mark.parametrize(
    ("kind", "values", "objective", "total"),
    [
        (
            "generalized",
            ["(1,2,3,6;0.8)", "[1, 2, 3, 6, 0.8]", "(1; 2; 3; 6; 0,8)", ((1, 2, 3, 6), 0.8)],
            6,
            (2, 4, 6, 12, 0.8),
        ),
        ("generalized", ["(1,2,7;0.5)"], 6, (2, 4, 4, 14, 0.5)),
        ("generalized", ["(1,2,3,6)", ft.Trapezoid(1, 2, 3, 6)], 6, (2, 4, 6, 12, 1)),
        ("lr", ["(3,4,1,7)LR", "(3, 4; 1, 7)_{L-R}", (3, 4, 1, 7)], 10, (6, 8, 2, 14)),
        ("lr", ["(3,1,5)LR"], 8, (6, 6, 2, 10)),
        ("lr", [3, "3"], 6, (6, 6, 0, 0)),
        (
            "intuitionistic",
            [
                *[
                    "(2,4,5;1,4,6)",
                    "(2,4,5)(1,4,6)",
                    "{(2,4,5);(1,4,6)}",
                    "(2,4,5;1,6)",
                    "(1,2,4,5,6)",
                ],
                *[(2, 4, 5, 1, 4, 6), (2, 4, 5, 1, 6), np.array([[2, 4, 5], [1, 4, 6]])],
            ],
            7.5,
            (4, 8, 10, 2, 8, 12),
        ),
        ("intuitionistic", ["(2,3,4,5;1,2,5,10)"], 8, (4, 6, 8, 10, 2, 4, 10, 20)),
        ("pentagonal", ["(−1, 2, 3, 4, 12)", "-1 2 3 4 12"], 8, (-2, 4, 6, 8, 24)),
        ("hexagonal", ["(0,2,3,6,10,18)"], 12, (0, 4, 6, 12, 20, 36)),
        ("octagonal", ["(1,2,3,4,5,6,7,12)"], 10, (2, 4, 6, 8, 10, 12, 14, 24)),
    ],
)
def test_each_spelling_has_the_total_found_by_hand(kind, values, objective, total):
    for found in (one(x, kind) for x in values):
        assert (found.objective, found.total) == (objective, total)


def test_values_of_one_rank_keep_their_own_components():
    costs = [["(1,2,3,4,5)", None, "M"], ["x", "(0,0,3,6,6)", np.inf], [9, 9, 3]]
    found = kinds.solve(costs, [1, 10, 100], [1, 10, 100], "pentagonal")
    assert found.total == (301, 302, 333, 364, 365)
    assert pickle.loads(pickle.dumps(found)) == found


def test_only_the_routes_that_are_used_lower_the_height():
    costs = [["(1,2,3,4;0.9)", "(7,8,9,10;0.1)"], [9, "(1,2,3,4;0.7)"]]
    assert kinds.solve(costs, [1, 1], [1, 1], "generalized").total == (2, 4, 6, 8, 0.7)
    assert kinds.solve(costs, [0, 0], [0, 0], "generalized").total == (0, 0, 0, 0, 1)


def test_triangles_and_trapezoids_add_up_as_trapezoids():
    found = kinds.solve([["(2,4,5;1,4,6)", "(2,3,4,5;1,2,5,9)", 1]], [3], [1] * 3, "intuitionistic")
    assert found.total == (5, 8, 9, 11, 3, 7, 10, 16)


@pytest.mark.parametrize(
    ("kind", "value", "ranking", "rank"),
    [
        ("pentagonal", (1, 2, 3, 4, 15), [1, 2, 4, 2, 1], 4),
        ("pentagonal", (1, 2, 3, 4, 15), [0, 0, 0, 0.5, 0.5], 9.5),
        ("generalized", (1, 2, 3, 6, 0.5), lambda x: x[4] * x[:4].mean(), 1.5),
        ("lr", (3, 4, 1, 7), [0, 0, 0, 1], 11),
        ("lr", (3, 4, 2, 5), "graded-mean", 4),
        ("intuitionistic", "(2,4,5;1,4,6)", [1, 0, 0, 0, 0, 1], 4),
        ("intuitionistic", "(2,3,4,5;1,2,7,9)", "likely", 4),
    ],
)
def test_a_ranking_is_weights_a_name_or_a_function(kind, value, ranking, rank):
    assert one(value, kind, ranking=ranking).objective == pytest.approx(2 * rank)


def test_labels_are_matched():
    costs = pd.DataFrame([["(1,2,3,4,5)", 9], [9, "(2,3,4,5,6)"]], ["a", "b"], ["x", "y"])
    supply = pd.Series({"b": "(8,9,10,11,12)", "a": 1})
    found = kinds.solve(costs, supply, {"y": 10, "x": 1}, "pentagonal")
    assert (found.total, found.solution.shipments[1].source) == ((21, 32, 43, 54, 65), "b")
    assert "Total cost  (21, 32, 43, 54, 65)" in str(found)


@pytest.mark.parametrize(
    ("kind", "value", "cause"),
    [
        ("pentagonal", (1, 3, 2, 4, 5), "components must not decrease, got (1, 3, 2, 4, 5)"),
        ("pentagonal", (1, 2, 3, 4, np.nan), "such as (1,2,3,4,5)"),
        ("pentagonal", (1, 2, 3, 4, np.inf), "such as (1,2,3,4,5)"),
        ("pentagonal", "(1,2,3,4,5", "such as (1,2,3,4,5)"),
        ("pentagonal", "(1,2,3,4,5,6)", "it fits solve --kind hexagonal"),
        ("pentagonal", np.nan, "NaN"),
        ("generalized", "(1,2,3,4;1.5)", "the height must be above 0 and at most 1"),
        ("generalized", (1, 2, 3, 4, 0), "the height must be above 0 and at most 1"),
        ("generalized", "(1,2,3,4)LR", "it fits solve --kind lr"),
        ("lr", (3, 4, -1, 2), "the spreads must not be negative"),
        ("lr", (4, 3, 1, 2), "m must not be above n"),
        ("lr", ft.Trapezoid(1, 2, 3, 4), "got a Trapezoid"),
        ("intuitionistic", "(2,4,5;1,3,6)", "must share their peak"),
        ("intuitionistic", "(2,4,5;3,4,6)", "must enclose the first"),
        ("intuitionistic", "((1,2,3,4;1,1),(1.5,2,3,3.5;0.9,0.9))", "is a type-2 fuzzy number"),
    ],
)
def test_a_bad_value_is_named(kind, value, cause):
    with pytest.raises(ft.InputError, match=rf"^costs\[0, 1\].*{re.escape(cause)}"):
        kinds.solve([[1, value]], [2], [1, 1], kind)


@pytest.mark.parametrize(
    ("kind", "ranking", "cause"),
    [
        ("heptagonal", None, "kind must be one of generalized, lr,"),
        ("octagonal", [0.25] * 4, "must be 8 weights"),
        ("octagonal", "centroid", "must be 8 weights"),
        ("octagonal", [0] * 8, "not all 0"),
        ("octagonal", lambda x: None, "the rank of .* must be a number"),
        ("intuitionistic", [1] * 6, "two trapezoids need 8 weights"),
    ],
)
def test_a_bad_option_is_named(kind, ranking, cause):
    with pytest.raises(ft.InputError, match=cause):
        one((2, 3, 4, 5, 1, 2, 5, 9) if kind != "octagonal" else range(8), kind, ranking=ranking)


@pytest.mark.parametrize(
    ("costs", "cause"),
    [
        (np.arange(8.0).reshape(1, 1, 8), "fits solve --kind octagonal (fuzzytransport.kinds"),
        ([[1, (1, 2, 3, 4, 0.8)]], "fits solve --kind generalized (fuzzytransport.kinds"),
        ([[((2, 4, 5), (1, 4, 6))]], "fits solve --kind intuitionistic (fuzzytransport.kinds"),
        ([["(1,2,3,4,5)"]], "--kind intuitionistic or --kind pentagonal"),
        (np.ones((1, 1, 7)), "it fits no kind"),
        ([[((1, 2, 3, 4, 1, 1), (1.5, 2, 3, 3.5, 0.9, 0.9))]], "is a type-2 fuzzy number"),
    ],
)
def test_a_problem_points_to_the_kinds(costs, cause):
    with pytest.raises(ft.InputError, match=re.escape(cause)):
        ft.Problem(costs, [1], [1])


def test_a_quantity_of_negative_rank_is_quoted_as_it_was_given():
    with pytest.raises(ft.InputError, match=r"supply\[0\].*negative, got '\(-9,-4,1,2,3\)'"):
        kinds.solve([[1]], ["(-9,-4,1,2,3)"], [1], "pentagonal")


def test_the_module_loads_when_it_is_asked_for():
    script = "import sys, fuzzytransport as ft; assert 'fuzzytransport.kinds' not in sys.modules; "
    subprocess.run([sys.executable, "-c", script + "ft.kinds.solve"], check=True)
