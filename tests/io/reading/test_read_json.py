"""Problems as JSON."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

import fuzzytransport as ft
from file_samples import BARE, COSTS, DEMAND, NAMED, SUPPLY, read, refusal
from fuzzytransport.io.reading.formats.json.problem import parse_json, problem_from_record
from fuzzytransport.io.writing.json_records import problem_record
from support import KNOWN, problem_of

FIXTURES = Path(__file__).parents[2] / "fixtures"
PLAIN = {"costs": COSTS, "supply": SUPPLY, "demand": DEMAND}


@pytest.mark.parametrize("name", ["problem", "sparse_problem"])
@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_version_1_stays_readable(name, suffix):
    costs = [[(8, 9, 11), None], [12, (5, 6, 7, 9)]]
    expected = ft.Problem(
        costs, [45, (55, 65)], [30, 75], ["Leeds", 7], ["Köln", "7"], maximize=True
    )
    problem = ft.read(FIXTURES / f"{name}_v1.{suffix}")
    assert problem == expected
    assert isinstance(problem.costs, ft.Routes) == name.startswith("sparse")


def test_bare_objects_may_carry_notes():
    for case in KNOWN:
        assert problem_from_record(parse_json(json.dumps(case))) == problem_of(case)


@pytest.mark.parametrize("kind", ["solution", "range"])
def test_a_result_opens_as_its_problem(kind):
    record = {"format": f"fuzzytransport-{kind}", "version": 1, "problem": problem_record(NAMED)}
    assert read(json.dumps(record)) == NAMED


def test_the_caller_has_the_last_word_on_the_sense():
    text = json.dumps(PLAIN | {"maximize": True})
    assert read(text).maximize
    assert read(text.encode("utf-16"), maximize=False) == BARE


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"maximise": True}, 'did you mean "maximize"'),
        ({"sense": "max"}, 'did you mean "maximize"'),
        ({"Sources": ["a", "b"]}, 'did you mean "sources"'),
        ({"format": "fuzzytransport-problem", "version": 1, "note": 1}, 'unknown key "note"'),
        ({"format": "fuzzytransport-problem", "version": 2}, "version 2"),
        ({"format": "other"}, "the format is 'other'"),
        ({"supply": [45, True]}, "supply[1]: expected a number, got true"),
        ({"supply": {"Leeds": 45}}, "supply must be a list"),
        ({"costs": {"rows": [0], "columns": [3], "values": [1]}}, "must be from 0 to 2"),
        ({"costs": {"rows": [0]}}, "three lists"),
    ],
)
def test_faults_are_named(changes, message):
    assert message in refusal(json.dumps(PLAIN | changes))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"costs": 1, "costs": 2}', "'costs' appears twice"),
        ('// March\n{"costs": [[1]]}', "line 1, column 1: not valid JSON"),
        ('{"costs":\n[[1,]]}', "line 2, column"),
        ('{"costs": [[1]], "supply": [1]}', '"demand" is missing'),
        ('{"costs": [[1e999]], "supply": [1], "demand": [1]}', "costs[0, 0]: the number is too"),
    ],
)
def test_faults_in_the_text(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    "keys",
    [
        "Cost Supply Demand Sources Destinations",
        "COST_MATRIX supplies demands origins customers",
        "unitCosts capacity requirements plant_names markets",
        "c a b from to",
    ],
)
def test_other_spellings_of_the_keys(keys):
    values = COSTS, SUPPLY, DEMAND, list(NAMED.sources), list(NAMED.destinations)
    record = dict(zip(keys.split(), values))
    assert read(json.dumps(record)) == NAMED
    assert read(json.dumps(record | {"Maximise": True})).maximize
    with pytest.warns(ft.InputWarning, match="'Author' was not used"):
        read(json.dumps(record | {"Author": "Ann"}))


def test_two_keys_for_one_thing():
    assert '"costs" and "Cost" both give' in refusal(json.dumps(PLAIN | {"Cost": COSTS}))
    both = {"costs": COSTS, "stock": SUPPLY, "capacity": SUPPLY, "demand": DEMAND}
    assert '"stock" and "capacity" both give' in refusal(json.dumps(both))


def test_options_for_tables_are_named():
    with pytest.warns(ft.InputWarning, match="--decimal .* does not apply to JSON"):
        assert read(json.dumps(PLAIN), decimal=",") == BARE


PLANTS = [{"name": x, "supply": y} for x, y in zip(NAMED.sources, SUPPLY)]
SHOPS = [{"id": x, "demand": y} for x, y in zip(NAMED.destinations, DEMAND)]
BY_NAME = {a: dict(zip(NAMED.destinations, row)) for a, row in zip(NAMED.sources, COSTS)}
LANES = [{"from": a, "to": b, "unit_cost": c} for a in BY_NAME for b, c in BY_NAME[a].items()]
KEYED = {
    "supply": dict(zip(NAMED.sources, SUPPLY)),
    "demand": dict(zip(NAMED.destinations, DEMAND)),
}


@pytest.mark.parametrize(
    "record",
    [
        {"plants": PLANTS, "shops": SHOPS, "lanes": LANES},
        {"Warehouses": PLANTS, "Retailers": SHOPS, "cost_matrix": COSTS},
        {"costs": BY_NAME} | KEYED,
        {"costs": COSTS} | KEYED,
        {
            "routes": LANES,
            "origins": {x["name"]: {"stock": x["supply"]} for x in PLANTS},
            "demand": SHOPS,
        },
        [
            x | {"supply": KEYED["supply"][x["from"]], "demand": KEYED["demand"][x["to"]]}
            for x in LANES
        ],
    ],
    ids=range(6),
)
def test_figures_that_go_by_name(record):
    problem = read(json.dumps(record))
    assert problem == NAMED
    assert not problem.notes


def test_objects_are_read_as_the_rows_of_a_route_list():
    lanes = [x | {"max_load": 25, "km": 7, "open": x["unit_cost"] != 14} for x in LANES]
    with pytest.warns(ft.InputWarning) as caught:
        problem = read(json.dumps({"lanes": lanes, "author": "Ann", "maximize": True} | KEYED))
    assert all(
        any(f"'{x}' was not used" in str(y.message) for y in caught) for x in ("km", "author")
    )
    costs = [[9, None, 6], COSTS[1]]
    assert problem == replace(NAMED, costs=costs, capacity=25, maximize=True)


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ({"lanes": LANES}, "its supply is missing"),
        ({"lanes": [*LANES[1:], LANES[0] | {"unit_cost": True}]} | KEYED, "got 'true'"),
        ({"lanes": LANES, "sense": "max"} | KEYED, 'did you mean "maximize"'),
        ({"lanes": LANES, "costs": COSTS} | KEYED, "both give the costs"),
        ({"costs": COSTS[:1]} | KEYED, "a row for each of the 2 sources"),
        ({"authors": [{"name": "Leeds office"}]}, '"costs" is missing'),
    ],
)
def test_faults_among_objects(record, cause):
    assert cause in refusal(json.dumps(record))


def test_costs_in_one_list():
    record = {"oferta": SUPPLY, "demanda": DEMAND, "costo_envio": COSTS[0] + COSTS[1]}
    with pytest.warns(ft.InputWarning, match="a row for each source"):
        assert read(json.dumps(record)) == BARE


ASSIGNED = """/* OPL data */
Plants = {"Leeds" Graz};  // Commas are optional.
Markets = {Oslo, Lyon, 'Köln'};
plantCapacity = [45 60];
demand = [30, 40, 35]
c = [[9, 14, 6],  # Leeds
     [12, 7, 13]];
"""


def test_figures_that_are_assigned_to_names():
    assert read(ASSIGNED) == NAMED
    with pytest.warns(ft.InputWarning, match="the line 'best so far: 820' was not used"):
        assert read(ASSIGNED + "best so far: 820\n") == NAMED


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (ASSIGNED + "c[0][1] = 99\n", "line 8: expected only lines such as"),
        (ASSIGNED.replace("35]", "35] * 2"), "line 5"),
        (ASSIGNED + "demand = [1, 2, 3]\n", "'demand' is assigned twice"),
        (ASSIGNED[:-3], "in the middle of a value"),
        (ASSIGNED.replace("14", "1a"), "costs[0, 1]"),
    ],
)
def test_a_program_is_no_data(text, cause):
    assert cause in refusal(text)


def test_objects_beside_a_plain_problem_stay_notes():
    with pytest.warns(ft.InputWarning, match="not used"):
        assert read(json.dumps({"lanes": LANES, "plants": PLANTS, "shops": SHOPS} | PLAIN)) == BARE


def test_fuzzy_quantities_after_equals_signs_are_no_lists():
    text = "Supply:\nA = [4, 5]\nB = [6, 7]\nC = [1, 2]\n\nDemand: 5, 6\n\nCosts:\n1 2\n3 4\n5 6\n"
    assert read(text).supply.shape == (3, 4)


def test_a_problem_inside_an_object_that_only_names_it():
    assert read(json.dumps({"problem_data": PLAIN})) == BARE
    assert '"costs" is missing' in refusal(json.dumps({"maximization": PLAIN}))


def test_profits_stand_in_for_costs_once_the_sense_is_stated():
    record = {"profit": COSTS, "supply": SUPPLY, "demand": DEMAND}
    assert '"profit" would be minimised' in refusal(json.dumps(record))
    assert read(json.dumps(record), maximize=False) == BARE
    assert read(json.dumps(record | {"maximize": True})) == replace(BARE, maximize=True)
