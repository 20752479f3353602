"""`explain` from a plan of the reader's own."""

import json
import pickle
import re

import numpy as np
import pandas as pd
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main
from fuzzytransport.reference.arithmetic import as_fuzzy
from fuzzytransport.reference.balance import balance
from fuzzytransport.reference.modi import improve
from fuzzytransport.steps.record import steps_record
from support import highs, paper

PAPERS_PLAN = [[30, 250, 0, 0], [50, 0, 280, 0], [220, 0, 0, 180]]
SURPLUS = ft.Problem([[9, 1], [1, 9]], [8, 4], [5, 5], ["A", "B"], ["P", "Q"])


def test_the_papers_plan_is_one_loop_from_the_optimum():
    steps = ft.explain(paper(), start=PAPERS_PLAN, compare_starts=True)
    assert [step.cost.rank for step in steps.modi_rounds] == [14380, 14180]
    assert steps.modi_rounds == ft.explain(paper()).modi_rounds
    assert steps.modi_rounds[0].loop == ((1, 3), (1, 0), (2, 0), (2, 3))
    assert (steps.start, steps.start_rounds, steps.solution) == ("given", (), ft.solve(paper()))
    assert (steps.given.is_optimal, steps.given.saving, steps.given.zeros) == (False, 200, ())
    assert (steps.comparison[0].start, steps.comparison[0].gap) == ("given", 200)
    verdict = "not optimal: 1 pivot took its objective from 14380 to 14180, which saves 200."
    for form in str(steps), steps.to_markdown(), steps.to_html(), steps.to_latex():
        assert verdict in " ".join(form.split())
    assert steps_record(steps)["given"]["verdict"].endswith(verdict)
    assert pickle.loads(pickle.dumps(steps)) == steps


@pytest.mark.parametrize(
    "plan",
    [
        [[5, 1], [0, 4]],
        [[5, 1, 2], [0, 4, 0]],
        {"A": {"P": (4, 5, 6), "Q": 1, "Dummy": 2}, "B": {"P": 0, "Q": 4}},
        pd.DataFrame([[4, 0, 0], [1, 5, 2]], index=["B", "A"], columns=["Q", "P", "dummy"]),
        ft.solve(ft.Problem([[0, 1], [9, 0]], [6, 4], [5, 5])),
    ],
)
def test_each_form_with_or_without_the_dummy(plan):
    first = ft.explain(SURPLUS, start=plan).modi_rounds[0]
    amounts = {cell: x.rank for cell, x in first.basis.items()}
    assert amounts == {(0, 0): 5, (0, 1): 1, (0, 2): 2, (1, 1): 4}


def test_a_wrong_allocation_to_the_dummy_is_named():
    with pytest.warns(ft.InputWarning, match="A has 3 there, but its shipments leave 2"):
        ft.explain(SURPLUS, start=[[5, 1, 3], [0, 4, 0]])


def test_a_degenerate_optimum_is_called_optimal_after_pivots_that_move_nothing():
    problem = ft.Problem([[1, 7, 7], [4, 2, 2], [4, 7, 3]], [1, 1, 1], [1, 1, 1])
    steps = ft.explain(problem, start=np.eye(3))
    assert len(steps.modi_rounds) > 1
    assert steps.given.is_optimal
    assert "2 cells short of a basis" in steps.given.why
    ending = " ".join(str(steps).split()).rpartition("The given plan was ")[2]
    assert ending.startswith("optimal, with an objective of 6.")
    assert "moved nothing" in ending


@pytest.mark.parametrize(
    ("costs", "cell"), [([[1, 3], [2, 1]], (1, 0)), ([[1, 3], [None, 1]], (0, 1))]
)
def test_one_zero_goes_to_the_cheapest_open_cell(costs, cell):
    given = ft.explain(ft.Problem(costs, [1, 2], [1, 2]), start=[[1, 0], [0, 2]]).given
    assert given.zeros == (cell,)
    assert "X = 0 goes to (S{}, D{}): it is the cheapest".format(*cell) in given.why


THIRDS = ft.Problem([[1, 2], [2, 1]], [10 / 3, 20 / 3], [5, 5])


@pytest.mark.parametrize(
    ("problem", "plan", "ending"),
    [
        (SURPLUS, [[5, 0], [0, 4]], "not feasible: column Q gets 4 where its demand is 5"),
        (SURPLUS, [[0, 5], [5, 0]], "not feasible: row B sends 5 where its supply is 4"),
        (SURPLUS, [[6, 1], [-1, 4]], "B to P: a quantity must not be negative, got -1.0"),
        (SURPLUS, [[5, 1], [0, 4], [0, 0]], "shape (3, 2), but the problem has (2, 2)"),
        (ft.Problem([[1], [None]], [1, 1], [1]), [[0], [1]], "the closed cell (S1, D0) ships 1"),
        (
            SURPLUS,
            [[4, 2], [1, 3]],
            "loop +(B, Q) -(B, P) +(A, P) -(A, Q). Moving 3 round it backwards empties (B, Q), "
            "and makes the plan no worse",
        ),
        (
            SURPLUS,
            [[5, 2], [0, 3]],
            "+(B, Dummy) -(B, Q) +(A, Q) -(A, Dummy). Moving 1 round it empties (A, Dummy), "
            "and makes the plan no worse",
        ),
        (
            THIRDS,
            [[3.33, 0], [1.67, 5]],
            "give them in full: 3.33333333333 at (S0, D0) and 1.66666666667 at (S1, D0)",
        ),
        (THIRDS, [[3.23, 0], [1.77, 5]], "row S1 sends 6.77 where its supply is 6.66666666667"),
        (
            ft.Problem([[1], [2]], [10 / 3, 9], [5]),
            [[3.33], [1.67]],
            "in full: 3.33333333333 at (S0, D0) and 1.66666666667 at (S1, D0)",
        ),
    ],
)
def test_a_refusal(problem, plan, ending):
    with pytest.raises(ft.InputError, match=re.escape(ending) + "$"):
        ft.explain(problem, start=plan)


def test_the_figures_in_full_are_taken():
    assert ft.explain(THIRDS, start=[[3.33333333333, 0], [1.66666666667, 5]]).given.is_optimal


def random_case(rng):
    """A problem with many ties, and a basic plan that filled its cells in a random order."""
    m, n = rng.integers(1, 7, 2)
    supply, demand = rng.integers(0, 4, m), rng.integers(0, 4, n)
    if rng.random() < 0.5:
        demand = rng.multinomial(supply.sum(), np.ones(n) / n)
    gap = supply.sum() - demand.sum()
    left, plan = [np.r_[supply, max(-gap, 0)], np.r_[demand, max(gap, 0)]], np.zeros((m + 1, n + 1))
    for i, j in rng.permutation([*np.ndindex(plan.shape)]):
        plan[i, j] = min(left[0][i], left[1][j])
        left[0][i] -= plan[i, j]
        left[1][j] -= plan[i, j]
    costs = rng.integers(-2, 6, (m, n)).astype(float)
    costs[(plan[:m, :n] == 0) & (rng.random((m, n)) < rng.choice([0, 0.3, 0.8]))] = np.inf
    return costs, supply, demand, plan[: m + (gap < 0), : n + (gap > 0)]


@pytest.mark.parametrize("seed", range(4))
def test_random_basic_plans_against_an_lp_and_the_reference(seed):
    rng = np.random.default_rng(seed)
    for _ in range(35):
        (costs, supply, demand, plan), maximize = random_case(rng), seed % 2 == 1
        given = np.where(np.isfinite(costs), costs, None).tolist()
        problem = ft.Problem(given, supply, demand, maximize=maximize)
        steps, best = ft.explain(problem, start=plan), highs(costs, supply, demand, maximize)
        own = np.sum(np.nan_to_num(costs, posinf=0) * plan[: len(supply), : len(demand)])
        assert steps.solution.objective == pytest.approx(best)
        assert steps.given.saving == pytest.approx(abs(own - best))
        assert steps.given.is_optimal == (abs(own - best) < 0.5)
        bases = [[*step.basis] for step in steps.modi_rounds]
        assert len({*map(tuple, bases)}) == len(bases)
        assert all(x.rank == plan[cell] for cell, x in steps.modi_rounds[0].basis.items())
        first = sorted(bases[0], key=lambda cell: cell[0] == steps.given.first_row)
        tableau = balance(given, supply.tolist(), demand.tolist(), "mean", maximize)
        assert bases == [[*step.amounts] for step in improve(tableau, first, as_fuzzy(0))]
        assert steps.given.verdict in " ".join(str(steps).split())


@pytest.mark.parametrize(
    "text",
    ["5,1\n0,4\n", "5,1,2\n0,4,0\n", ",P,Q,Dummy\nA,5,1,2\nB,-,4,-\n", "[[5, 1, 2], [0, 4, 0]]"],
)
def test_the_command(text, tmp_path, capsys):
    ft.write(SURPLUS, problem := str(tmp_path / "problem.json"))
    (plan := tmp_path / "plan.txt").write_text(text)
    assert main(["solve", problem, "--steps", "--from", str(plan), "--json"]) == 0
    printed = capsys.readouterr()
    assert (json.loads(printed.out)["steps"]["given"]["saving"], printed.err) == (64, "")
    assert main(["solve", problem, "--from", str(plan), "--start", "vogel"]) == 2
    assert "--start does not go with --from" in capsys.readouterr().err


def test_the_command_says_a_misspelt_name_beside_the_line_that_it_breaks(tmp_path, capsys):
    ft.write(SURPLUS, problem := str(tmp_path / "problem.json"))
    (plan := tmp_path / "plan.csv").write_text("from,to,quantity\nA,P,5\nA,Q,1\nBee,Q,4\n")
    assert main(["solve", problem, "--from", str(plan)]) == 2
    told = capsys.readouterr().err
    assert "column Q gets 1 where its demand is 5" in told
    assert "'Bee'" in told


def test_a_bare_plan_with_the_dummy_may_begin_with_a_blank(tmp_path, capsys):
    ft.write(SURPLUS, problem := str(tmp_path / "problem.json"))
    (plan := tmp_path / "plan.csv").write_text(",5,3\n4,,\n")
    assert main(["solve", problem, "--from", str(plan)]) == 2
    assert "column P gets 4 where its demand is 5" in capsys.readouterr().err
