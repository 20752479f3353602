"""AMPL and MathProg files."""

import re
import shutil
import subprocess

import pytest

import fuzzytransport as ft
from file_samples import COSTS, DEMAND, NAMED, SUPPLY, read, refusal

SETS = "set I := Leeds Graz;\nset J := Oslo, Lyon, 'Köln';\n"
AMOUNTS = "param supply := Leeds 45 Graz 60;\nparam demand := Oslo 30 Lyon 40 'Köln' 35;\n"
TABLE = "param cost: Oslo Lyon 'Köln' :=\nLeeds 9 14 6\nGraz 12 7 13;\n"
MODEL = """set I; set J; /* plants; markets */
param supply{i in I} >= 0; param demand{J};
param cost{I, J}; param rate;
param c{i in I, j in J} := rate * cost[i,j] / 1000;
var x{i in I, j in J} >= 0;
minimize total: sum{i in I, j in J} c[i,j] * x[i,j];
s.t. out{i in I}: sum{j in J} x[i,j] <= supply[i];
subject to into {j in J}: sum {i in I} x[i,j] >= demand[j];
solve; for {i in I} { printf "%s;", i; }
data; param rate := 90;
"""
DATA = SETS + AMOUNTS + TABLE


def test_a_script_may_solve_and_print_after_its_data():
    script = MODEL + DATA + "solve; display x, total;\n"
    assert read(script) == read(MODEL + DATA)
    assert "got 'let rate" in refusal(script + "let rate := 80;")


@pytest.mark.parametrize(
    "text",
    [
        "data; # March\n" + DATA + "end;\n",
        TABLE + AMOUNTS,
        AMOUNTS + "param cost (tr): Leeds Graz := Oslo 9 12 Lyon 14 7 Köln 6 13;",
        AMOUNTS + "param miles: Leeds Graz := Oslo 9 12 Lyon 14 7 Köln 6 13;",
        AMOUNTS + "param cost: Oslo := Leeds 9 Graz 12 : Lyon Köln := Leeds 14 6 Graz 7 13;",
        AMOUNTS + "param cost default 7: Oslo Lyon Köln := Leeds 9 14 6 Graz 12 . 13;",
        AMOUNTS + "param c default 7 := [Leeds,*] Oslo 9 Lyon 14 Köln 6 [Graz,*] Oslo 12 Köln 13;",
        AMOUNTS + "param c default 7 := Leeds Oslo 9 Leeds Lyon 14 Leeds Köln 6 Graz Oslo 12\n"
        "[Graz, Köln] 13;",
        "param: I: a := Leeds 45 Graz 60; param: J: b := Oslo 30 Lyon 40 Köln 35;" + TABLE,
        SETS + TABLE + "param supply default 45 := Graz 60;" + AMOUNTS.partition("\n")[2],
    ],
)
def test_forms_of_the_data(text):
    problem = read(text)
    assert problem == NAMED
    assert problem.notes == ()


def test_numbered_members():
    text = "param supply := 1 45 2 60; param demand := 1 30 2 40 3 35;\n"
    text += "param cost := 1 1 9 1 2 14 1 3 6 2 1 12 2 2 7 2 3 13;"
    assert read(text) == ft.Problem(COSTS, SUPPLY, DEMAND, [1, 2], [1, 2, 3])


def test_a_set_of_routes_closes_the_others():
    problem = read(AMOUNTS + "param: LINKS: cost := Leeds Oslo 9 Graz Lyon 7;")
    assert (problem.costs.rows.tolist(), problem.costs.costs.tolist()) == ([0, 1], [9, 7])


def test_the_rest_is_named():
    with pytest.warns(ft.InputWarning):
        notes = read(DATA + "param limit := 5; param f := 9; set K := a;", labels="both").notes
    for part in "'limit' looks like a limit", "param 'f'", "set 'K'", "--labels":
        assert part in " ".join(notes)


@pytest.mark.skipif(not shutil.which("glpsol"), reason="needs GLPK")
@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"Graz 60": "Graz 90"},
        {"minimize": "maximize"},
        {"Graz 60": "Graz 20", "<= supply": "= supply", ">= demand": "<= demand"},
        {"x{i in I, j in J}": "x{J, I}", "x[i,j]": "x[j,i]"},
    ],
)
def test_a_model_has_the_optimum_that_glpk_finds(changes, tmp_path):
    text = MODEL + DATA + "end;\n"
    for old, new in (changes | {"Köln": "Bonn"}).items():
        text = text.replace(old, new)
    (tmp_path / "m.mod").write_text(text)
    subprocess.run(["glpsol", "-m", "m.mod", "-o", "out"], cwd=tmp_path, check=True)
    expected = float(re.search(r"total = (\S+)", (tmp_path / "out").read_text())[1])
    problem = read(text)
    assert problem.sources == NAMED.sources
    assert ft.solve(problem).objective == pytest.approx(expected)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("solve;", "s.t. few: x['Graz','Oslo'] <= 5; solve;", "line 9: 's.t. few"),
        ("j in J} >= 0", "j in J} >= 0, <= 20", "line 5"),
        ("j in J} >= 0", "j in J} binary", "binary shipments"),
        ("/ 1000", "+ 1", "line 6"),
        ("sum{j in J}", "sum{j in J: j != 'Oslo'}", "line 7"),
        (">= demand", "<= demand", "give the data section alone"),
        ("set I;", "set I := 1..1e12;", "members of a range"),
        ("data;", "", "without a data section"),
    ],
)
def test_another_model_is_refused(old, new, message):
    assert message in refusal((MODEL + DATA).replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("9 14 6", "9 14", "line 5: the row Leeds of cost should have 3 numbers"),
        ("9 14 6", "9 . 6", "(Leeds, Lyon) is not given"),
        ("Graz 12", "Gras 12", "Gras is not among"),
        ("Graz 60", "Graz 6O", "supply[Graz]: expected a number"),
        ("Graz 60", "Leeds 60", "supply[Leeds] is given twice"),
        ("Graz 60", "Graz -60", "supply of Graz"),
        ("13;", "1", "does not end with a semicolon"),
        ("13;", "13; let cost['Graz','Oslo'] := 1;", "expected a set or a param"),
        ("param demand", "param other", "no param of the demand"),
        ("param cost", "param profit", "--maximize"),
    ],
)
def test_faults_in_the_data(old, new, message):
    assert message in refusal(DATA.replace(old, new))


def test_lines_that_end_in_a_carriage_return():
    assert read(f"# Rates\n{DATA}".replace("\n", "\r")) == NAMED


@pytest.mark.parametrize("name", ["option", "model", "print", "reset"])
def test_a_constraint_may_have_the_name_of_a_command(name):
    text = MODEL + DATA
    assert read(text.replace("s.t. out", name)) == read(text)
    for more in ": x['Graz','Oslo'] <= 5", "{i in I}: x[i,'Oslo'] <= 20", " 'a:b': x[1,1] = 0":
        assert "would not be honoured" in refusal(text.replace("solve;", f"{name}{more}; solve;"))


def test_commands_that_change_nothing_are_skipped():
    text = MODEL + DATA
    assert read("reset; model; option solver 'c:/glpk'; print 'a: b';" + text) == read(text)
    assert "would not be honoured" in refusal("model more.mod;" + text)
    assert "a second time" in refusal(text.replace("data;", "drop out; solve; data;"))


@pytest.mark.parametrize("rest", ["div 2", "mod 4", "less 2", "- 2", "** 2", "/ 2", "+ rate"])
def test_a_default_that_is_an_expression_is_refused(rest):
    text = (MODEL + DATA).replace("Graz 12 7", "Graz 12 .")
    for attribute in "", ", >= 0", " >= 0", " integer":
        problem = read(text.replace("cost{I, J}", f"cost{{I, J}} default 7{attribute}"))
        assert problem == read(MODEL + DATA)
    assert "got '10" in refusal(text.replace("cost{I, J}", f"cost{{I, J}} default 10 {rest}"))
    assert "line 3" in refusal(DATA.replace("supply :=", f"supply default 10 {rest} :="))
