import pytest

import fuzzytransport as ft
from choices import COMBINATIONS, KINDS, Judge, draw

OTHERS = "capacity", "minimum", "shortage_cost", "surplus_cost"


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("names", COMBINATIONS, ids="+".join)
def test_the_optimum_is_that_of_trying_every_choice(names, kind):
    problem = draw(3 * COMBINATIONS.index(names) + KINDS.index(kind), kind, names, OTHERS)
    judge = Judge(problem)
    if (best := judge.optimum()) is None:
        with pytest.raises(ft.InfeasibleError):
            ft.solve(problem)
        return
    solution = ft.solve(problem)
    assert solution.is_optimal
    found = (
        solution.objective,
        solution.bound,
        judge.cost_of(solution.flows),
        *solution.cost.corners,
    )
    assert found == pytest.approx([best] * 7, rel=1e-6, abs=1e-9)
