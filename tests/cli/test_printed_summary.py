"""The summary in the terminal, and the title, the currency and the unit."""

import json
import re
from pathlib import Path

import numpy as np
import pytest

import fuzzytransport as ft
from fuzzytransport.cli import main
from fuzzytransport.display.content import briefing
from planner_cases import EXAMPLES
from report_pages import anchors, findings, plain, rows, section

UNCERTAIN = EXAMPLES / "uncertain.csv"


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(*words, status=0):
        assert main([*map(str, words)]) == status
        return capsys.readouterr()

    return run


@pytest.fixture
def assessments(monkeypatch):
    """The limits of each assessment that an output makes by itself."""
    calls, assess_parts = [], briefing.assess_parts

    def counting(solution, parts, on_failure, **limits):
        calls.append(limits)
        return assess_parts(solution, parts, on_failure=on_failure, **limits)

    monkeypatch.setattr(briefing, "assess_parts", counting)
    return calls


def test_the_terminal_says_what_the_report_says(run):
    words = "solve", UNCERTAIN, "--title", "May", "--currency", "€", "--unit", "t"
    out, err = run(*words)
    assert (out, err) == run(*words, "-o", "report.html")
    found = findings(Path("report.html").read_text("utf-8"))
    assert found["Likely cost"].endswith("costs €760.")
    printed = " ".join(out.split())
    assert [topic for topic, text in found.items() if text not in printed] == ["Main driver"]
    assert out.startswith("May\n\n2 sources")
    assert max(map(len, out.partition("Read from")[0].splitlines())) <= 100


def test_the_summary_leads_and_wild_fuzzy_figures_come_last(run):
    out, _ = run("solve", EXAMPLES / "flour.xlsx", "--compare", EXAMPLES / "flour_today.csv")
    places = [out.index(x) for x in ("Likely cost", "Compared plan", "From  ", "for specialists")]
    assert places == sorted(places)
    solution = ft.solve(ft.read(EXAMPLES / "flour.xlsx"))
    for text in out, str(solution), solution._repr_html_():
        body, _, apart = text.partition("for specialists")
        assert not re.search(r"\[-\d|fuzzy (cost|quantity)", body, re.IGNORECASE)
        assert "[-940, 20, 20, 1290]" in apart
        assert apart.lower().count("fuzzy cost") == 1


def test_a_comparison_adds_no_second_fuzzy_cost(run):
    Path("paper.csv").write_text(run("example").out)
    run("solve", "paper.csv", "-o", "plan.json")
    assert run("solve", "paper.csv", "--compare", "plan.json").out.lower().count("fuzzy cost") == 1


def with_an_outage(**prices):
    """Graz makes nothing this month, and Bari orders nothing."""
    tails, heads = ["Leeds", "Graz", "Hub", "Hub"], ["Hub", "Hub", "Oslo", "Bari"]
    return ft.Network(tails, heads, [1, 2, 3, 4], {"Leeds": 60}, {"Oslo": 100}, **prices)


def test_an_outage_is_no_saving(run):
    ft.write(with_an_outage(), "outage.json")
    out = " ".join(run("solve", "outage.json", "-o", "report.html").out.split())
    for text in out.partition("Optimal plan")[0], plain(Path("report.html").read_text("utf-8")):
        assert "only 60 units, of 100 units demanded, over 2 routes and costs 240" in text
        assert "is no saving. To count unmet demand, give it a price (--shortage-cost)" in text
    assert "counts nothing for the unmet demand" in str(ft.solve(with_an_outage()))
    priced = " ".join(run("solve", "outage.json", "--shortage-cost", 10).out.split())
    assert "costs 640, including 400 for unmet demand" in priced
    assert not re.search("no saving|counts nothing", priced)


def test_an_idle_plant_or_customer_is_no_depot(run):
    ft.write(with_an_outage(), "outage.json")
    out, _ = run("solve", "outage.json", "-o", "report.html")
    assert ("5 nodes (1 depot)" in out, "Passing through: Hub 60\n" in out) == (True, True)
    page = Path("report.html").read_text("utf-8")
    assert "2 sources · 1 depot · 2 destinations" in page
    names = {"sources": {"Leeds", "Graz"}, "depots": {"Hub"}, "destinations": {"Oslo", "Bari"}}
    assert {x: {row[0] for row in rows(section(page, x))[1:]} - {"Total"} for x in names} == names


def test_one_assessment_serves_all_outputs_and_heeds_the_limits(run, assessments):
    run("solve", UNCERTAIN, "-o", "a.html", "-o", "a.xlsx", "--threads", 1, "--time-limit", 60)
    assert assessments == [{"threads": 1, "time_limit": 60}]


def test_nothing_is_assessed_unless_it_is_shown(run, assessments):
    assert "assessment" not in json.loads(run("solve", UNCERTAIN, "--json").out)
    run("solve", UNCERTAIN, "--to", "csv")
    solution = ft.solve(ft.read(UNCERTAIN))
    assert "Best and worst" not in str(solution) + solution._repr_html_()
    ft.write(ft.Problem([[4, 6]], [9], [5, 4]), "certain.json")
    assert "All demand is met" in run("solve", "certain.json").out
    costs = np.random.default_rng(0).integers(1, 99, (101, 1000))
    ft.write(ft.Problem(costs, [(10, 11)] * 101, [1] * 1000), "large.json")
    assert "Add --assess" in run("solve", "large.json").out
    assert assessments == []


def test_a_report_alone_can_hold_the_sensitivity(run):
    assert "sensitivity" in anchors(run("solve", UNCERTAIN, "--sensitivity", "--to", "html").out)


def test_captions_stay_text_in_a_terminal(run):
    out, _ = run(
        "solve", UNCERTAIN, "--title", "a\x1b[2J", "--currency", "\x07", "--unit", "\r\nt\x9b"
    )
    assert out.replace("\n", "").isprintable()
    assert all(x in out for x in ("a\\x1b[2J", "\\x07", "t\\x9b"))


def test_a_caption_that_is_not_shown_is_named(run):
    assert "--unit is not used" in run("solve", UNCERTAIN, "--json", "--unit", "t").err
    assert run("solve", UNCERTAIN, "--json", "--unit", "t", "-o", "a.xlsx").err == ""
    problem = ft.read(UNCERTAIN)
    for item, name in (ft.solve(problem), "plan.csv"), (problem, "problem.xlsx"):
        with pytest.warns(UserWarning, match="title was not used"):
            ft.write(item, name, title="May")


def test_a_bad_caption_is_refused_before_anything_is_written(run):
    message = run("solve", UNCERTAIN, "--unit", "t" * 21, "-o", "a.html", status=2).err
    assert "unit may have 20 characters; got 21" in message
    with pytest.raises(ft.InputError, match="currency must be text; got 5"):
        ft.write(ft.solve(ft.read(UNCERTAIN)), "a.html", currency=5)
    assert not Path("a.html").exists()
