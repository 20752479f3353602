"""`solve --compare` and `--assess`, and the files that hold a plan."""

import json

import numpy as np
import pytest

import fuzzytransport as ft
from depot_cases import two_carriers
from fuzzytransport.cli import main

NAMES = ["Leeds", "Graz"], ["Oslo", "Lyon"]
PROBLEM = ft.Problem([[4, (5, 6, 7)], [9, 3]], [10, 20], [5, 25], *NAMES)
AWKWARD = ft.Problem(
    np.arange(9).reshape(3, 3) % 4,
    [1 / 3, 1234.5, 7],
    [1.125, 1000, 5 / 7],
    ["=1+1", 7, "Total"],
    ["007", 'a, "b" <c>', "x"],
)
PROBLEMS = {
    "plain": PROBLEM,
    "awkward": AWKWARD,
    "unnamed": ft.Problem([[1, 2], [3, 1]], [1, 2], [2, 1]),
    "network": two_carriers(),
}


@pytest.fixture
def run(tmp_path, capsys):
    def run(*words, problem=PROBLEM):
        ft.write(problem, tmp_path / "problem.json")
        status = main(["solve", str(tmp_path / "problem.json"), *map(str, words)])
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def compare(run, tmp_path):
    def compare(text):
        (tmp_path / "plan.csv").write_text(text, "utf-8")
        status, out, error = run("--json", "--compare", tmp_path / "plan.csv")
        return error if status else json.loads(out)["evaluation"]

    return compare


@pytest.mark.parametrize(
    "suffix", ["csv", "tsv", "json", "xlsx", "parquet", "arrow", "html", "txt"]
)
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_plan_that_we_wrote_is_optimal(run, tmp_path, name, suffix):
    path, problem = tmp_path / f"plan.{suffix}", PROBLEMS[name]
    ft.write(ft.solve(problem), path)
    status, out, error = run("--json", "--compare", path, problem=problem)
    assert (status, error) == (0, "")
    found = json.loads(out)["evaluation"]
    assert found["is_optimal"]
    # The printed table does not give the index of a parallel route.
    assert len(found["notes"]) == ((name, suffix) == ("network", "txt"))


@pytest.mark.parametrize("suffix", ["csv", "json", "txt"])
def test_a_plan_may_ship_nothing(run, tmp_path, suffix):
    path, problem = tmp_path / f"plan.{suffix}", ft.Problem([[1]], [0], [0])
    ft.write(ft.solve(problem), path)
    assert (
        "Compared plan  It costs 0. No plan is cheaper."
        in run("--compare", path, problem=problem)[1]
    )


@pytest.mark.parametrize(
    ("text", "unused"),
    [
        ("From,To,Quantity\nLeeds,Lyon,10\nGraz,Oslo,5\nGraz,Lyon,15", []),
        ("Menge;Ziel;Quelle\n10,0;lyon;LEEDS\n5;Oslo;Graz\n15;Lyon;Graz", []),
        ("Leeds,Lyon,10\nGraz,Oslo,5\nGraz,Lyon,15", []),
        ("Plant,Customer,Tonnes\nLeeds,Lyon,10\nGraz,Oslo,5\nGraz,Lyon,15\nTotal,,30", ["row 5"]),
        ("Week 9\nfrom,to,qty,by\nLeeds,Lyon,10,A\nGraz,Oslo,5,\nGraz,Lyon,15,B", ["9", "'by'"]),
        ("from,to,May\nLeeds,Lyon,10\nLeeds,Oslo,\nGraz,Oslo,5\nGraz,Lyon,15", ["'May'"]),
        (",Oslo,Lyon\nLeeds,,10\nGraz,5,15", []),
        ("From/To,Lyon,Oslo\nGraz,15,5\nLeeds,10±1,-", []),
        (",Leeds,Graz\nOslo,0,5\nLyon,10,15", []),
        (",Oslo,Lyon,Supply\nLeeds,0,10,10\nGraz,5,15,20\nDemand,5,25,", ["Demand", "Supply"]),
        ("0 10\n5 15", []),
        ("Oslo,Lyon\n0,10\n5,15", []),
        ('{"Leeds": {"Lyon": 10}, "Graz": {"Oslo": 5, "Lyon": 15}}', []),
        ("[[0, 10], [5, 15]]", []),
    ],
)
def test_a_plan_is_read_as_people_write_it(compare, text, unused):
    found = compare(text)
    assert (found["objective"], found["is_feasible"], found["saving"]) == (150, True, 40)
    assert len(found["notes"]) == len(unused)
    assert all(part in note for part, note in zip(unused, found["notes"]))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("from,to,qty\nLeeds,Bari,1", "row 2, column B: the problem has no destination 'Bari'"),
        ("from,to,qty\nLeeds,,1", "row 2, column B: a name is missing"),
        ("from,to,qty\nLeeds,Oslo,ten", "row 2, column C: expected a number"),
        ("from,to,qty\nLeeds,Oslo,-1", "row 2, column C: '-1' cannot be a quantity"),
        ("from,to,qty\nLeeds,Oslo,inf", "row 2, column C: 'inf' cannot be a quantity"),
        ("from,to,cost\nLeeds,Oslo,1", "row 1: no column is headed quantity"),
        ("from,to,qty,flow\nLeeds,Oslo,1,2", "both 'qty' and 'flow' may be the quantity"),
        (",Oslo,Lyon\nYork,0,10\nHull,5,15", "row 2, column A: the problem has no source 'York'"),
        (",Oslo,Oslo\nLeeds,0,10", "row 1, column C: 'Oslo' is named twice"),
        ("1,2,3\n4,5,6", "2 rows of 2 numbers"),
        ("", "is empty"),
        ('{"format": "fuzzytransport-problem"}', "holds no plan"),
        ("<!doctype html><p>5", "is a document"),
    ],
)
def test_what_is_no_plan_is_refused_by_place(compare, text, message):
    assert message in compare(text)


@pytest.mark.parametrize(
    ("text", "name"),
    [
        (
            "from,to,qty\nLeeds,Bari,7\nLeeds,Lyon,10\nGraz,Oslo,5\nGraz,Lyon,15",
            "destination 'Bari'",
        ),
        ("Leeds,Bari,7\nLeeds,Lyon,10\nGraz,Oslo,5\nGraz,Lyon,15", "destination 'Bari'"),
        ("York,Oslo,7\nLeeds,Lyon,10\nGraz,Oslo,5\nGraz,Lyon,15", "source 'York'"),
        (",Bari,Oslo,Pisa,Lyon\nLeeds,3,,,10\nGraz,,5,4,15", "destination 'Bari', 'Pisa'"),
        (",Leeds,Graz\nOslo,0,5\nBari,7,0\nLyon,10,15", "destination 'Bari'"),
        (",Oslo,Lyon,Dummy\nLeeds,0,10,0\nGraz,5,15,0\nYork,7,0,2", "source 'York'"),
        ('{"Leeds": {"Lyon": 10, "Bari": 7}, "Graz": {"Oslo": 5, "Lyon": 15}}', "'Bari'"),
    ],
)
def test_a_name_that_has_gone_is_left_out_with_a_note(compare, text, name):
    found = compare(text)
    assert (found["objective"], found["is_feasible"], found["saving"]) == (150, True, 40)
    gone, amount = found["notes"]
    assert (name in gone, "7 in all" in amount) == (True, True)


@pytest.mark.parametrize("suffix", ["csv", "json", "xlsx", "parquet", "html", "txt"])
def test_last_months_result_may_name_a_customer_who_has_left(run, tmp_path, suffix):
    costs, customers = [[4, 6, 1], [9, 3, 9]], [*NAMES[1], "Bari"]
    last = ft.solve(ft.Problem(costs, [17, 20], [5, 25, 7], NAMES[0], customers))
    ft.write(last, path := tmp_path / f"plan.{suffix}")
    status, out, _ = run("--compare", path)
    assert status == 0
    assert out.index("no destination 'Bari'") < out.index("Compared plan   It costs 110")
    with pytest.warns(ft.InputWarning, match="'Bari'|7 in all"):
        assert ft.evaluate(PROBLEM, last).is_optimal


def test_a_misspelt_name_is_no_saving(run, tmp_path):
    (path := tmp_path / "plan.csv").write_text("from,to,qty\nLeeds,Oslo,5\nGraz,Lyonn,20")
    out = " ".join(run("--compare", path)[1].split())
    assert all(
        x in out for x in ("'Lyonn'", "Demand at Lyon 0 25 25", "of 20 is no fair comparison")
    )


def test_a_printed_plan_that_was_cut_short_is_refused(run, tmp_path):
    problem = ft.Problem(np.ones((1, 300)), [300], np.ones(300))
    (tmp_path / "plan.txt").write_text(str(ft.solve(problem)), "utf-8")
    status, _, error = run("--compare", tmp_path / "plan.txt", problem=problem)
    assert (status, "only the largest shipments" in error) == (2, True)


def test_the_assessment_is_in_the_json_only_on_request(run):
    plain, assessed = (json.loads(run("--json", *words)[1]) for words in ([], ["--assess"]))
    found = assessed.pop("assessment")
    assert assessed == plain
    assert (found["likely"], found["span"]["worst"][0], found["optimal_from"]) == (110, 115, 0)
    assert found["marginal_demand"] == [None, None]
    assert [(x["source"], x["destination"], x["swing"]) for x in found["drivers"]] == [
        ("Leeds", "Lyon", 10)
    ]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--assess", "--to", "csv"], "can hold --assess"),
        (["--compare", "missing.csv"], "missing.csv cannot be read"),
        (["--compare", "plan.csv", "--model", "feasible"], "goes with the ranked model"),
    ],
)
def test_a_flag_that_cannot_be_honoured_is_refused(run, words, message):
    status, out, error = run(*words)
    assert (status, out, message in error) == (2, "", True)


def test_a_result_with_its_assessment_opens_without_a_note(run, tmp_path):
    run("--assess", "-o", saved := tmp_path / "plan.json")
    assert "assessment" in json.loads(saved.read_text())
    assert ft.read(saved).notes == ()


@pytest.mark.parametrize(
    ("supply", "text", "fault"),
    [
        (30, ",Oslo,Lyon,Dummy\nLeeds,5,0,5\nGraz,0,25,5", None),
        (
            30,
            ",Oslo,Lyon,Dummy\nLeeds,5,0,99\nGraz,0,25,5",
            "Leeds has 99 there, but its shipments leave 5",
        ),
        (30, ",Leeds,Graz\nOslo,5,0\nLyon,0,25\ndummy,5,", "Graz has 0 there"),
        (30, ",Oslo,Lyon,Dummy 1,Dummy 2\nLeeds,5,0,2,3\nGraz,0,25,5,", None),
        (10, "from,to,qty\nLeeds,Oslo,5\nLeeds,Lyon,5\nGraz,Lyon,10\nDummy,Lyon,10", None),
        (10, "from,to,qty\nLeeds,Oslo,5\nLeeds,Lyon,5\nGraz,Lyon,10\nDummy,Oslo,10", "Oslo has 10"),
    ],
)
def test_the_dummy_must_get_what_is_left_over(run, tmp_path, supply, text, fault):
    (tmp_path / "plan.csv").write_text(text)
    problem = ft.Problem(PROBLEM.costs, [10, supply], [5, 25], *NAMES)
    _, out, _ = run("--json", "--compare", tmp_path / "plan.csv", problem=problem)
    found = json.loads(out)["evaluation"]
    assert found["is_optimal"]
    assert [fault in note for note in found["notes"]] == [True] * bool(fault)
