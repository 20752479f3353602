"""Every optional figure that is declared, on each kind of problem and in each format."""

import json
import pickle
from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import fuzzytransport as ft
from file_samples import NAMED, read, refusal
from fuzzytransport._data.figures import FIGURES, LATEST_VERSION, OPTIONAL, PROBLEM, ROUTES
from fuzzytransport.cli import main
from fuzzytransport.io.problem_files import SUFFIXES
from fuzzytransport.problem import table_of

pytestmark = pytest.mark.filterwarnings("error::fuzzytransport.InputWarning")

ROUTES_GIVEN = ft.Routes([0, 0, 1, 1], [0, 2, 1, 2], [9, 6, 7, 13], shape=(2, 3))
KINDS = {
    "matrix": NAMED,
    "list": replace(NAMED, costs=ROUTES_GIVEN),
    "points": replace(NAMED, costs=ft.Distances([0, 1], [2, 3, 5])),
    "network": ft.Network([*"BAAA"], [*"CBBC"], [3, 2, 4, 8], {"A": 40}, {"C": 40}),
}
NUMBERS = [1, 2, 3, 4, 5, 6], [(1, 2, 3, 5 + k) for k in range(6)]
TEXTS = (
    ["12", "", "=A1+1", "Rail, fast", "007", " Öl\t"],
    ["closed", "open", "x", "Total", "inf", "1.50"],
    ["1", "2", "3", "4", "'5", "6"],
    [""] * 6,
)


def samples(name):
    figure = FIGURES[name]
    if figure.is_flag:
        return [1, 0, 1], [0, 0, 0]
    return TEXTS if figure.is_text else ([1], [0]) if figure.on == PROBLEM else NUMBERS


def with_figure(problem, name, entries):
    if FIGURES[name].on == PROBLEM:
        return replace(problem, **{name: entries[0]})
    shape = table_of(problem).shape_of(name)
    values = np.array(entries[: np.prod(shape)], object if FIGURES[name].is_text else float)
    return replace(problem, **{name: values.reshape(shape + values.shape[1:])})


def can_have(problem, name):
    return hasattr(problem, name) and not (table_of(problem).points and FIGURES[name].on == ROUTES)


@pytest.mark.parametrize(
    ("name", "kind"), [(x, k) for x in OPTIONAL for k in KINDS if can_have(KINDS[k], x)]
)
def test_a_figure_is_kept_compared_and_saved(name, kind, tmp_path):
    plain = KINDS[kind]
    problems = [with_figure(plain, name, x) for x in samples(name)]
    assert plain != problems[0] != problems[1]
    for problem in problems:
        assert pickle.loads(pickle.dumps(problem)) == problem == replace(problem)
        assert replace(problem, **{name: None}) == plain
        for suffix in (".json", ".xlsx") if kind == "points" else SUFFIXES:
            ft.write(problem, path := tmp_path / f"problem{suffix}")
            assert ft.read(path) == problem, suffix


@pytest.mark.parametrize("name", OPTIONAL)
def test_a_column_is_found_by_its_header_or_its_option(name, tmp_path, capsys):
    figure = FIGURES[name]
    entries = ["Rail", "Road"] if figure.is_text else [True, False] if figure.is_flag else [2, 2]
    tables = [
        {"plant": ["A", "B"], "supply": [10, 20]},
        {"city": ["C", "D"], "demand": [10, 20]},
        {"from": ["A", "B"], "to": ["C", "D"], "cost": [30, 50]},
    ]
    option, bare = f"{figure.column}_column", ft.Problem.from_tables(tables[2], *tables[:2])
    kind = (
        bare
        if hasattr(bare, name)
        else ft.Network([*"AB"], [*"CD"], [30, 50], [10, 20, 0, 0], [0, 0, 10, 20], [*"ABCD"])
    )
    expected = with_figure(kind, name, [*entries, figure.default, figure.default])
    for header, options in (figure.title, {}), ("Zork", {option: "Zork"}):
        given = [
            x | {header: entries} if on == figure.on % PROBLEM else x for on, x in enumerate(tables)
        ]
        assert ft.Problem.from_tables(given[2], *given[:2], **options) == expected
        paths = [tmp_path / f"{on}.csv" for on in range(3)]
        for table, path in zip(given, paths):
            pd.DataFrame(table).to_csv(path, index=False)
        assert ft.read(paths[2], supply=paths[0], demand=paths[1], **options) == expected
        records = [pd.DataFrame(x).to_dict("records") for x in given]
        text = json.dumps(dict(zip(("supply", "demand", "routes"), records)))
        assert read(text, **options) == expected
    with pytest.warns(ft.InputWarning, match="'Zork' was not used"):
        assert read(text, **{option: "none"}) == bare
    flags = [f"--supply={paths[0]}", f"--demand={paths[1]}", f"--{option.replace('_', '-')}=Zork"]
    assert main(["check", str(paths[2]), *flags, "--json"]) == 0
    assert read(capsys.readouterr().out) == expected


@pytest.mark.parametrize("name", [x for x in OPTIONAL if FIGURES[x].on != PROBLEM])
def test_a_graph_gives_the_figure(name):
    figure, graph = FIGURES[name], nx.DiGraph([("A", "B", {"weight": 3})])
    nx.set_node_attributes(graph, {"A": -5, "B": 5}, "demand")
    value = "Rail" if figure.is_text else True if figure.is_flag else 4
    expected = replace(ft.Network.from_networkx(graph), **{name: value})
    for attribute, options in (figure.column, {}), ("zork", {name: "zork"}):
        give = nx.set_edge_attributes if figure.on == ROUTES else nx.set_node_attributes
        give(given := graph.copy(), value, attribute)
        assert ft.Network.from_networkx(given, **options) == expected


@pytest.mark.parametrize("name", OPTIONAL)
def test_a_file_says_the_version_that_the_figure_needs(name, tmp_path):
    figure = FIGURES[name]
    problem = with_figure(
        plain := NAMED if hasattr(NAMED, name) else KINDS["network"], name, samples(name)[0]
    )
    ft.write(problem, tmp_path / "p.json")
    record = json.loads((tmp_path / "p.json").read_text())
    assert record["version"] == figure.version
    older, newer = figure.version - 1, LATEST_VERSION + 1
    assert f'needs "version": {figure.version}' in refusal(json.dumps(record | {"version": older}))
    assert "upgrade" in refusal(json.dumps(record | {"version": newer}))
    assert "restore them" in refusal(json.dumps({k: x for k, x in record.items() if k != name}))
    ft.write(problem, tmp_path / "p.csv")
    text, stamp = (tmp_path / "p.csv").read_text("utf-8"), f"format {figure.version}"
    assert "upgrade" in refusal(text.replace(stamp, f"format {newer}"))
    if figure.is_text:
        with pytest.warns(ft.InputWarning) as caught:
            assert read(text.replace(stamp, f"format {older}")) == plain
        assert f"needs '{stamp}'" in str(caught[0].message)
    elif older > 1:
        assert f"needs '{stamp}'" in refusal(text.replace(stamp, f"format {older}"))
