"""The soak's judges, each shown a verb that has a fault planted in it."""

from dataclasses import replace

import numpy as np
import pytest

import fuzzytransport as ft
import point_cases
import soak
import soak_flows
import soak_starts
import soak_wrappers
from fuzzytransport import compat

pytestmark = pytest.mark.filterwarnings("ignore::fuzzytransport.InputWarning")

# A prohibitive cost that no scenario needs must not excuse an error in the others.
COSTS = np.array([[4, 6, 9], [7, 3, 1e15], [5, 8, 2.0]])
SUPPLY, DEMAND = np.array([40, 32, 24.0]), np.array([8, 12, 4.0])
# With this seed, a range's trial lets supply exceed demand.
SEED = 1


class Altered:
    """A result with some of its attributes changed."""

    def __init__(self, result, **changes):
        self.__dict__.update(changes, _result=result)

    def __getattr__(self, name):
        return getattr(self._result, name)


def changing(**edits):
    """A fault that changes attributes of the result, each by a function of the true one."""

    def faulty(verb, *given, **options):
        result = verb(*given, **options)
        return Altered(result, **{name: edit(result) for name, edit in edits.items()})

    return faulty


def worst_plan(solve, problem, **options):
    """A feasible plan with its true cost, but the dearest."""
    solution = solve(
        replace(problem, maximize=not problem.maximize), **options | {"warm_start": None}
    )
    return Altered(solution, problem=problem)


def no_plan(*_, **__):
    raise ft.InfeasibleError("no plan exists at corner a", [0], [0, 1], missing=1)


def endless(*_, **__):
    raise ft.UnboundedError("a loop gains", [0])


def narrowed(cost_range, problem, alphas, **options):
    """True ends of true scenarios, but those of the core at every level."""
    return cost_range(problem, np.ones(len(alphas)), **options)


def tableau(entry):
    return lambda rng: entry(rng, COSTS, SUPPLY, DEMAND, True, False)


def wrapper(check):
    return tableau(soak.after_plain(check))


def flow(entry):
    return lambda rng: entry(rng, 3, 3)


def points(rng):
    costs = ft.Distances(*rng.random((2, 3, 2)))
    problem = ft.Problem(costs, SUPPLY, DEMAND)
    with pytest.MonkeyPatch.context() as patch:
        # Only the solve between points is faulty; that of the matrix is its judge.
        faulty, dense = ft.solve, soak_starts.as_matrix(problem)
        patch.setattr(ft, "solve", lambda x, **given: (SOLVE if x is dense else faulty)(x, **given))
        point_cases.check(problem, dense)


def verbs(rng):
    return [*soak_starts.every_verb(rng, soak_starts.CASES["greedy"](rng))]


SOLVE = ft.solve
ROUNDED = changing(objective=lambda x: x.objective * (1 + 1e-10))
SWAPPED = changing(
    best=lambda x: x.worst,
    worst=lambda x: x.best,
    ceiling=lambda x: x.best,
    best_scenario=lambda x: x.worst_scenario,
    worst_scenario=lambda x: x.best_scenario,
)
WIDENED = changing(lower=lambda x: x.lower - 0.5, upper=lambda x: x.upper + 0.5)
SOLVES = [tableau(x) for x in (soak.plain, soak.started, soak.listed, soak.fuzzy)]
SOLVES += [flow(soak_flows.limited), flow(soak_flows.warm_flow), points, verbs]
RANGES = tableau(soak.ranged), flow(soak_flows.ranged_flow), verbs
RANGE_FAULTS = (
    SWAPPED,
    narrowed,
    changing(best=lambda x: x.best * np.nan),
    changing(worst=lambda x: x.worst * (1 + 1e-10)),
)

FAULTS = [(trial, ft, "solve", fault) for trial in SOLVES for fault in (worst_plan, ROUNDED)]
FAULTS += [(trial, ft, "cost_range", fault) for trial in RANGES for fault in RANGE_FAULTS]
FAULTS += [
    (tableau(soak.plain), ft, "solve", changing(unused_supply=lambda x: x.unused_supply + 1e-9)),
    (tableau(soak.warm), ft, "solve", worst_plan),
    (tableau(soak.fuzzy), ft, "solve", no_plan),
    (tableau(soak.nested), ft, "solve", worst_plan),
    (tableau(soak.nested), ft, "solve", no_plan),
    (tableau(soak.started), ft, "initial_solution", changing(plan=lambda x: 0.999 * x.plan)),
    (tableau(soak.batched), ft, "solve_many", lambda verb, *x, **_: verb(*x, maximize=True)),
    (tableau(soak.assigned), ft, "assign", lambda verb, costs, **_: verb(COSTS[::-1])),
    (tableau(soak.sensitive), ft, "sensitivity", WIDENED),
    (
        tableau(soak.explained),
        ft,
        "explain",
        changing(solution=lambda x: ROUNDED(lambda: x.solution)),
    ),
    (wrapper(soak_wrappers.evaluated), ft, "evaluate", ROUNDED),
    (wrapper(soak_wrappers.assessed), ft, "assess", changing(likely=lambda x: x.likely + 1e-8)),
    (wrapper(soak_wrappers.each), ft, "solve_many", lambda verb, problems: verb(problems[::-1])),
    (
        wrapper(soak_wrappers.streamed),
        soak_wrappers,
        "solve_lines",
        lambda verb, lines, *x: verb(
            type(lines)(soak_wrappers.io.BytesIO(lines.read().replace(b"4.0", b"4.5", 1))), *x
        ),
    ),
    (wrapper(soak_wrappers.like_pot), compat, "emd2", lambda verb, *x, **y: verb(*x, **y) + 1e-8),
    (
        wrapper(soak_wrappers.like_networkx),
        compat,
        "min_cost_flow_cost",
        lambda verb, x: verb(x) + 1,
    ),
    (
        lambda _: soak_wrappers.assert_like_scipy(COSTS, ft.assign(COSTS)),
        compat,
        "linear_sum_assignment",
        lambda verb, x, _: verb(x, True),
    ),
    (flow(soak_flows.limited), ft, "solve", no_plan),
    (flow(soak_flows.network), ft, "solve", endless),
    (flow(soak_flows.sensitive_flow), ft, "sensitivity", WIDENED),
]


@pytest.mark.parametrize(("trial", "module", "verb", "fault"), FAULTS)
def test_a_planted_fault_is_rejected(monkeypatch, trial, module, verb, fault):
    loop = ft.Network([0, 0, 1], [0, 1, 2], [1, 2, 3], [9, 0, 0], [0, 2, 3])
    problem = loop if fault is endless else ft.Problem(COSTS, SUPPLY, DEMAND, capacity=10)
    monkeypatch.setattr(soak_flows, "draw_problem", lambda *_: problem)
    trial(np.random.default_rng(SEED))
    sound = getattr(module, verb)
    monkeypatch.setattr(module, verb, lambda *given, **options: fault(sound, *given, **options))
    with pytest.raises(AssertionError):
        trial(np.random.default_rng(SEED))
