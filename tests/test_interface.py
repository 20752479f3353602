"""What programs may rely on. Add to `interface.txt` freely; never change or remove a line."""

import dataclasses
import inspect
import io
import json
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import pytest

import fuzzytransport as ft
from depot_cases import two_carriers
from fuzzytransport import (
    assessment,
    compat,
    evaluation,
    hedging,
    kinds,
    plot,
    reference,
    scenarios,
    simulation,
    working,
)
from fuzzytransport._tables import Tabular
from fuzzytransport.cli import main
from fuzzytransport.cli.arguments import parser
from fuzzytransport.steps.working import Rendered

HERE = Path(__file__).parent
EXAMPLE = HERE.parent / "examples" / "uncertain.csv"
CARBON = EXAMPLE.with_name("carbon.csv")
PLACES = [EXAMPLE.with_name(name) for name in ("plants.csv", "customers.csv")]
MEASURED = HERE / "fixtures" / "measures_v3.json"
MADE_BY_USERS = ft.Distances, ft.Network, ft.Problem, ft.Routes, ft.Trapezoid


def arguments(name, function):
    every = inspect.signature(function).parameters.values()
    named = (x for x in every if x.kind != x.VAR_KEYWORD)
    parameters = [x for x in named if x.name != "self" and not x.name.startswith("_")]
    for position, parameter in enumerate(parameters):
        place = "keyword" if parameter.kind == parameter.KEYWORD_ONLY else position
        default = "" if parameter.default is parameter.empty else f"={parameter.default!r}"
        yield f"{name}({place}: {parameter.name}{default})"


def members(name, kind):
    fields = [x.name for x in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    fields += [x for base in (Tabular, Rendered) if issubclass(kind, base) for x in vars(base)]
    fields += vars(kind("")) if issubclass(kind, ft.TransportError) else []
    for member in (x for x in {*fields, *vars(kind)} if not x.startswith("_")):
        yield f"{name}.{member}"
        if inspect.isroutine(getattr(kind, member, None)) and callable(getattr(kind, member)):
            yield from arguments(f"{name}.{member}", getattr(kind, member))


def python_names():
    steps = [x for x, kind in vars(working).items() if dataclasses.is_dataclass(kind)]
    exports = [(ft, ft.__all__), (plot, plot.__all__), (working, steps), (compat, compat.__all__)]
    exports += [(reference, reference.__all__), (hedging, ["Buffer"]), (scenarios, ["Outcome"])]
    exports += [(assessment, ["Driver", "Shortfall"]), (evaluation, ["Change", "Violation"])]
    exports += [(simulation, ["Quantile", "RouteUse", "Service"]), (kinds, kinds.__all__)]
    for module, names in exports:
        for item, name in ((getattr(module, x), f"{module.__name__}.{x}"[15:]) for x in names):
            if module is working and item.__module__ != working.__name__:
                continue
            yield name
            if inspect.isclass(item):
                yield from members(name, item)
            if inspect.isfunction(item) or item in MADE_BY_USERS:
                yield from arguments(name, item)


def flags():
    for name, command in parser()._subparsers._group_actions[0].choices.items():
        for action in command._actions:
            for flag in action.option_strings:
                yield from (
                    f"$ {name} {flag} {choice}".strip() for choice in action.choices or [""]
                )


def fields(record, path):
    if isinstance(record, dict):
        for key, value in record.items():
            yield f"{path}.{key}"
            # The keys in these are the user's own names.
            if key not in ("measures", "totals"):
                yield from fields(value, f"{path}.{key}")
    elif isinstance(record, list):
        for value in record:
            yield from fields(value, f"{path}[]")


def json_fields(folder):
    (folder / "jobs.csv").write_text(",A,B\nP,1,2\nQ,2,1\n")
    (folder / "pairs.csv").write_text(",A,B,Supply\nP,1,2,1\nQ,2,1,1\nDemand,1,1,\n")
    (folder / "first.csv").write_text("0,1\n1,0\n")
    (folder / "lines").write_text('{"id": 1}\n')
    runs = {
        "solve": [EXAMPLE, "--compare-starts", "--start=russell", "--sensitivity", "--range"],
        "range": [EXAMPLE],
        "assign": [folder / "jobs.csv"],
        "convert": [EXAMPLE],
        "batch": [folder / "lines"],
    }
    for name, words in runs.items():
        main([name, *map(str, words), "--output", str(folder / "out.json")])
        yield from fields(json.loads((folder / "out.json").read_text()), f"json {name} ")
    ft.write(two_carriers(), folder / "network.json")
    loop = {"tails": [0], "heads": [0], "costs": [-1], "supply": [0], "demand": [0]}
    (folder / "unbounded").write_text(json.dumps(loop))
    (folder / "infeasible").write_text('{"costs": [[null]], "supply": [1], "demand": [1]}')
    (folder / "plan.csv").write_text("source,destination,quantity\nLeeds,Oslo,1\n")
    (folder / "direct.csv").write_text("source,destination,quantity\nA,C,40\n")
    further = [
        ["solve", EXAMPLE, "--steps"],
        ["solve", EXAMPLE.with_name("intuitionistic.csv"), "--kind=intuitionistic"],
        ["assign", folder / "jobs.csv", "--steps"],
        ["solve", folder / "pairs.csv", "--from", folder / "first.csv"],
        ["solve", EXAMPLE, "--assess", "--compare", folder / "plan.csv"],
        ["solve", EXAMPLE, "--service=0.4", "--samples=9", "--compare", folder / "plan.csv"],
        ["simulate", EXAMPLE, "--samples=9"],
        ["solve", folder / "network.json", "--sensitivity", "--range"],
        ["solve", *PLACES, "--rate=1"],
        ["solve", EXAMPLE, *(f"--{x}-cost=1" for x in ("handling", "opening", "shortage"))],
        ["solve", EXAMPLE, "--fixed-cost=1", "--load-size=100"],
        ["convert", *PLACES, "--rate=1"],
        ["convert", folder / "network.json"],
        ["convert", HERE / "fixtures" / "sparse_problem_v1.json"],
        ["compare", EXAMPLE, folder / "network.json"],
        ["solve", MEASURED, "--compare", folder / "direct.csv"],
        ["compare", MEASURED, EXAMPLE],
        ["tradeoff", CARBON],
        ["tradeoff", CARBON, "--limit=2000"],
        ["solve", CARBON, "--compromise"],
        ["batch", folder / "unbounded"],
        ["batch", folder / "infeasible"],
    ]
    for name, *words in further:
        main([name, *map(str, words), "--output", str(folder / "out.json")])
        yield from fields(json.loads((folder / "out.json").read_text()), f"json {name} ")
    with redirect_stdout(printed := io.StringIO()):
        main(["check", str(EXAMPLE), "--json"])
    yield from fields(json.loads(printed.getvalue()), "json check ")


def test_the_interface_is_the_pinned_one(tmp_path):
    found = {*python_names(), *flags(), *json_fields(tmp_path)}
    pinned = set((HERE / "interface.txt").read_text("utf-8").splitlines())
    # An argument that gains a default breaks no call, so its earlier line still holds.
    required = {line.partition("=")[0] + ")" for line in found if "=" in line}
    assert sorted(pinned - found - required) == [], "these would break users' programs"
    assert sorted(found - pinned) == [], "pin these, if they are meant to be public"


@pytest.mark.parametrize("name", ["solution_v1.json", "range_v1.json"])
def test_a_saved_result_opens_and_solves_to_what_it_says(name):
    path = HERE / "fixtures" / name
    saved, problem = json.loads(path.read_text()), ft.read(path)
    span = saved.get("range", saved)
    assert (saved["version"], list(problem.sources)) == (1, ["Leeds", "Graz"])
    assert ft.solve(problem).objective == saved.get("objective", 797.5)
    assert ft.cost_range(problem, span["alphas"]).worst.tolist() == span["worst"]


def test_importing_loads_nothing_but_numpy():
    script = "import sys, numpy; old = {*sys.modules}; import fuzzytransport; "
    script += "print(*{name.split('.')[0] for name in {*sys.modules} - old})"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert set(loaded) - sys.stdlib_module_names - {"numpy"} == {"fuzzytransport"}
