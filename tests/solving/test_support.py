"""The table "What works with what" is true, and a figure that no model knows is refused by all."""

import re
import warnings
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pytest

import fuzzytransport as ft
from fuzzytransport._data.figures import AT_SITES, CHOICES, FIGURES, LIMITS, OPTIONAL, PRICES
from fuzzytransport._models import support
from fuzzytransport.problem import table_of

PAGE = (Path(__file__).parents[2] / "docs" / "networks.md").read_text("utf-8")
HEADER, _, *ROWS = (
    [cell.strip() for cell in line.split("|")[1:-1]]
    for line in PAGE.partition("## What works with what")[2].split("\n\n")[1].splitlines()
)
CLAIMS = {verb: dict(zip(HEADER, row)) for row in ROWS for verb in re.findall("`(.*?)`", row[0])}
COLUMNS = {
    "Limits": LIMITS,
    "Prices": PRICES,
    "Depots": ["a network"],
    "Sites": AT_SITES,
    "Choices": CHOICES,
    "Carriers, measures": ["carriers", "measures"],
}
OTHERS = "a network", "measures"
PLAIN = ft.Problem([[4, 6], [9, 3]], [10, 20], [5, (20, 22, 25)])


def read_back(path, problem):
    ft.write(problem, path)
    assert table_of(ft.read(path)).figures.keys() == table_of(problem).figures.keys()


VERBS = {
    "solve": ft.solve,
    "sensitivity": lambda x: ft.sensitivity(ft.solve(x)),
    "cost_range": ft.cost_range,
    "assess": lambda x: ft.assess(ft.solve(x)),
    "evaluate": lambda x: ft.evaluate(x, {}),
    "hedge": lambda x: ft.hedge(x, service=0.5),
    "compromise": lambda x: ft.compromise(measured(x)),
    "Tradeoff.at": lambda x: ft.tradeoff(measured(x)).at(1000),
    "Tradeoff.points": lambda x: ft.tradeoff(measured(x)).points,
    "simulate": lambda x: ft.simulate(x, samples=10),
    "solve_many": lambda x: ft.solve_many([x]),
    "compare": lambda x: ft.compare(x, x),
    **{x: partial(read_back, f"out{x}") for x in (".json", ".xlsx", ".csv", ".tsv", ".parquet")},
    ".mps": lambda x: ft.write(x, "out.mps"),
    ".min": lambda x: ft.write(x, "out.min"),
    'model="feasible"': lambda x: ft.solve(x, model="feasible"),
    "explain": ft.explain,
    "initial_solution": ft.initial_solution,
    'start="vogel"': lambda x: ft.solve(x, start="vogel"),
}


@pytest.fixture(autouse=True)
def _scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def measured(problem):
    """A figure that no constructor takes is kept too."""
    table = table_of(other := replace(problem, measures={"CO2": 1}))
    table.figures |= table_of(problem).figures
    return other


def having(name):
    if name == "a network":
        return ft.Network([0, 1], [1, 2], [1, 1], [5, 0, 0], [0, 0, 5])
    value = 1 if name.startswith("minimum") else "Rail" if name == "carriers" else 50
    if name == "measures":
        return replace(PLAIN, measures={"CO2": 2})
    if name == "single_source":
        return replace(PLAIN, supply=[10, 30], single_source=True)
    return replace(having("a network") if name == "throughput" else PLAIN, **{name: value})


def test_the_table_has_every_figure_and_verb():
    assert HEADER[1:] == list(COLUMNS)
    assert {name for names in COLUMNS.values() for name in names} == {*OPTIONAL, *OTHERS}
    assert CLAIMS.keys() == VERBS.keys()


@pytest.mark.parametrize("verb", VERBS)
@pytest.mark.parametrize(("column", "name"), [(x, y) for x in COLUMNS for y in COLUMNS[x]])
def test_each_pair_works_or_is_refused_by_name(verb, column, name):
    if (claim := CLAIMS[verb][column]) == "no":
        with pytest.raises(ft.InputError, match=f"cannot honour {name};"):
            VERBS[verb](having(name))
        return
    if claim == "held fixed":
        assert "choices are held fixed" in " ".join(str(VERBS[verb](having(name))).split())
        return
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        VERBS[verb](having(name))
    word = "CO2" if name == "measures" else name
    assert any(word in str(x.message) for x in said) == (claim != "yes")


def test_every_model_is_asked_by_a_verb_of_the_table(monkeypatch):
    asked, refused = set(), support.Model.refused
    monkeypatch.setattr(support.Model, "refused", lambda x, y: asked.add(x) or refused(x, y))
    for verb in VERBS.values():
        for problem in PLAIN, having("opening_cost"):
            with suppress(ft.InputError):
                verb(problem)
    assert {x for x in vars(support).values() if isinstance(x, support.Model)} <= asked


@pytest.mark.parametrize("verb", [x for x in VERBS if not isinstance(VERBS[x], partial)])
def test_a_figure_that_is_only_declared_is_never_passed_over(verb, monkeypatch):
    monkeypatch.setitem(FIGURES, "toll", replace(FIGURES["minimum"], name="toll"))
    problem = replace(PLAIN)
    table_of(problem).figures["toll"] = np.ones((2, 2))
    with pytest.raises(ft.InputError, match="cannot honour toll;"):
        VERBS[verb](problem)
